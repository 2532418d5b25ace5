// Package install makes the recorder a service of systemd or Windows.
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

// WriteSettings writes the service's settings file in place, so that it keeps its owner and mode.
func WriteSettings(text string) error {
	if err := os.MkdirAll(filepath.Dir(SettingsPath()), 0o755); err != nil {
		return err
	}
	return os.WriteFile(SettingsPath(), []byte(text), 0o644)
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
