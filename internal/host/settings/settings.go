// Package settings gives flags their values from the environment and from a
// TOML file whose keys are the flags' names. Flags beat the environment, which beats the file.
package settings

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/pelletier/go-toml/v2"
	"github.com/spf13/pflag"

	"examtrack/internal/format/textfile"
)

const maxBytes = 1 << 20

// File is a settings file that has been read. The zero value sets nothing.
type File struct {
	path    string
	entries map[string]entry
}

type entry struct {
	line   int
	values []string
}

// Load reads a file as Notepad may have saved it. Every key must be among known.
// An error in the text names the file and the line.
func Load(path string, known []string) (File, error) {
	if info, err := os.Stat(path); err == nil && info.Size() > maxBytes {
		return File{}, fmt.Errorf("%s is over 1 MB, and so is no settings file", path)
	}
	data, err := os.ReadFile(path)
	if err != nil {
		return File{}, err
	}
	return Parse(path, textfile.Decode(data), known)
}

// Parse is [Load] for a text that is not yet at path.
func Parse(path, text string, known []string) (File, error) {
	f := File{path: path, entries: map[string]entry{}}
	for i, line := range strings.Split(text, "\n") {
		if err := f.noteLine(i+1, line, known); err != nil {
			return f, err
		}
	}
	var values map[string]any
	if err := toml.Unmarshal([]byte(text), &values); err != nil {
		line := 1
		if syntax, ok := errors.AsType[*toml.DecodeError](err); ok {
			line, _ = syntax.Position()
		}
		return f, f.errorf(line, `%v; write text in straight quotes, as vehicle = "01" or data = 'C:\data'`, err)
	}
	for key, value := range values {
		e := f.entries[key]
		var err error
		e.values, err = texts(value)
		if err != nil || e.line == 0 {
			return f, f.errorf(max(e.line, 1), "%s: %v", key, cmp.Or(err, errors.New("unknown key")))
		}
		f.entries[key] = e
	}
	return f, nil
}

var keyLine = regexp.MustCompile(`^\s*(?:\[+\s*([^\]\s]+)\s*\]+\s*(?:#.*)?$|["']?([^\s"'#=]+)["']?\s*=)`)

// noteLine remembers where a key stands, which the TOML decoder does not tell.
func (f File) noteLine(number int, line string, known []string) error {
	match := keyLine.FindStringSubmatch(line)
	switch {
	case match == nil:
		return nil
	case match[1] != "":
		return f.errorf(number, "unknown key [%s]: the file has no sections", match[1])
	case !slices.Contains(known, match[2]):
		return f.errorf(number, "unknown key %q; the keys are %s", match[2], strings.Join(known, ", "))
	case f.entries[match[2]].line > 0:
		return f.errorf(number, "%s is set on line %d already", match[2], f.entries[match[2]].line)
	}
	f.entries[match[2]] = entry{line: number}
	return nil
}

// texts returns a TOML value, or each item of a list, as the text that a flag takes.
func texts(value any) (all []string, err error) {
	items, isList := value.([]any)
	if !isList {
		items = []any{value}
	}
	for _, item := range items {
		switch item.(type) {
		case string, int64, bool:
		default:
			return nil, errors.New("write text in quotes, a whole number, true or false")
		}
		text := fmt.Sprint(item)
		if strings.ContainsFunc(text, unicode.IsControl) {
			return nil, errors.New(`a backslash in double quotes starts an escape; write a path as 'C:\data'`)
		}
		all = append(all, text)
	}
	return all, nil
}

func (f File) errorf(line int, format string, args ...any) error {
	return fmt.Errorf("%s, line %d: %s", f.path, line, fmt.Sprintf(format, args...))
}

// EnvName returns the variable for a flag: EXAMTRACK_TIME_LIMIT for --time-limit.
func EnvName(flag string) string {
	return "EXAMTRACK_" + strings.ToUpper(strings.ReplaceAll(flag, "-", "_"))
}

// Apply sets each of the named flags that the command has and that the command line left alone.
// If a flag refuses a value, the error names the variable or the line that gave it.
func (f File) Apply(flags *pflag.FlagSet, names []string) error {
	return f.apply(flags, names, os.Getenv)
}

// ApplyAlone is [File.Apply] without the environment, which a service does not share with its installer.
func (f File) ApplyAlone(flags *pflag.FlagSet, names []string) error {
	return f.apply(flags, names, func(string) string { return "" })
}

func (f File) apply(flags *pflag.FlagSet, names []string, getenv func(string) string) error {
	for _, name := range names {
		flag := flags.Lookup(name)
		if flag == nil || flag.Changed {
			continue
		}
		if text := getenv(EnvName(name)); text != "" {
			values := []string{text}
			if isList(flag) {
				values = strings.Split(text, ";")
			}
			if err := set(flags, flag, values, ""); err != nil {
				return fmt.Errorf("%s: %w", EnvName(name), err)
			}
		} else if e, ok := f.entries[name]; ok {
			if err := set(flags, flag, e.values, filepath.Dir(f.path)); err != nil {
				return f.errorf(e.line, "%v", err)
			}
		}
	}
	return nil
}

func isList(flag *pflag.Flag) bool {
	_, ok := flag.Value.(pflag.SliceValue)
	return ok
}

// IsPath reports whether a flag names a file or a folder.
func IsPath(flag *pflag.Flag) bool { return flag.Value.Type() == "DIR" || flag.Value.Type() == "FILE" }

// set takes a relative path from the given folder: a service has no working folder of its own.
func set(flags *pflag.FlagSet, flag *pflag.Flag, values []string, dir string) error {
	if len(values) != 1 && !isList(flag) {
		return fmt.Errorf("%s takes one value, not a list", flag.Name)
	}
	for _, value := range values {
		if IsPath(flag) && value != "" && !filepath.IsAbs(value) {
			value = filepath.Join(dir, value)
		}
		if err := flags.Set(flag.Name, value); err != nil {
			return err
		}
	}
	return nil
}
