package atomicfile

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/gofrs/flock"
)

// ReadJSON reads a JSON file. A missing file gives the zero value.
func ReadJSON[T any](path string) (v T, err error) {
	var data []byte
	err = retry(isInUse, func() (err error) {
		data, err = os.ReadFile(path)
		return err
	})
	if errors.Is(err, fs.ErrNotExist) {
		return v, nil
	} else if err != nil {
		return v, err
	}
	if err := json.Unmarshal(data, &v); err != nil {
		return v, fmt.Errorf("%s is damaged; take it from a backup with 'examtrack restore': %w", path, err)
	}
	return v, nil
}

// UpdateJSON changes a private JSON file, one process at a time. If the file
// cannot be read, or change fails, it returns that error and leaves the file as it is.
func UpdateJSON[T any](path string, change func(*T) error) error {
	unlock, err := Lock(path + ".lock")
	if err != nil {
		return err
	}
	defer unlock()
	v, err := ReadJSON[T](path)
	if err != nil {
		return err
	}
	if err := change(&v); err != nil {
		return err
	}
	data, err := json.MarshalIndent(v, "", "  ")
	if err != nil {
		return err
	}
	return Replace(path, Private, Bytes(append(data, '\n')))
}

// Lock waits until this caller alone, of all processes, holds the lock file.
func Lock(path string) (unlock func(), err error) {
	if err := MakeDir(filepath.Dir(path)); err != nil {
		return nil, err
	}
	lock := flock.New(path)
	if err := lock.Lock(); err != nil {
		return nil, err
	}
	InheritOwner(path)
	return func() { _ = lock.Unlock() }, nil // closing the file frees it in any case
}
