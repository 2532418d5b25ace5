//go:build unix

package atomicfile

import (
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
		if owner, ok := folder.Sys().(*syscall.Stat_t); ok {
			_ = os.Lchown(path, int(owner.Uid), int(owner.Gid)) // FAT has no owners
		}
	}
}

// restrict has nothing to do: the file's mode has done it.
func restrict(string) error { return nil }
