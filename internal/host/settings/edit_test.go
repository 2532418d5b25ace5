package settings_test

import (
	"path/filepath"
	"testing"

	"github.com/spf13/pflag"

	"examtrack/internal/host/settings"
	. "examtrack/internal/testkit"
)

func TestWithKeepsTheRestOfTheFile(t *testing.T) {
	flags := pflag.NewFlagSet("", pflag.ContinueOnError)
	flags.String("vehicle", "", "")
	flags.String("source", "", "")
	flags.Bool("kiosk", false, "")
	flags.StringArray("receiver-command", nil, "")
	OK(t, flags.Parse([]string{"--vehicle", "皖A1", "--source", `\\.\COM12`, "--kiosk", "--receiver-command", "A 1"}))

	text := "# mine\n# vehicle = \"01\"\nvehicle = \"02\"\n# source = \"sim\"\nreceiver-command = [\n  \"X\",\n]\n"
	flags.Visit(func(flag *pflag.Flag) { text = Must(settings.With(text, flag)) })
	Equal(t, "text", text, "# mine\n# vehicle = \"01\"\nvehicle = '皖A1'\nsource = '\\\\.\\COM12'\nreceiver-command = ['A 1']\nkiosk = true\n")
}

func TestWithMakesAPathAbsolute(t *testing.T) {
	text := Must(settings.With("", newFlags(t, "--data", "exams").Lookup("data")))
	flags := newFlags(t)
	OK(t, apply(save(t, text), flags))
	Equal(t, "data", flags.Lookup("data").Value.String(), Must(filepath.Abs("exams")))
}
