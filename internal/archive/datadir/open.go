package datadir

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"time"

	"examtrack/internal/atomicfile"
	"examtrack/storage"
)

// Where a new database is put together.
const (
	stagedRestore = ".restore-"
	stagedSalvage = ".salvage.part"
)

// Open opens the database, making it if need be.
func (d Dir) Open(ctx context.Context) (*storage.DB, error) {
	if err := atomicfile.MakeDir(string(d)); err != nil {
		return nil, err
	}
	if err := d.MarkIfBackup(); err != nil {
		return nil, err
	}
	defer atomicfile.InheritOwner(d.Database())
	return storage.Open(ctx, d.Database())
}

// OpenExisting opens the database for a command that has no use for an empty one.
// It fails, and makes nothing, if there is none.
func (d Dir) OpenExisting(ctx context.Context) (*storage.DB, error) {
	if err := d.checkExists(); err != nil {
		return nil, err
	}
	return d.Open(ctx)
}

// IsNotedDamaged reports whether the next start will set the database aside.
func (d Dir) IsNotedDamaged() bool { return exists(d.Database() + storage.DamageSuffix) }

func (d Dir) checkExists() error {
	if _, err := os.Stat(d.Database()); errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("there is no database in %s; name the data folder with --data", d)
	}
	return nil
}

// Writable reports whether this user can write the folder and its database.
func (d Dir) Writable() bool {
	probe, err := os.CreateTemp(string(d), ".probe-")
	if err != nil {
		return false
	}
	_ = errors.Join(probe.Close(), os.Remove(probe.Name())) // an empty file that stays does no harm
	info, err := os.Stat(d.Database())
	return err != nil || info.Mode().Perm()&0o200 != 0
}

// OpenToRead opens the database without changing anything in the folder, even if it has a damaged page.
// One from an older release is read from a temporary copy, which release removes.
func (d Dir) OpenToRead(ctx context.Context) (db *storage.DB, release func() error, err error) {
	if err := d.checkExists(); err != nil {
		return nil, nil, err
	}
	db, err = storage.OpenReadOnly(ctx, d.Database())
	if !errors.Is(err, storage.ErrOlder) {
		return db, db.Close, err
	}
	temporary, err := os.MkdirTemp("", "examtrack-")
	if err != nil {
		return nil, nil, err
	}
	if _, err = d.copyDatabase(ctx, Dir(temporary)); err == nil {
		db, err = storage.Open(ctx, Dir(temporary).Database())
	}
	if err != nil {
		return nil, nil, errors.Join(fmt.Errorf("an older release's database is read from a copy in %s: %w", os.TempDir(), err), os.RemoveAll(temporary))
	}
	return db, func() error { return errors.Join(db.Close(), os.RemoveAll(temporary)) }, nil
}

// salvageTime bounds how long a damaged database keeps a car from recording. The exams
// that are not copied by then are the oldest, and are taken from it afterwards.
const salvageTime = 10 * time.Second

// OpenOrSetAside opens the database. If that is damaged, it moves it to the folder that it
// returns, and starts a new one with what can be read of it. The caller must hold the lock.
// It fails with [storage.ErrNewer] for a later release's database, which stays where it is.
func (d Dir) OpenOrSetAside(ctx context.Context) (db *storage.DB, aside string, err error) {
	d.clearStaged()
	db, err = d.Open(ctx)
	switch {
	case err == nil:
		d.keepReserve()
		return db, "", nil
	case errors.Is(err, storage.ErrNewer):
		return nil, "", err
	case errors.Is(err, storage.ErrDamaged):
		aside, err = d.MoveAside(d.databaseFiles()...)
		if err != nil {
			return nil, aside, err
		}
		if db, err := d.salvage(ctx, Dir(aside)); err == nil {
			return db, aside, nil
		}
	default:
		// The disk may be full, and the reserve makes room for a second try.
		if removeErr := os.Remove(d.reserve()); removeErr != nil {
			return nil, "", err
		}
	}
	db, err = d.Open(ctx)
	return db, aside, err
}

// clearStaged removes the half copies that a kill has left, because they hold personal data.
func (d Dir) clearStaged() {
	restores, _ := fs.Glob(os.DirFS(string(d)), stagedRestore+"*") // the pattern is valid
	for _, name := range append(restores, stagedSalvage) {
		_ = os.RemoveAll(d.join(name)) // the next start tries again
	}
}

// databaseFiles has the database after its log: a crash while they are moved must not leave the log beside a new one.
func (d Dir) databaseFiles() []string {
	name := d.Database()
	return []string{name + "-wal", name + "-shm", name, name + storage.DamageSuffix}
}

// salvage leaves no database behind if it fails.
func (d Dir) salvage(ctx context.Context, damaged Dir) (*storage.DB, error) {
	part := d.join(stagedSalvage)
	defer os.Remove(part)
	hurried, cancel := context.WithTimeout(ctx, salvageTime)
	defer cancel()
	_, err := storage.Salvage(hurried, damaged.Database(), part)
	inTime := err == nil
	if !inTime && !errors.Is(err, context.DeadlineExceeded) {
		return nil, err
	}
	// Opening it proves it, and gives it a write-ahead log, without which it would pass for a backup.
	db, err := storage.Open(ctx, part)
	if err != nil {
		return nil, err
	}
	if err := errors.Join(db.Close(), syncFile(part)); err != nil {
		return nil, err
	}
	if err := errors.Join(os.Rename(part, d.Database()), atomicfile.SyncDir(string(d))); err != nil {
		return nil, err
	}
	if inTime {
		damaged.MarkRead()
	}
	return d.Open(ctx)
}

// reserveBytes are given up if the disk is so full that SQLite cannot even open its log.
const reserveBytes = 256 << 10

func (d Dir) reserve() string { return d.join("reserve") }

func (d Dir) keepReserve() {
	if _, err := os.Stat(d.reserve()); err != nil {
		_ = atomicfile.Create(d.reserve(), atomicfile.Shared, atomicfile.Bytes(make([]byte, reserveBytes))) // the disk may be full already
	}
}
