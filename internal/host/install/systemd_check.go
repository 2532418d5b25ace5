//go:build !windows

package install

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"
)

const (
	// oldestSystemd is the first that knows StateDirectory and LogsDirectory.
	oldestSystemd = 235
	// systemdWithFilterGroup is the first that knows @system-service. Under an older one that filter allows almost nothing.
	systemdWithFilterGroup = 239
)

// hidden are the folders that ProtectHome and PrivateTmp keep from the service.
var hidden = []string{"/home", "/root", "/run/user", "/tmp", "/var/tmp"}

// Check says why the service would not start under its unit. It changes nothing.
func (p Plan) Check(ctx context.Context) error {
	return p.check(systemdVersion(ctx), serviceUser(), hidden)
}

func (p Plan) check(systemd int, service account, hidden []string) error {
	if systemd > 0 && systemd < oldestSystemd {
		return fmt.Errorf("systemd %d is too old for the service, which needs %d; have this machine's init run 'examtrack %s' itself", systemd, oldestSystemd, p.command())
	}
	paths := map[string]string{"data": p.Data}
	maps.Copy(paths, p.Reads)
	for _, setting := range slices.Sorted(maps.Keys(paths)) {
		path := paths[setting]
		for _, folder := range hidden {
			if isIn(folder, path) {
				return fmt.Errorf("%s: the service cannot see %s, because it is in %s; use a place such as %s", setting, path, folder, betterPlace(setting, path))
			}
		}
		if closed := service.firstClosed(filepath.Dir(path)); closed != "" && !isIn(p.Data, closed) {
			return fmt.Errorf("%s: the user %s may not enter %s; use a place such as %s", setting, name, closed, betterPlace(setting, path))
		}
		if setting != "data" && !isIn(p.Data, path) && !service.may(path, canRead) {
			return fmt.Errorf("%s: the user %s may not read %s; %s", setting, name, path, service.howToGive(path))
		}
	}
	if p.LogFile != "" && !isIn(logFolder, p.LogFile) && !isIn(p.Data, p.LogFile) {
		return fmt.Errorf("log-file: the service may not write %s; put it in %s, or leave it out to log to the journal", p.LogFile, logFolder)
	}
	return p.checkData(service)
}

func betterPlace(setting, path string) string {
	if setting == "data" {
		return standardData
	}
	return filepath.Join(filepath.Dir(SettingsPath()), filepath.Base(path))
}

// checkData refuses a folder that Install would have to take from its owner with other things in it.
func (p Plan) checkData(service account) error {
	entries, err := os.ReadDir(p.Data)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err != nil {
		return fmt.Errorf("data: %w", err)
	}
	const canWriteTo = 2 // for access(2), which root passes unless the disk is read-only
	if err := syscall.Access(p.Data, canWriteTo); errors.Is(err, syscall.EROFS) {
		return fmt.Errorf("data: %s is on a read-only disk", p.Data)
	}
	entries = slices.DeleteFunc(entries, func(e fs.DirEntry) bool { return e.Name() == "lost+found" })
	isOurs := slices.ContainsFunc(entries, func(e fs.DirEntry) bool { return slices.Contains([]string{"examtrack.db", "accounts.json"}, e.Name()) })
	if len(entries) > 0 && !isOurs && !service.may(p.Data, canWrite) {
		return fmt.Errorf("data: %s holds other things, and the user %s may not write there; name a new folder, such as %s", p.Data, name, filepath.Join(p.Data, name))
	}
	return nil
}

// isIn reports whether path is the folder or lies in it, by its name or after its links are followed.
func isIn(folder, path string) bool {
	within := func(folder, path string) bool {
		rest, err := filepath.Rel(folder, path)
		return err == nil && filepath.IsLocal(rest)
	}
	return within(folder, path) || within(resolve(folder), resolve(path))
}

// resolve follows the links in as much of a path as exists.
func resolve(path string) string {
	if target, err := filepath.EvalSymlinks(path); err == nil || path == filepath.Dir(path) {
		return target
	}
	return filepath.Join(resolve(filepath.Dir(path)), filepath.Base(path))
}

// systemdVersion returns 0 if systemd does not say.
func systemdVersion(ctx context.Context) (version int) {
	output, _ := exec.CommandContext(ctx, "systemctl", "--version").Output()
	_, _ = fmt.Sscanf(strings.TrimSpace(string(output)), "systemd %d", &version)
	return version
}

// account is the service's user. Its zero value is one that does not exist yet, and so owns nothing.
type account struct {
	uid    string
	groups []string
}

func serviceUser() account {
	u, err := user.Lookup(name)
	if err != nil {
		return account{}
	}
	groups, _ := u.GroupIds() // its own group is enough
	return account{u.Uid, append(groups, u.Gid)}
}

// The rights that a mode gives to others.
const (
	canRead  fs.FileMode = 4
	canWrite fs.FileMode = 7
	canEnter fs.FileMode = 1
)

// may goes by the file's mode and owner. It does not know access control lists.
func (a account) may(path string, rights fs.FileMode) bool {
	info, err := os.Stat(path)
	if err != nil {
		return false
	}
	mode := info.Mode().Perm()
	if owner, ok := info.Sys().(*syscall.Stat_t); ok {
		switch {
		case strconv.Itoa(int(owner.Uid)) == a.uid:
			mode >>= 6
		case slices.Contains(a.groups, strconv.Itoa(int(owner.Gid))):
			mode >>= 3
		}
	}
	return mode&rights == rights
}

// firstClosed returns a folder on the way to dir that the user may not enter, or "".
func (a account) firstClosed(dir string) string {
	for dir = resolve(dir); dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if _, err := os.Stat(dir); err == nil && !a.may(dir, canEnter) {
			return dir
		}
	}
	return ""
}

func (a account) howToGive(path string) string {
	if a.uid == "" {
		return fmt.Sprintf("install the service without it first, which adds that user, and then run 'chown %s' on it", name)
	}
	return fmt.Sprintf("run: chown %s %q", name, path)
}
