//go:build unix

package atomicfile

import (
	"io/fs"
	"os"
	"path/filepath"
	"syscall"
)

// InheritOwner gives what root has made to the owner of its folder, so that a
// command run with sudo leaves nothing that the service cannot read.
func InheritOwner(path string) {
	if os.Geteuid() != 0 {
		return
	}
	if folder, err := os.Stat(filepath.Dir(path)); err == nil {
		giveOwnerOf(folder, path)
	}
}

func giveOwnerOf(model fs.FileInfo, path string) {
	if owner, ok := model.Sys().(*syscall.Stat_t); ok {
		_ = os.Lchown(path, int(owner.Uid), int(owner.Gid)) // FAT has no owners
	}
}

// restrict has nothing to do: the file's mode has done it.
func restrict(string) error { return nil }

// isInUse is never so: a file can be replaced under its readers.
func isInUse(error) bool { return false }
