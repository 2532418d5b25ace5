package datadir

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"examtrack/internal/atomicfile"
)

// Backup makes to, a new data folder with a consistent copy of everything that
// cannot be written again. It appears whole or not at all. It fails if to
// is anything but new or an empty folder, or if d has no database.
func (d Dir) Backup(ctx context.Context, to string) error {
	to = filepath.Clean(to)
	if entries, err := os.ReadDir(to); len(entries) > 0 || err != nil && !errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("%s exists already; a backup goes to a new or empty folder", to)
	}
	db, err := d.OpenExisting(ctx)
	if err != nil {
		return err
	}
	defer db.Close()
	if err := atomicfile.MakeDir(filepath.Dir(to)); err != nil {
		return err
	}
	part, err := os.MkdirTemp(filepath.Dir(to), ".backup-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(part)

	if err := db.Backup(ctx, Dir(part).Database()); err != nil {
		return err
	}
	if err := syncFile(Dir(part).Database()); err != nil {
		return err
	}
	if err := d.copySecrets(Dir(part)); err != nil {
		return err
	}
	_ = os.Remove(to) // if it is there, it is empty
	if err := os.Rename(part, to); err != nil {
		return err
	}
	return errors.Join(atomicfile.SyncDir(to), atomicfile.SyncDir(filepath.Dir(to)))
}

// copySecrets copies the files beside the database. Each is replaced whole when it changes, so a plain read is consistent.
func (d Dir) copySecrets(to Dir) error {
	for _, pattern := range []string{"*.json", "*.key", "*.pem"} {
		names, _ := fs.Glob(os.DirFS(string(d)), pattern) // the patterns are valid
		for _, name := range names {
			data, err := os.ReadFile(d.join(name))
			if err != nil {
				return err
			}
			if err := atomicfile.Create(to.join(name), atomicfile.Private, atomicfile.Bytes(data)); err != nil {
				return err
			}
		}
	}
	return nil
}

// syncFile is needed because SQLite does not sync the copy that it makes.
func syncFile(path string) error {
	file, err := os.OpenFile(path, os.O_RDWR, 0)
	if err != nil {
		return err
	}
	return errors.Join(file.Sync(), file.Close())
}
