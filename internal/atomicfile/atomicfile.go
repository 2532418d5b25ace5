// Package atomicfile writes files that appear whole or not at all, also after a power cut.
package atomicfile

import (
	"cmp"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
)

// The modes of the files that examtrack writes. Tracks are personal data.
const (
	Private fs.FileMode = 0o600
	Shared  fs.FileMode = 0o640
)

// Create writes a new file. If path exists, it fails with [fs.ErrExist] and leaves that file alone.
func Create(path string, mode fs.FileMode, write func(io.Writer) error) error {
	return publish(path, mode, write, linkNew)
}

// Replace writes a file in place of any that is there.
func Replace(path string, mode fs.FileMode, write func(io.Writer) error) error {
	return publish(path, mode, write, func(from, to string) error {
		return retry(isInUse, func() error { return os.Rename(from, to) })
	})
}

// Rewrite is [Replace] for a file that keeps the mode and owner that it has. A new one gets mode, whatever the umask is.
func Rewrite(path string, mode fs.FileMode, write func(io.Writer) error) error {
	old, err := os.Stat(path)
	if err == nil {
		mode = old.Mode().Perm()
	}
	return Replace(path, mode, func(w io.Writer) error {
		if old != nil {
			giveOwnerOf(old, partOf(path))
		}
		return cmp.Or(os.Chmod(partOf(path), mode), write(w))
	})
}

// Bytes returns a write function for data that is in memory.
func Bytes(data []byte) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	}
}

// publish writes the file under a hidden name, and has place give it its own once it is on disk.
func publish(path string, mode fs.FileMode, write func(io.Writer) error, place func(from, to string) error) error {
	dir := filepath.Dir(path)
	if err := MakeDir(dir); err != nil {
		return err
	}
	// The name is fixed, so that a retry clears what a crash left. That may be a
	// second name of the finished file, so it is removed and never truncated.
	part := partOf(path)
	if err := os.Remove(part); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	file, err := os.OpenFile(part, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err != nil {
		return err
	}
	defer os.Remove(part)

	InheritOwner(part)
	if mode == Private {
		err = restrict(part)
	}
	if err == nil {
		err = write(file)
	}
	if err == nil {
		err = file.Sync()
	}
	if err := errors.Join(err, file.Close()); err != nil {
		return err
	}
	if err := place(part, path); err != nil {
		return err
	}
	return SyncDir(dir)
}

// Tidy removes what a crash may have left beside a file that is finished.
func Tidy(path string) {
	_ = os.Remove(partOf(path)) // there usually is none
}

func partOf(path string) string {
	return filepath.Join(filepath.Dir(path), "."+filepath.Base(path)+".part")
}

// linkNew uses a link, which unlike a rename never replaces a file. FAT has no
// links, so there it checks that the name is free and then renames.
func linkNew(from, to string) error {
	if err := os.Link(from, to); err == nil || errors.Is(err, fs.ErrExist) {
		return err
	}
	if _, err := os.Lstat(to); err == nil {
		return &fs.PathError{Op: "create", Path: to, Err: fs.ErrExist}
	}
	return os.Rename(from, to)
}

// MakeDir makes a folder and its parents, so that they survive a power cut.
func MakeDir(dir string) error {
	if _, err := os.Stat(dir); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	parent := filepath.Dir(dir)
	if parent != dir {
		if err := MakeDir(parent); err != nil {
			return err
		}
	}
	if err := os.Mkdir(dir, 0o750); err != nil && !errors.Is(err, fs.ErrExist) {
		return err
	}
	InheritOwner(dir)
	return SyncDir(parent)
}

// SyncDir puts a folder's entries on disk.
func SyncDir(dir string) error {
	if runtime.GOOS == "windows" {
		return nil // it cannot sync a folder, and NTFS journals the entries
	}
	folder, err := os.Open(dir)
	if err != nil {
		return err
	}
	return errors.Join(folder.Sync(), folder.Close())
}
