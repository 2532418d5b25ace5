package settings_test

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/spf13/pflag"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/unicode"

	"examtrack/internal/host/settings"
	. "examtrack/internal/testkit"
)

// known has one key, nats, that belongs to another command than that of newFlags.
var known = []string{"vehicle", "rate", "kiosk", "receiver-command", "data", "nats"}

// folder is a flag's value that names a folder.
type folder string

func (f *folder) String() string { return string(*f) }
func (*folder) Type() string     { return "DIR" }

func (f *folder) Set(text string) error {
	*f = folder(text)
	return nil
}

// newFlags returns a command's flags, and hides the variables of whoever runs the test.
func newFlags(t *testing.T, args ...string) *pflag.FlagSet {
	for _, name := range known {
		t.Setenv(settings.EnvName(name), "")
	}
	flags := pflag.NewFlagSet("", pflag.ContinueOnError)
	flags.String("vehicle", "default", "")
	flags.Int("rate", 5, "")
	flags.Bool("kiosk", false, "")
	flags.StringArray("receiver-command", nil, "")
	flags.Var(new(folder), "data", "")
	OK(t, flags.Parse(args))
	return flags
}

func save(t *testing.T, text string) (path string) {
	path = filepath.Join(t.TempDir(), "examtrack.toml")
	OK(t, os.WriteFile(path, []byte(text), 0o600))
	return path
}

func apply(path string, flags *pflag.FlagSet) error {
	file, err := settings.Load(path, known)
	if err != nil {
		return err
	}
	return file.Apply(flags, known)
}

func TestAFileAsNotepadSavesItSetsEachKindOfFlag(t *testing.T) {
	const text = "# 考车的设置\r\nvehicle = \"皖A1\"\r\n  rate=10 # Hz\r\n\"kiosk\" = true\r\nreceiver-command = [\r\n  'A 1',\r\n  'B;2',\r\n]\r\nnats = 'x'"
	for name, saved := range map[string]string{
		"UTF-8":            text,
		"UTF-8 with a BOM": "\uFEFF" + text,
		"GBK":              Must(simplifiedchinese.GBK.NewEncoder().String(text)),
		"UTF-16":           Must(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text)),
	} {
		t.Run(name, func(t *testing.T) {
			flags := newFlags(t)
			OK(t, apply(save(t, saved), flags))
			Equal(t, "vehicle", Must(flags.GetString("vehicle")), "皖A1")
			Equal(t, "rate", Must(flags.GetInt("rate")), 10)
			Equal(t, "kiosk", Must(flags.GetBool("kiosk")), true)
			Equal(t, "commands", Must(flags.GetStringArray("receiver-command")), []string{"A 1", "B;2"})
		})
	}
}

func TestFlagsBeatVariablesWhichBeatTheFile(t *testing.T) {
	for want, c := range map[string]struct {
		args           []string
		variable, file string
	}{
		"flag":     {[]string{"--vehicle", "flag"}, "variable", `vehicle = "file"`},
		"variable": {nil, "variable", `vehicle = "file"`},
		"file":     {nil, "", `vehicle = "file"`},
		"default":  {nil, "", `# vehicle = "file"`},
	} {
		t.Run(want, func(t *testing.T) {
			flags := newFlags(t, c.args...)
			t.Setenv("EXAMTRACK_VEHICLE", c.variable)
			OK(t, apply(save(t, c.file), flags))
			Equal(t, "vehicle", Must(flags.GetString("vehicle")), want)
		})
	}
}

func TestOnlyAListsVariableIsSplitAtSemicolons(t *testing.T) {
	flags := newFlags(t)
	t.Setenv("EXAMTRACK_RECEIVER_COMMAND", "A 1;B 2")
	t.Setenv("EXAMTRACK_VEHICLE", "A;B")
	OK(t, settings.File{}.Apply(flags, known))
	Equal(t, "commands", Must(flags.GetStringArray("receiver-command")), []string{"A 1", "B 2"})
	Equal(t, "vehicle", Must(flags.GetString("vehicle")), "A;B")
}

func TestOnlyARelativePathInTheFileStartsFromItsFolder(t *testing.T) {
	path, elsewhere := save(t, ""), t.TempDir()
	for name, c := range map[string]struct{ inFile, variable, want string }{
		"relative":        {"exams", "", filepath.Join(filepath.Dir(path), "exams")},
		"absolute":        {elsewhere, "", elsewhere},
		"empty":           {"", "", ""},
		"from a variable": {"", "exams", "exams"},
	} {
		t.Run(name, func(t *testing.T) {
			flags := newFlags(t)
			t.Setenv("EXAMTRACK_DATA", c.variable)
			OK(t, os.WriteFile(path, []byte("data = '"+c.inFile+"'"), 0o600))
			OK(t, apply(path, flags))
			Equal(t, "data", flags.Lookup("data").Value.String(), c.want)
		})
	}
}

func TestAMistakeIsNamedWithItsFileAndLine(t *testing.T) {
	for name, c := range map[string]struct{ line, want string }{
		"a misspelt key":           {`vehical = "01"`, `unknown key "vehical"; the keys are vehicle, rate`},
		"a section":                {`[car]`, "the file has no sections"},
		"a key that is set twice":  {`kiosk = false`, "kiosk is set on line 1 already"},
		"curly quotes":             {`vehicle = “01”`, "straight quotes"},
		"no quotes":                {`vehicle = A1`, "straight quotes"},
		"a fraction":               {`rate = 5.5`, "a whole number"},
		"a path in double quotes":  {`data = "C:\temp"`, "a backslash in double quotes"},
		"a list for one value":     {`vehicle = ["01", "02"]`, "takes one value"},
		"a value the flag refuses": {`rate = "fast"`, `"fast"`},
	} {
		t.Run(name, func(t *testing.T) {
			path := save(t, "kiosk = true\r\n\r\n"+c.line+"\r\n")
			Contains(t, fmt.Sprint(apply(path, newFlags(t))), path+", line 3: ", c.want)
		})
	}
}

func TestAWrongVariableIsNamed(t *testing.T) {
	flags := newFlags(t)
	t.Setenv("EXAMTRACK_RATE", "fast")
	Contains(t, fmt.Sprint(settings.File{}.Apply(flags, known)), "EXAMTRACK_RATE: ", `"fast"`)
}

func TestWhatIsNoSettingsFileIsRefused(t *testing.T) {
	t.Run("missing", func(t *testing.T) {
		_, err := settings.Load(filepath.Join(t.TempDir(), "none.toml"), known)
		Equal(t, "does not exist", errors.Is(err, fs.ErrNotExist), true)
	})
	t.Run("too large", func(t *testing.T) {
		_, err := settings.Load(save(t, strings.Repeat("#", 1<<20+1)), known)
		Contains(t, fmt.Sprint(err), "over 1 MB")
	})
}
