//go:build linux

package e2e

import (
	"database/sql"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"golang.org/x/sys/unix"
	_ "modernc.org/sqlite"

	. "examtrack/internal/testkit"
)

// save writes a file in a new folder, and returns its path.
func save(t testing.TB, name string, data []byte) string {
	path := filepath.Join(t.TempDir(), name)
	OK(t, os.WriteFile(path, data, 0o600))
	return path
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

// tree returns the content of every file under dir, by its relative path. It leaves
// out hidden files, which are still being written.
func tree(dir string) map[string]string {
	files := map[string]string{}
	_ = filepath.WalkDir(dir, func(path string, entry os.DirEntry, err error) error {
		if data, readErr := os.ReadFile(path); err == nil && readErr == nil && entry.Name()[0] != '.' {
			files[strings.TrimPrefix(path, dir+"/")] = string(data)
		}
		return nil
	})
	return files
}

// exported returns a path under the exports folder.
func (s *server) exported(parts ...string) string {
	return filepath.Join(append([]string{s.data, "exports"}, parts...)...)
}

func (s *server) waitFile(path string, want []byte) {
	s.Helper()
	Eventually(s, path+" is written", func() bool { return exists(path) })
	Equal(s, path, Must(os.ReadFile(path)), want)
}

// database opens the recorder's file as another program would.
func (s *server) database() *sql.DB {
	db := Must(sql.Open("sqlite", filepath.Join(s.data, "examtrack.db")+"?_pragma=busy_timeout(5000)&_txlock=immediate"))
	s.Cleanup(func() { db.Close() })
	return db
}

// refuseWrites makes every write to a file fail, until undo is called. It needs no root.
func (s *server) refuseWrites() (undo func()) {
	limit := func(size uint64) {
		OK(s, unix.Prlimit(s.cmd.Process.Pid, unix.RLIMIT_FSIZE, &unix.Rlimit{Cur: size, Max: unix.RLIM_INFINITY}, nil))
	}
	limit(0)
	return func() { limit(unix.RLIM_INFINITY) }
}

// smallDisk mounts a file system that a test can fill, or returns "" if this user may not.
func smallDisk(t testing.TB, size string) string {
	dir := t.TempDir()
	if unix.Mount("tmpfs", dir, "tmpfs", 0, "size="+size) != nil {
		return ""
	}
	t.Cleanup(func() { OK(t, unix.Unmount(dir, unix.MNT_DETACH)) })
	return dir
}

// fill takes all the free space of a small disk, until undo is called.
func fill(t testing.TB, disk string) (undo func()) {
	ballast := Must(os.Create(filepath.Join(disk, "ballast")))
	defer ballast.Close()
	var err error
	for block := make([]byte, 1<<20); err == nil; {
		_, err = ballast.Write(block)
	}
	Equal(t, "the disk is full", errors.Is(err, syscall.ENOSPC), true)
	return func() { OK(t, os.Remove(ballast.Name())) }
}

func (s *server) remove(names ...string) {
	for _, name := range names {
		OK(s, os.RemoveAll(filepath.Join(s.data, name)))
	}
}

func (s *server) spoilDatabase() {
	s.remove("examtrack.db-wal", "examtrack.db-shm")
	OK(s, os.WriteFile(filepath.Join(s.data, "examtrack.db"), []byte(strings.Repeat("garbage ", 1000)), 0o600))
}
