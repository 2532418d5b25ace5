//go:build !windows

package install

import (
	"context"
	_ "embed"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"os/user"
	"strconv"
	"strings"

	"examtrack/internal/atomicfile"
)

const (
	name           = "examtrack"
	standardData   = "/var/lib/examtrack"
	packagedBinary = "/usr/bin/examtrack"
	copiedBinary   = "/usr/local/bin/examtrack"
	unitFile       = "/etc/systemd/system/examtrack.service"
	kioskUnitFile  = "/etc/systemd/system/examtrack-kiosk.service"
	dataDropIn     = unitFile + ".d/data.conf"
)

var (
	//go:embed files/examtrack.service
	unit string
	//go:embed files/examtrack-kiosk.service
	kioskUnit string
)

// SettingsPath returns where the service's settings are.
func SettingsPath() string { return "/etc/examtrack/examtrack.toml" }

func defaultSettings() string { return settingsTemplate }

// Check says why this machine or user cannot manage the service.
func Check() error {
	if _, err := os.Stat("/run/systemd/system"); err != nil {
		return errors.New("systemd is not running here; have this machine's own init run 'examtrack serve'")
	}
	if os.Geteuid() != 0 {
		return errors.New("only root can change services; use sudo")
	}
	return nil
}

// Install sets the service up to start at boot, and starts it.
func Install(ctx context.Context, data string) error {
	if _, err := user.Lookup(name); err != nil {
		err := run(ctx, "useradd", "--system", "--user-group", "--groups", "dialout", "--home-dir", standardData, "--shell", "/usr/sbin/nologin", name)
		if err != nil {
			return err
		}
	}
	if err := allowData(ctx, data); err != nil {
		return err
	}
	// The package brings its own program and units.
	if self, _ := os.Executable(); self != packagedBinary {
		err := errors.Join(copySelf(copiedBinary), write(unitFile, unitForCopy()), write(kioskUnitFile, kioskUnit))
		if err != nil {
			return err
		}
	}
	for _, args := range [][]string{{"daemon-reload"}, {"enable", name}, {"restart", name}} {
		if err := run(ctx, "systemctl", args...); err != nil {
			return err
		}
	}
	return nil
}

// unitForCopy returns the unit of a program that no package has installed.
func unitForCopy() string { return strings.Replace(unit, packagedBinary, copiedBinary, 1) }

// allowData lets the service, to which all else is read-only, write to a folder of the installer's choice.
func allowData(ctx context.Context, data string) error {
	if data == standardData {
		return nil
	}
	if _, err := os.Stat(data); errors.Is(err, fs.ErrNotExist) {
		if err := run(ctx, "install", "-d", "-o", name, "-g", name, "-m", "0750", "--", data); err != nil {
			return err
		}
	}
	return write(dataDropIn, dropInFor(data))
}

// dropInFor returns the lines that open a folder to the service. It doubles each %, which systemd would expand.
func dropInFor(data string) string {
	quoted := strconv.Quote(strings.ReplaceAll(data, "%", "%%"))
	return fmt.Sprintf("[Unit]\nRequiresMountsFor=%s\n[Service]\nReadWritePaths=%s\n", quoted, quoted)
}

// Uninstall stops and removes the service. The data, the settings and the program stay.
func Uninstall(ctx context.Context) error {
	_ = run(ctx, "systemctl", "disable", "--now", name+"-kiosk") // which few have enabled
	if err := run(ctx, "systemctl", "disable", "--now", name); err != nil {
		return err
	}
	for _, file := range []string{unitFile, kioskUnitFile, dataDropIn} {
		if err := os.Remove(file); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	return run(ctx, "systemctl", "daemon-reload")
}

// Status describes the service, and reports whether it runs.
func Status(ctx context.Context) (text string, running bool) {
	ask := func(question string) string {
		answer, _ := exec.CommandContext(ctx, "systemctl", question, name).Output() // its exit code repeats the answer
		return strings.TrimSpace(string(answer))
	}
	atBoot := ask("is-enabled")
	if atBoot == "" || atBoot == "not-found" {
		return "not installed", false
	}
	state := ask("is-active")
	return fmt.Sprintf("%s; at boot: %s; log: journalctl -u %s", state, atBoot, name), state == "active"
}

// Supervise runs the program. systemd needs no more than [Ready] and [Watchdog].
func Supervise(ctx context.Context, program func(context.Context) error) error { return program(ctx) }

func write(path, text string) error {
	return atomicfile.Replace(path, 0o644, atomicfile.Bytes([]byte(text)))
}

func run(ctx context.Context, program string, args ...string) error {
	if output, err := exec.CommandContext(ctx, program, args...).CombinedOutput(); err != nil {
		return fmt.Errorf("%s %s: %w\n%s", program, strings.Join(args, " "), err, output)
	}
	return nil
}
