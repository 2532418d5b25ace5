package install

import (
	"bytes"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"testing"

	"examtrack/internal/host/settings"
	. "examtrack/internal/testkit"
)

func TestTheSettingsLoadWithOrWithoutTheirExamples(t *testing.T) {
	example := regexp.MustCompile(`(?m)^(?:# )?(([a-z-]+) = .*)$`)
	var keys []string
	for _, match := range example.FindAllStringSubmatch(defaultSettings(), -1) {
		keys = append(keys, match[2])
	}
	Contains(t, strings.Join(keys, " "), "vehicle", "source", "data")

	for kind, text := range map[string]string{
		"as installed":            defaultSettings(),
		"every example turned on": example.ReplaceAllString(defaultSettings(), "$1"),
	} {
		t.Run(kind, func(t *testing.T) {
			path := filepath.Join(t.TempDir(), "examtrack.toml")
			OK(t, os.WriteFile(path, []byte(text), 0o600))
			_, err := settings.Load(path, keys)
			OK(t, err)
		})
	}
}

func TestTheCopyOfTheProgramReplacesAnOlderOneAndCanBeRun(t *testing.T) {
	path := filepath.Join(t.TempDir(), "examtrack")
	OK(t, os.WriteFile(path, []byte("older"), 0o600))
	OK(t, copySelf(path))
	Equal(t, "the same bytes", bytes.Equal(Must(os.ReadFile(path)), Must(os.ReadFile(Must(os.Executable())))), true)
	if runtime.GOOS != "windows" {
		Equal(t, "its owner may run it", Must(os.Stat(path)).Mode().Perm()&0o100 != 0, true)
	}
}
