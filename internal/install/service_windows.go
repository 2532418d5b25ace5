package install

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"strings"

	"github.com/kardianos/service"
	"golang.org/x/sys/windows"

	"examtrack/internal/atomicfile"
)

// SettingsPath returns where the service's settings are.
func SettingsPath() string {
	return filepath.Join(os.Getenv("ProgramData"), "examtrack", "examtrack.toml")
}

func binaryPath() string {
	return filepath.Join(os.Getenv("ProgramFiles"), "examtrack", "examtrack.exe")
}

// A Windows service has no standard error, so it logs to a file.
func defaultSettings() string {
	return strings.NewReplacer(`"/var/lib/examtrack"`, `"data"`, "# log-file", "log-file").Replace(settingsTemplate)
}

// Check says why this user cannot manage the service.
func Check() error {
	if !windows.GetCurrentProcessToken().IsElevated() {
		return errors.New("only an administrator can change services; open the command prompt as one")
	}
	return nil
}

func manager(program service.Interface) (service.Service, error) {
	return service.New(program, &service.Config{
		Name: "examtrack", DisplayName: "examtrack", Description: "Records the tracks of driving exams.",
		Executable: binaryPath(), Arguments: []string{"serve", "--config", SettingsPath()},
		Option: service.KeyValue{service.OnFailure: service.OnFailureRestart, service.OnFailureDelayDuration: "1s"},
	})
}

// Install sets the service up to start at boot, and starts it.
func Install(_ context.Context, data string) error {
	m, err := manager(nil)
	if err != nil {
		return err
	}
	status, err := m.Status()
	installed := !errors.Is(err, service.ErrNotInstalled)
	if status == service.StatusRunning {
		if err := m.Stop(); err != nil {
			return err
		}
	}
	if err := errors.Join(copySelf(binaryPath()), atomicfile.MakePrivateDir(data)); err != nil {
		return err
	}
	if !installed {
		if err := m.Install(); err != nil {
			return err
		}
	}
	return m.Start()
}

// Uninstall stops and removes the service. The data, the settings and the program stay.
func Uninstall(ctx context.Context) error {
	m, err := manager(nil)
	if err != nil {
		return err
	}
	if _, running := Status(ctx); running {
		if err := m.Stop(); err != nil {
			return err
		}
	}
	return m.Uninstall()
}

// Status describes the service, and reports whether it runs.
func Status(context.Context) (text string, running bool) {
	m, err := manager(nil)
	var status service.Status
	if err == nil {
		status, err = m.Status()
	}
	switch {
	case errors.Is(err, service.ErrNotInstalled):
		return "not installed", false
	case err != nil:
		return err.Error(), false
	case status == service.StatusRunning:
		return "running", true
	}
	return "stopped", false
}

// Supervise runs the program: under the service manager, if that started this process.
func Supervise(ctx context.Context, program func(context.Context) error) error {
	if service.Interactive() {
		return program(ctx)
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	m, err := manager(&supervised{run: func() error { return program(ctx) }, stop: cancel, ctx: ctx, done: make(chan error, 1)})
	if err != nil {
		return err
	}
	return m.Run()
}

type supervised struct {
	ctx  context.Context
	run  func() error
	stop func()
	done chan error
}

func (s *supervised) Start(service.Service) error {
	go func() {
		if s.done <- s.run(); s.ctx.Err() == nil {
			os.Exit(1) // Windows restarts only a service that dies
		}
	}()
	return nil
}

func (s *supervised) Stop(service.Service) error {
	s.stop()
	return <-s.done
}
