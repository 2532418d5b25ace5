package datadir

import (
	"errors"
	"io"
	"io/fs"
	"os"

	"examtrack/internal/atomicfile"
)

const markerText = `This folder is a backup of examtrack's data. Restore it with:

    examtrack restore THIS-FOLDER --data DATA

Keep this file. It tells examtrack that the original may have sealed more exams since.
`

func (d Dir) marker() string { return d.join("backup.txt") }

// IsBackup reports whether the folder is a backup that has not been started yet. Its key
// must sign nothing, because the original may have gone on with the same chain.
func (d Dir) IsBackup() bool { return exists(d.marker()) || d.isUnmarkedBackup() }

// MarkIfBackup marks a backup by the first release. Opening its database to write, or exporting into it, wipes out the signs that it is one.
func (d Dir) MarkIfBackup() error {
	if !d.isUnmarkedBackup() {
		return nil
	}
	return d.markAsBackup()
}

func (d Dir) markAsBackup() error {
	return atomicfile.Replace(d.marker(), atomicfile.Shared, atomicfile.Bytes([]byte(markerText)))
}

// Unmark makes a backup a data folder. The caller has replaced its key.
func (d Dir) Unmark() error {
	if err := os.Remove(d.marker()); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return atomicfile.SyncDir(string(d))
}

// isUnmarkedBackup knows a backup by the first release: it has no exports, and unlike a
// database in use, its header does not ask for a write-ahead log.
func (d Dir) isUnmarkedBackup() bool {
	// With a log it may be open in this process, and closing the file here would drop SQLite's locks.
	if exists(d.Database()+"-wal") || exists(d.Exports()) || !exists(d.Key()) {
		return false
	}
	file, err := os.Open(d.Database())
	if err != nil {
		return false
	}
	defer file.Close()
	const writeVersion, withoutLog = 18, 1
	header := make([]byte, writeVersion+1)
	_, err = io.ReadFull(file, header)
	return err == nil && header[writeVersion] == withoutLog
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}
