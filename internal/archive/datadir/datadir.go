// Package datadir knows what lies where in the data folder, and guards it.
package datadir

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/gofrs/flock"

	"examtrack/internal/account"
	"examtrack/internal/atomicfile"
	"examtrack/storage"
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

// ChainEnd returns the path of the note of the newest seal.
func (d Dir) ChainEnd() string { return d.join("seal.last") }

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

// Open opens the database, making it if need be.
func (d Dir) Open(ctx context.Context) (*storage.DB, error) {
	if err := atomicfile.MakeDir(string(d)); err != nil {
		return nil, err
	}
	defer atomicfile.InheritOwner(d.Database())
	return storage.Open(ctx, d.Database())
}

// OpenExisting opens the database for a command that has no use for an empty one.
// It fails, and makes nothing, if there is none.
func (d Dir) OpenExisting(ctx context.Context) (*storage.DB, error) {
	if _, err := os.Stat(d.Database()); errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("there is no database in %s; name the data folder with --data", d)
	}
	return storage.Open(ctx, d.Database())
}

// OpenOrSetAside opens the database. If that is damaged, it moves it to the
// folder that it returns, and starts a new one. The caller must hold the lock.
// It fails with [storage.ErrNewer] for a later release's database, which stays where it is.
func (d Dir) OpenOrSetAside(ctx context.Context) (db *storage.DB, aside string, err error) {
	name := d.Database()
	db, err = storage.Open(ctx, name)
	switch {
	case err == nil:
		d.keepReserve()
		return db, "", nil
	case errors.Is(err, storage.ErrNewer):
		return nil, "", err
	case errors.Is(err, storage.ErrDamaged):
		// The database goes last: a crash on the way must not leave its log beside a new one.
		aside, err = d.MoveAside(name+"-wal", name+"-shm", name, name+storage.DamageSuffix)
		if err != nil {
			return nil, aside, err
		}
	default:
		// The disk may be full, and the reserve makes room for a second try.
		if removeErr := os.Remove(d.reserve()); removeErr != nil {
			return nil, "", err
		}
	}
	db, err = storage.Open(ctx, name)
	return db, aside, err
}

// reserveBytes are given up if the disk is so full that SQLite cannot even open its log.
const reserveBytes = 256 << 10

func (d Dir) reserve() string { return d.join("reserve") }

func (d Dir) keepReserve() {
	if _, err := os.Stat(d.reserve()); err != nil {
		_ = atomicfile.Create(d.reserve(), atomicfile.Shared, atomicfile.Bytes(make([]byte, reserveBytes))) // the disk may be full already
	}
}

// MoveAside moves those of the files that exist to a new folder, which it returns.
func (d Dir) MoveAside(paths ...string) (string, error) {
	aside, err := os.MkdirTemp(string(d), "damaged-")
	if err != nil {
		return "", err
	}
	for _, from := range paths {
		if err := os.Rename(from, filepath.Join(aside, filepath.Base(from))); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return "", err
		}
	}
	return aside, errors.Join(atomicfile.SyncDir(aside), atomicfile.SyncDir(string(d)))
}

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
