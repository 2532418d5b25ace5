package install

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"strings"

	"github.com/kardianos/service"
	"golang.org/x/sys/windows"
	"golang.org/x/sys/windows/svc"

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

func manager() (service.Service, error) {
	return service.New(nil, &service.Config{
		Name: "examtrack", DisplayName: "examtrack", Description: "Records the tracks of driving exams.",
		Executable: binaryPath(), Arguments: []string{"serve", "--" + ServiceFlag, "--config", SettingsPath()},
		Option: service.KeyValue{service.OnFailure: service.OnFailureRestart, service.OnFailureDelayDuration: "1s"},
	})
}

// Install sets the service up to start at boot, and starts it.
func Install(_ context.Context, data string) error {
	m, err := manager()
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
	m, err := manager()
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
	m, err := manager()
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

// Supervise runs the program under the service manager, which has started this process with [ServiceFlag].
func Supervise(ctx context.Context, program func(context.Context) error) error {
	return svc.Run("examtrack", handler(func(requests <-chan svc.ChangeRequest, status chan<- svc.Status) {
		ctx, stop := context.WithCancel(ctx)
		defer stop()
		done := make(chan error, 1)
		go func() { done <- program(ctx) }()
		status <- svc.Status{State: svc.Running, Accepts: svc.AcceptStop | svc.AcceptShutdown}
		for {
			select {
			case <-done:
				os.Exit(1) // Windows restarts only a service that dies
			case request := <-requests:
				if request.Cmd == svc.Interrogate {
					status <- request.CurrentStatus
					continue
				}
				status <- svc.Status{State: svc.StopPending}
				stop()
				<-done // it has logged any failure
				return
			}
		}
	}))
}

type handler func(<-chan svc.ChangeRequest, chan<- svc.Status)

func (h handler) Execute(_ []string, requests <-chan svc.ChangeRequest, status chan<- svc.Status) (bool, uint32) {
	h(requests, status)
	return false, 0
}
