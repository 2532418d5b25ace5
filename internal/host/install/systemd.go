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
	"path/filepath"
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
	logFolder      = "/var/log/examtrack"
	dataDropIn     = unitFile + ".d/data.conf"
	centreDropIn   = unitFile + ".d/centre.conf"
	filterDropIn   = unitFile + ".d/filter.conf"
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

// IsCentre reports whether the service is set up as a centre.
func IsCentre() bool {
	_, err := os.Stat(centreDropIn)
	return err == nil
}

// Install sets the service up to start at boot, and starts it. [Plan.Check] has passed.
func Install(ctx context.Context, plan Plan) error {
	if _, err := user.Lookup(name); err != nil {
		err := run(ctx, "useradd", "--system", "--user-group", "--groups", "dialout", "--home-dir", standardData, "--shell", "/usr/sbin/nologin", name)
		if err != nil {
			return err
		}
	}
	if err := giveData(ctx, plan.Data); err != nil {
		return err
	}
	program, _ := os.Executable()
	if program != packagedBinary { // the package brings its own program and units
		program = copiedBinary
		if err := errors.Join(copySelf(copiedBinary), write(unitFile, unitForCopy()), write(kioskUnitFile, kioskUnit)); err != nil {
			return err
		}
	}
	for path, text := range plan.dropIns(program, systemdVersion(ctx)) {
		if err := write(path, text); err != nil {
			return err
		}
	}
	if err := writeSettings(SettingsPath(), plan.Settings); err != nil {
		return err
	}
	for _, args := range [][]string{{"daemon-reload"}, {"enable", name}, {"restart", name}} {
		if err := run(ctx, "systemctl", args...); err != nil {
			return fmt.Errorf("%w\nThe log has the cause: journalctl -u %s", err, name)
		}
	}
	return nil
}

// dropIns returns what is added to the unit, by the path of its file. One that is not needed is empty.
func (p Plan) dropIns(program string, systemd int) map[string]string {
	files := map[string]string{dataDropIn: "", centreDropIn: "", filterDropIn: ""}
	if p.Data != standardData {
		files[dataDropIn] = dropInFor(p.Data)
	}
	if p.IsCentre {
		files[centreDropIn] = fmt.Sprintf("[Unit]\nDescription=examtrack, the exam centre\nWants=network-online.target\nAfter=network-online.target\n"+
			"[Service]\nExecStart=\nExecStart=%s %s --config %s\n", program, p.command(), SettingsPath())
	}
	if systemd > 0 && systemd < systemdWithFilterGroup {
		files[filterDropIn] = "[Service]\nSystemCallFilter=\n"
	}
	return files
}

// unitForCopy returns the unit of a program that no package has installed.
func unitForCopy() string { return strings.Replace(unit, packagedBinary, copiedBinary, 1) }

// giveData makes the data folder, or gives the service one that root has begun, as with a first user or a restore.
func giveData(ctx context.Context, data string) error {
	if _, err := os.Stat(data); errors.Is(err, fs.ErrNotExist) {
		if data == standardData {
			return nil // systemd makes it
		}
		return run(ctx, "install", "-d", "-o", name, "-g", name, "-m", "0750", "--", data)
	}
	if serviceUser().may(data, canWrite) {
		return nil
	}
	return run(ctx, "chown", "-R", "-H", name+":"+name, "--", data)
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
	for _, file := range []string{unitFile, kioskUnitFile, dataDropIn, centreDropIn, filterDropIn} {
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
	if IsCentre() {
		state += ", as a centre"
	}
	return fmt.Sprintf("%s; at boot: %s; log: journalctl -u %s", state, atBoot, name), strings.HasPrefix(state, "active")
}

// Supervise runs the program. systemd needs no more than [Ready] and [Watchdog].
func Supervise(ctx context.Context, program func(context.Context) error) error { return program(ctx) }

// write removes the file if there is no text for it.
func write(path, text string) error {
	if text == "" {
		return os.RemoveAll(path)
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return err
	}
	return atomicfile.Rewrite(path, 0o644, atomicfile.Bytes([]byte(text)))
}

func run(ctx context.Context, program string, args ...string) error {
	if output, err := exec.CommandContext(ctx, program, args...).CombinedOutput(); err != nil {
		return fmt.Errorf("%s %s: %w\n%s", program, strings.Join(args, " "), err, output)
	}
	return nil
}
