//go:build unix

package datadir

import "golang.org/x/sys/unix"

// Space measures the disk.
func (d Dir) Space() (Space, error) {
	var disk unix.Statfs_t
	err := unix.Statfs(string(d), &disk)
	block := uint64(disk.Bsize)
	return Space{FreeBytes: disk.Bavail * block, TotalBytes: disk.Blocks * block}, err
}
