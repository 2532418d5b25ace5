// Package datadir knows what lies where in the data folder, and guards it.
package datadir

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/gofrs/flock"

	"examtrack/internal/account"
	"examtrack/internal/atomicfile"
)

// Dir is a data folder.
type Dir string

func (d Dir) join(name string) string { return filepath.Join(string(d), name) }

// Database returns the path of the SQLite file.
func (d Dir) Database() string { return d.join("examtrack.db") }

// Exports returns the folder of the track files.
func (d Dir) Exports() string { return d.join("exports") }

// Accounts returns the file of users and tokens.
func (d Dir) Accounts() account.File { return account.File(d.join("accounts.json")) }

// Key returns the path of the private key that signs the seals.
func (d Dir) Key() string { return d.join("seal.key") }

// PublicKeys returns the path of the list of every key that this folder has sealed with.
func (d Dir) PublicKeys() string { return d.join("keys.pem") }

// Alarms returns the path of the alarms that wait for an admin.
func (d Dir) Alarms() string { return d.join("alarms.json") }

// RecheckPlace returns the path of the note of how far the exams have been checked again.
func (d Dir) RecheckPlace() string { return d.join("recheck.last") }

// ChainEnd returns the path of the note of the newest seal.
func (d Dir) ChainEnd() string { return d.join("seal.last") }

// CentreRules returns the path of a car's note of its centre's rules.
func (d Dir) CentreRules() string { return d.join("rules.last") }

// ExportsLock returns the lock that a process holds while it seals or writes files.
func (d Dir) ExportsLock() string { return d.join("exports.lock") }

// Vehicles returns the path of a centre's list of cars.
func (d Dir) Vehicles() string { return d.join("vehicles.json") }

// FleetCertificate returns the path of a centre's TLS key and certificate, which its cars pin.
func (d Dir) FleetCertificate() string { return d.join("fleet.pem") }

// Transit returns the folder of what is on its way to a centre's archive. The cars still have all of it.
func (d Dir) Transit() string { return d.join("transit") }

// Refused returns the folder of what a centre's verification refused.
func (d Dir) Refused() string { return d.join("refused") }

// Lock makes the folder if need be, and claims it for this process until unlock
// is called or the process ends. It fails at once if another has claimed it.
func (d Dir) Lock() (unlock func() error, err error) {
	if err := atomicfile.MakeDir(string(d)); err != nil {
		return nil, err
	}
	lock := flock.New(d.join("examtrack.lock"))
	locked, err := lock.TryLock()
	if err != nil {
		return nil, fmt.Errorf("lock the data folder: %w", err)
	}
	if !locked {
		return nil, fmt.Errorf("the data folder %s is in use by another examtrack; stop that one, or choose another --data", d)
	}
	atomicfile.InheritOwner(lock.Path())
	return lock.Unlock, nil
}

// MoveAside moves those of the damaged files that exist to a new folder, which it returns.
func (d Dir) MoveAside(paths ...string) (string, error) { return d.moveTo("damaged-", paths...) }

// moveTo marks the folder as unread first if the database goes there, so that no crash can leave that forgotten.
func (d Dir) moveTo(prefix string, paths ...string) (string, error) {
	aside, err := os.MkdirTemp(string(d), prefix)
	if err != nil {
		return "", err
	}
	atomicfile.InheritOwner(aside)
	if slices.Contains(paths, d.Database()) {
		_ = os.WriteFile(Dir(aside).unreadMark(), nil, atomicfile.Shared) // a full disk must not stop the move
	}
	for _, from := range paths {
		if err := os.Rename(from, filepath.Join(aside, filepath.Base(from))); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return "", err
		}
	}
	return aside, errors.Join(atomicfile.SyncDir(aside), atomicfile.SyncDir(string(d)))
}

func (d Dir) unreadMark() string { return d.join("unread") }

// Unread returns the databases that were set aside or replaced, and whose exams have yet to be taken back.
func (d Dir) Unread() (folders []Dir) {
	marks, _ := fs.Glob(os.DirFS(string(d)), "*-*/unread") // the pattern is valid
	for _, mark := range marks {
		folders = append(folders, Dir(filepath.Dir(d.join(mark))))
	}
	return folders
}

// MarkRead takes such a folder off that list.
func (d Dir) MarkRead() { _ = os.Remove(d.unreadMark()) } // if it stays, the folder is only read again

// SetAside returns the folders of damaged files that nobody has taken away yet.
func (d Dir) SetAside() []string {
	names, _ := fs.Glob(os.DirFS(string(d)), "damaged-*") // the pattern is valid
	return names
}

// Space is how large the data folder's disk is, and how much of it this user can still fill.
type Space struct {
	FreeBytes  uint64 `json:"free_bytes"`
	TotalBytes uint64 `json:"total_bytes"`
}
