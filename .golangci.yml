version: "2"

linters:
  default: standard
  enable:
    - bodyclose
    - copyloopvar
    - errorlint
    - gocognit
    - gocritic
    - intrange
    - misspell
    - modernize
    - nilerr
    - noctx
    - nolintlint
    - revive
    - rowserrcheck
    - unconvert
    - unparam
    - usestdlibvars
    - wastedassign
  settings:
    errcheck:
      exclude-functions:
        - (*bufio.Writer).WriteString # keeps its first error for Flush
        - (*database/sql.Tx).Rollback # deferred, and void after a commit
    gocognit:
      min-complexity: 25
    misspell:
      locale: UK
      # The spellings of HTTP and of Chromium.
      ignore-rules: [unauthorized, authorization, behavior]
    revive:
      enable-default-rules: true
      rules:
        - name: dot-imports
          arguments: [{allowed-packages: [examtrack/internal/testkit]}]
    staticcheck:
      dot-import-whitelist: [examtrack/internal/testkit]
  exclusions:
    presets: [std-error-handling]

formatters:
  enable: [gofmt, goimports]
  settings:
    goimports:
      local-prefixes: [examtrack]

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
