package install

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/kardianos/service"
	"golang.org/x/sys/windows"
	"golang.org/x/sys/windows/registry"
	"golang.org/x/sys/windows/svc"
	"golang.org/x/sys/windows/svc/mgr"

	"examtrack/internal/atomicfile"
	"examtrack/internal/clock"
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
	return strings.NewReplacer(`"/var/lib/examtrack"`, `"data"`, `# log-file = "/var/log/examtrack/`, `log-file = "`).Replace(settingsTemplate)
}

// Check says why this user cannot manage the service.
func Check() error {
	if !windows.GetCurrentProcessToken().IsElevated() {
		return errors.New("only an administrator can change services; open the command prompt as one")
	}
	return nil
}

func (p Plan) arguments() []string {
	return []string{p.command(), "--" + ServiceFlag, "--config", SettingsPath()}
}

func manager(plan Plan) (service.Service, error) {
	return service.New(nil, &service.Config{
		Name: "examtrack", DisplayName: "examtrack", Description: "Records the tracks of driving exams.",
		Executable: binaryPath(), Arguments: plan.arguments(),
		Option: service.KeyValue{service.OnFailure: service.OnFailureRestart, service.OnFailureDelayDuration: "1s"},
	})
}

// Check says why the service would not start. It runs as the system, which may use any local path.
func (p Plan) Check(context.Context) error {
	if info, err := os.Stat(p.Data); err == nil && !info.IsDir() {
		return fmt.Errorf("data: %s is no folder", p.Data)
	}
	if _, err := os.Stat(filepath.VolumeName(p.Data) + `\`); err != nil {
		return fmt.Errorf("data: %w", err)
	}
	return nil
}

// withService opens the installed service with those rights. Reading needs no administrator.
func withService(rights uint32, use func(*mgr.Service) error) error {
	control, err := windows.OpenSCManager(nil, nil, windows.SC_MANAGER_CONNECT)
	if err != nil {
		return err
	}
	defer windows.CloseServiceHandle(control)
	handle, err := windows.OpenService(control, windows.StringToUTF16Ptr("examtrack"), rights)
	if err != nil {
		return err
	}
	installed := &mgr.Service{Name: "examtrack", Handle: handle}
	defer installed.Close()
	return use(installed)
}

// IsCentre reports whether the service is set up as a centre.
func IsCentre() bool {
	key, err := registry.OpenKey(registry.LOCAL_MACHINE, `SYSTEM\CurrentControlSet\Services\examtrack`, registry.QUERY_VALUE)
	if err != nil {
		return false // it is not installed
	}
	defer key.Close()
	command, _, _ := key.GetStringValue("ImagePath")
	return strings.Contains(command, " centre --"+ServiceFlag)
}

func state() (state svc.State, err error) {
	err = withService(windows.SERVICE_QUERY_STATUS, func(s *mgr.Service) error {
		status, err := s.Query()
		state = status.State
		return err
	})
	return state, err
}

// Install sets the service up to start at boot, and starts it. It fails if the service dies at its start. [Plan.Check] has passed.
func Install(ctx context.Context, plan Plan) error {
	m, err := manager(plan)
	if err != nil {
		return err
	}
	before, err := state()
	installed := !errors.Is(err, windows.ERROR_SERVICE_DOES_NOT_EXIST)
	if before == svc.Running {
		if err := m.Stop(); err != nil {
			return err
		}
	}
	if err := errors.Join(copySelf(binaryPath()), atomicfile.MakePrivateDir(plan.Data), writeSettings(SettingsPath(), plan.Settings)); err != nil {
		return err
	}
	if installed {
		err = setCommand(plan)
	} else {
		err = m.Install()
	}
	if err == nil {
		err = m.Start()
	}
	if err != nil && !errors.Is(err, windows.ERROR_SERVICE_ALREADY_RUNNING) { // Windows may have restarted one that kept dying
		return err
	}
	return awaitStart(ctx)
}

func setCommand(plan Plan) error {
	command := windows.ComposeCommandLine(append([]string{binaryPath()}, plan.arguments()...))
	return withService(windows.SERVICE_CHANGE_CONFIG, func(s *mgr.Service) error {
		const same = windows.SERVICE_NO_CHANGE
		return windows.ChangeServiceConfig(s.Handle, same, same, same, windows.StringToUTF16Ptr(command), nil, nil, nil, nil, nil, nil)
	})
}

func awaitStart(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, time.Minute)
	defer cancel()
	now, err := state()
	for err == nil && now == svc.StartPending && clock.Wait(ctx, 100*time.Millisecond) {
		now, err = state()
	}
	if err == nil && now != svc.Running {
		return fmt.Errorf("the service has not started; its log in %s has the cause", filepath.Dir(SettingsPath()))
	}
	return err
}

// Uninstall stops and removes the service. The data, the settings and the program stay.
func Uninstall(ctx context.Context) error {
	m, err := manager(Plan{})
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
	now, err := state()
	switch {
	case errors.Is(err, windows.ERROR_SERVICE_DOES_NOT_EXIST):
		return "not installed", false
	case err != nil:
		return err.Error(), false
	case now == svc.StartPending:
		return "starting, or dying at each start; see its log", false
	case now != svc.Running:
		return "stopped", false
	case IsCentre():
		return "running, as a centre", true
	}
	return "running", true
}

// Supervise runs the program under the service manager, which has started this process with [ServiceFlag].
// The service counts as running only from [Ready] on.
func Supervise(ctx context.Context, program func(context.Context) error) error {
	return svc.Run("examtrack", handler(func(requests <-chan svc.ChangeRequest, status chan<- svc.Status) {
		ctx, stop := context.WithCancel(ctx)
		defer stop()
		done := make(chan error, 1)
		go func() { done <- program(ctx) }()
		const startHint = 60_000 // ms
		status <- svc.Status{State: svc.StartPending, WaitHint: startHint}
		for started := ready; ; {
			select {
			case <-started:
				started = nil
				status <- svc.Status{State: svc.Running, Accepts: svc.AcceptStop | svc.AcceptShutdown}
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
