package datadir

import "golang.org/x/sys/windows"

// Space measures the disk.
func (d Dir) Space() (space Space, err error) {
	path, err := windows.UTF16PtrFromString(string(d))
	if err == nil {
		err = windows.GetDiskFreeSpaceEx(path, &space.FreeBytes, &space.TotalBytes, nil)
	}
	return space, err
}
