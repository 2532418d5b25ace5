package logging

import (
	"errors"
	"os"
	"sync"
)

// maxFile is the size at which a log becomes NAME.1, in place of the one before.
const maxFile = 5 << 20

// File is a log that never takes more than twice maxFile of the disk.
type File struct {
	Path string
	mu   sync.Mutex
}

// Write opens the file each time. Lines are few, and so a log that was moved or could not be made mends itself.
func (f *File) Write(line []byte) (int, error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if info, err := os.Stat(f.Path); err == nil && info.Size()+int64(len(line)) > maxFile {
		if err := os.Rename(f.Path, f.Path+".1"); err != nil {
			return 0, err
		}
	}
	file, err := os.OpenFile(f.Path, os.O_WRONLY|os.O_APPEND|os.O_CREATE, 0o640)
	if err != nil {
		return 0, err
	}
	n, err := file.Write(line)
	return n, errors.Join(err, file.Close())
}
