package datadir

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"examtrack/internal/atomicfile"
	"examtrack/storage"
)

// unfinished names a backup until it is whole. It is not hidden, because one that a kill leaves holds personal data.
const unfinished = "unfinished-backup-"

// Backup makes to, a new data folder with a consistent copy of everything that cannot be written again.
// It fails, and leaves no database there, if to is anything but new or an empty folder, or if d has no database.
//
// A damaged page does not stop it. It returns what could not be read, and copies the files of those exams in their place.
func (d Dir) Backup(ctx context.Context, to string) (lost storage.Losses, err error) {
	to = filepath.Clean(to)
	entries, err := os.ReadDir(to)
	isNew := errors.Is(err, fs.ErrNotExist)
	if err != nil && !isNew || slices.ContainsFunc(entries, func(e fs.DirEntry) bool { return !isLitter(e.Name()) }) {
		return lost, fmt.Errorf("%s exists already; a backup goes to a new or empty folder", to)
	}
	if err := d.checkExists(); err != nil {
		return lost, err
	}
	if isWithin(d.Exports(), to) {
		return lost, fmt.Errorf("a backup holds the private key, and %s is handed to others; choose a folder outside it", d.Exports())
	}
	// A folder that exists may be the root of a stick, whose parent is on another disk.
	beside := to
	if isNew {
		beside = filepath.Dir(to)
	}
	if err := atomicfile.MakeDir(beside); err != nil {
		return lost, err
	}
	part, err := os.MkdirTemp(beside, unfinished)
	if err != nil {
		return lost, err
	}
	defer os.RemoveAll(part)
	if lost, err = d.copyAll(ctx, Dir(part)); err != nil {
		return lost, fmt.Errorf("copying to %s: %w", to, err)
	}
	if isNew {
		return lost, errors.Join(os.Rename(part, to), atomicfile.SyncDir(beside))
	}
	return lost, Dir(part).moveInto(Dir(to))
}

func isWithin(folder, path string) bool {
	folder, folderErr := filepath.Abs(folder)
	path, pathErr := filepath.Abs(path)
	below, err := filepath.Rel(folder, path)
	return errors.Join(folderErr, pathErr, err) == nil && filepath.IsLocal(below)
}

// isLitter reports whether a name is one that an empty stick has too.
func isLitter(name string) bool {
	return strings.HasPrefix(name, ".") || strings.HasPrefix(name, unfinished) ||
		slices.Contains([]string{"lost+found", "LOST.DIR", "System Volume Information", "$RECYCLE.BIN"}, name)
}

func (d Dir) copyAll(ctx context.Context, to Dir) (lost storage.Losses, err error) {
	if err := to.markAsBackup(); err != nil {
		return lost, err
	}
	if lost, err = d.copyDatabase(ctx, to); err != nil {
		return lost, err
	}
	if len(lost.Sessions)+len(lost.Tables) > 0 {
		if err := d.copyFilesThatLack(ctx, to); err != nil {
			return lost, err
		}
	}
	for _, name := range d.secrets() {
		if err := copyFile(d.join(name), to.join(name), atomicfile.Private); err != nil {
			return lost, err
		}
	}
	return lost, errors.Join(syncFile(to.Database()), os.Chmod(to.Database(), atomicfile.Shared), atomicfile.SyncDir(string(to)))
}

func (d Dir) copyDatabase(ctx context.Context, to Dir) (lost storage.Losses, err error) {
	err = storage.Copy(ctx, d.Database(), to.Database())
	if errors.Is(err, storage.ErrDamaged) {
		return storage.Salvage(ctx, d.Database(), to.Database())
	}
	return lost, err
}

// copyFilesThatLack copies the exported files of the exams that the copy's database does not have.
func (d Dir) copyFilesThatLack(ctx context.Context, to Dir) error {
	db, err := storage.Open(ctx, to.Database())
	if err != nil {
		return err
	}
	defer db.Close()
	folders, _ := os.ReadDir(d.Exports()) // there may be none
	for _, folder := range folders {
		known, err := db.PathsIn(ctx, folder.Name())
		if err != nil {
			return err
		}
		err = d.copyExports(folder.Name(), to, func(name string) bool { return !slices.Contains(known, strings.TrimSuffix(name, path.Ext(name))) })
		if err != nil {
			return err
		}
	}
	return nil
}

// CopyExported adds to a backup the files of the exports that have a path, which is slashed and has no ending.
func (d Dir) CopyExported(stem string, backup Dir) error {
	return d.copyExports(path.Dir(stem), backup, func(name string) bool { return strings.TrimSuffix(name, path.Ext(name)) == stem })
}

// copyExports copies the wanted files of one folder of the exports, unless they are there or cannot be opened.
func (d Dir) copyExports(folder string, to Dir, wanted func(name string) bool) error {
	return fs.WalkDir(os.DirFS(d.Exports()), folder, func(name string, entry fs.DirEntry, walkErr error) error {
		target := filepath.Join(to.Exports(), name)
		if walkErr == nil && entry.Type().IsRegular() && wanted(name) && !exists(target) {
			return copyFile(filepath.Join(d.Exports(), name), target, atomicfile.Shared)
		}
		return nil
	})
}

// secrets lists the small files beside the database. Each is replaced whole when it changes, so a plain read is consistent.
func (d Dir) secrets() (names []string) {
	for _, pattern := range []string{"*.json", "*.key", "*.pem"} {
		found, _ := fs.Glob(os.DirFS(string(d)), pattern) // the patterns are valid
		names = append(names, found...)
	}
	return names
}

// moveInto moves the database last, so that a folder which has one is whole.
func (d Dir) moveInto(to Dir) error {
	entries, err := os.ReadDir(string(d))
	if err != nil {
		return err
	}
	for _, entry := range entries {
		if from := d.join(entry.Name()); from != d.Database() {
			if err := os.Rename(from, to.join(entry.Name())); err != nil {
				return err
			}
		}
	}
	return errors.Join(atomicfile.SyncDir(string(to)), os.Rename(d.Database(), to.Database()), atomicfile.SyncDir(string(to)))
}

func copyFile(from, to string, mode fs.FileMode) error {
	source, err := os.Open(from)
	if err != nil {
		return err
	}
	defer source.Close()
	return atomicfile.Replace(to, mode, func(w io.Writer) error {
		_, err := io.Copy(w, source)
		return err
	})
}

// syncFile is needed because SQLite does not sync the copy that it makes.
func syncFile(path string) error {
	file, err := os.OpenFile(path, os.O_RDWR, 0)
	if err != nil {
		return err
	}
	return errors.Join(file.Sync(), file.Close())
}
