package storage

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"

	sqlite3 "modernc.org/sqlite/lib"

	"examtrack/migrations"
)

// ErrOlder means that [OpenReadOnly] was given a database that has yet to be brought up to date.
var ErrOlder = errors.New("the database is from an older release of examtrack")

// OpenReadOnly opens a database that cannot be written, or must not be: on a read-only disk, in a backup, or
// with a damaged page. Every write fails. It fails with [ErrNewer] or [ErrOlder] for another release's schema.
func OpenReadOnly(ctx context.Context, path string) (*DB, error) {
	source, err := findSource(ctx, path)
	if err != nil {
		return nil, err
	}
	if source.version < len(migrations.All()) {
		return nil, fmt.Errorf("%s: %w", path, ErrOlder)
	}
	db := &DB{
		path: source.path, writer: source.connect(1), readers: source.connect(4),
		compressor: newCompressor(), decompressor: newDecompressor(),
	}
	if err := db.prepare(ctx); err != nil {
		return nil, errors.Join(err, db.Close())
	}
	return db, nil
}

// source is a database that is only read.
type source struct {
	path, options string
	version       int
}

func (s source) connect(connections int) *sql.DB { return connect(s.path, connections, s.options) }

// findSource finds the options under which the file can be read. Even a reader needs the write-ahead log's
// two files, and cannot make them in a read-only folder. If one is missing, nobody is writing:
// SQLite is then told to do without the log, or to keep the log's index in memory.
func findSource(ctx context.Context, path string) (s source, err error) {
	if s.path, err = filepath.Abs(path); err != nil {
		return s, err
	}
	s.options = "mode=ro"
	err = s.probe(ctx)
	log, logErr := os.Stat(path + "-wal")
	_, indexErr := os.Stat(path + "-shm")
	switch {
	case resultCode(err) != 0 && (logErr != nil || log.Size() == 0):
		s.options = "mode=ro&immutable=1"
		err = s.probe(ctx)
	case resultCode(err) == sqlite3.SQLITE_CANTOPEN && indexErr != nil && runtime.GOOS != "windows":
		s.options = "mode=ro&vfs=unix-none&_pragma=locking_mode(EXCLUSIVE)"
		err = s.probe(ctx)
	}
	if err != nil {
		return s, fmt.Errorf("%s: %w", path, asDamage(err))
	}
	return s, nil
}

func (s *source) probe(ctx context.Context) (err error) {
	probe := s.connect(1)
	defer probe.Close()
	if err := checkOwner(ctx, probe); err != nil {
		return err
	}
	s.version, err = scanValue[int](probe.QueryRowContext(ctx, "PRAGMA user_version"))
	if err == nil && s.version == 0 {
		return fmt.Errorf("%w: it holds nothing", ErrDamaged)
	}
	return err
}
