package settings

import (
	"path/filepath"
	"regexp"
	"strings"

	"github.com/pelletier/go-toml/v2"
	"github.com/spf13/pflag"
)

// With returns a settings file's text with the flag's value in it: in place of
// the key's line, or of its commented example, or else at the end.
func With(text string, flag *pflag.Flag) (string, error) {
	var value any = flag.Value.String()
	switch list, isList := flag.Value.(pflag.SliceValue); {
	case isList:
		value = list.GetSlice()
	case flag.Value.Type() == "bool":
		value = value == "true"
	case IsPath(flag):
		absolute, err := filepath.Abs(flag.Value.String())
		if err != nil {
			return "", err
		}
		value = absolute
	}
	line, err := toml.Marshal(map[string]any{flag.Name: value})
	if err != nil {
		return "", err
	}
	for _, prefix := range []string{`[ \t]*`, `# ?`} {
		assignment := regexp.MustCompile(`(?m)^` + prefix + regexp.QuoteMeta(flag.Name) + `[ \t]*=[ \t]*(?:\[[^\]]*\])?.*\n?`)
		if at := assignment.FindStringIndex(text); at != nil {
			return text[:at[0]] + string(line) + text[at[1]:], nil
		}
	}
	return strings.TrimRight(text, "\n") + "\n" + string(line), nil
}
