package testkit

import (
	"os"
	"testing"

	"golang.org/x/sys/unix"
)

// QuickDir is t.TempDir on a file system in memory, if there is one with room. That spares a
// test the wait for each commit to reach the disk, which it could not observe anyway.
func QuickDir(t testing.TB) string {
	const memory, room = "/dev/shm", 2 << 30
	var fs unix.Statfs_t
	if err := unix.Statfs(memory, &fs); err != nil || fs.Bavail*uint64(fs.Bsize) < room {
		return t.TempDir()
	}
	dir, err := os.MkdirTemp(memory, "examtrack-test-")
	if err != nil {
		return t.TempDir()
	}
	t.Cleanup(func() { OK(t, os.RemoveAll(dir)) })
	return dir
}
