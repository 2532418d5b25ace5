// Package install makes the recorder or a centre a service of systemd or Windows.
package install

import (
	_ "embed"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"examtrack/internal/atomicfile"
	"examtrack/internal/format/textfile"
)

// ServiceFlag tells the program that Windows' service manager has started it.
const ServiceFlag = "windows-service"

//go:embed files/examtrack.toml
var settingsTemplate string

// Settings returns the text of the service's settings file, or a commented one if there is none yet.
func Settings() (string, error) {
	data, err := os.ReadFile(SettingsPath())
	if errors.Is(err, fs.ErrNotExist) {
		return defaultSettings(), nil
	}
	return textfile.Decode(data), err
}

// Plan is what a service is to be, and what it needs of the machine.
type Plan struct {
	IsCentre bool
	Settings string            // the whole text of its settings file
	Data     string            // its data folder
	LogFile  string            // empty for none
	Reads    map[string]string // the other files that it reads, by the names of their settings
}

func (p Plan) command() string {
	if p.IsCentre {
		return "centre"
	}
	return "serve"
}

// writeSettings replaces the settings file whole. It keeps the file's owner and mode, because it may hold a password.
func writeSettings(path, text string) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return err
	}
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	return atomicfile.Rewrite(path, 0o644, atomicfile.Bytes([]byte(text)))
}

// copySelf puts this program at path, so that the service outlives the USB stick.
func copySelf(path string) error {
	self, err := os.Executable()
	if err != nil || self == path {
		return err
	}
	source, err := os.Open(self)
	if err != nil {
		return err
	}
	defer source.Close()
	return atomicfile.Replace(path, 0o755, func(w io.Writer) error {
		_, err := io.Copy(w, source)
		return err
	})
}
