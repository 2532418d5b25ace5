// Package storage keeps sessions, their points, raw bytes and events in one
// SQLite file. It is the only package with SQL.
package storage

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"net/url"
	"path/filepath"
	"strings"
	"time"

	"github.com/klauspost/compress/zstd"
	"modernc.org/sqlite"
	sqlite3 "modernc.org/sqlite/lib"

	"examtrack/exam"
)

// secure_delete overwrites what is deleted, so that an expired exam leaves no trace in free pages.
const writerOptions = "_txlock=immediate&_pragma=journal_mode(WAL)&_pragma=synchronous(FULL)" +
	"&_pragma=foreign_keys(1)&_pragma=secure_delete(1)&_pragma=journal_size_limit(8388608)"

// Each connection has a cache of its own, in kB. Readers mostly pass through a track once, so theirs would only fill memory.
const (
	writerCache = "_pragma=cache_size(-1000)&"
	readerCache = "_pragma=cache_size(-200)&"
)

// DB is an open database. It is safe for concurrent use, also beside other
// processes, and no read ever delays a write. Any write fails with
// [exam.Unavailable] while the file is locked, full, read-only or damaged.
type DB struct {
	path    string
	writer  *sql.DB // one connection
	readers *sql.DB
	hot     hotStatements

	compressor   *zstd.Encoder
	decompressor *zstd.Decoder
}

// Open opens the database at path, creating it or bringing its schema up to
// date. It fails with [ErrNewer] or [ErrDamaged] before it has changed anything.
func Open(ctx context.Context, path string) (*DB, error) {
	path, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	if err := inspect(ctx, path); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	db := &DB{
		path:    path,
		writer:  connect(path, 1, writerCache+writerOptions),
		readers: connect(path, 4, readerCache+"_pragma=query_only(1)"),

		compressor:   newCompressor(),
		decompressor: newDecompressor(),
	}
	for _, step := range []func(context.Context) error{db.checkPragmas, db.migrate, db.prepare} {
		if err := step(ctx); err != nil {
			return nil, errors.Join(fmt.Errorf("%s: %w", path, err), db.Close())
		}
	}
	return db, nil
}

// Close closes the database.
func (db *DB) Close() error { return errors.Join(closePool(db.readers), closePool(db.writer)) }

// closePool gives a cancelled transaction a moment to roll back. That happens in the background, and
// its connection would otherwise close later, and delete the log of whatever file has that name by then.
func closePool(pool *sql.DB) error {
	const patience = 500 * time.Millisecond
	for began := time.Now(); pool.Stats().InUse > 0 && time.Since(began) < patience; {
		time.Sleep(time.Millisecond)
	}
	return pool.Close()
}

// fileURL names a file so that a # or ? in its path stays part of it.
func fileURL(path, options string) string {
	return (&url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(path), "/"), RawQuery: options}).String()
}

func connect(path string, connections int, options string) *sql.DB {
	pool, _ := sql.Open("sqlite", fileURL(path, "_pragma=busy_timeout(1000)&"+options)) // fails only for an unknown driver
	pool.SetMaxOpenConns(connections)
	pool.SetMaxIdleConns(connections)
	return pool
}

// checkPragmas reads the settings back, because SQLite ignores one that it cannot apply.
func (db *DB) checkPragmas(ctx context.Context) error {
	for pragma, want := range map[string]string{"journal_mode": "wal", "synchronous": "2", "foreign_keys": "1", "secure_delete": "1"} {
		var got string
		if err := db.writer.QueryRowContext(ctx, "PRAGMA "+pragma).Scan(&got); err != nil {
			return err
		}
		if got != want {
			return fmt.Errorf("SQLite runs with %s=%s, not %s; use a local disk", pragma, got, want)
		}
	}
	return nil
}

// write runs change in one transaction, which is on disk when it returns nil.
// If it meets a damaged page, it leaves the note that makes the next start set the database aside.
func (db *DB) write(ctx context.Context, change func(*sql.Tx) error) error {
	err := db.writeOneExam(ctx, change)
	if damage, ok := errors.AsType[damageError](err); ok {
		db.NoteDamage(damage)
		return exam.Errorf(exam.Unavailable, "storage", "%v; restart the recorder, which copies what can be read to a new one", damage)
	}
	return err
}

// writeOneExam is write without that note, for work on old exams: one bad page among those is no reason to give up the file.
func (db *DB) writeOneExam(ctx context.Context, change func(*sql.Tx) error) error {
	err := transact(ctx, db.writer, change)
	switch resultCode(err) {
	case sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB:
		return damageError{exam.Errorf(exam.Unavailable, "storage", "the database is damaged: %v", err)}
	case sqlite3.SQLITE_BUSY, sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR, sqlite3.SQLITE_READONLY, sqlite3.SQLITE_CANTOPEN:
		return exam.Errorf(exam.Unavailable, "storage", "the database cannot be written: %v", err)
	}
	return err
}

// damageError is a write that met a damaged page. It is both an [exam.Error] and [ErrDamaged].
type damageError struct{ error }

func (e damageError) Unwrap() []error { return []error{e.error, ErrDamaged} }

func transact(ctx context.Context, pool *sql.DB, work func(*sql.Tx) error) error {
	tx, err := pool.BeginTx(ctx, nil)
	if err != nil {
		return err
	}
	defer tx.Rollback()
	if err := work(tx); err != nil {
		return err
	}
	return tx.Commit()
}

// exec runs one statement as a write of its own, and returns how many rows it changed.
func (db *DB) exec(ctx context.Context, query string, args ...any) (changed int64, err error) {
	err = db.write(ctx, func(tx *sql.Tx) error {
		changed, err = rowsChanged(tx.ExecContext(ctx, query, args...))
		return err
	})
	return changed, err
}

func rowsChanged(result sql.Result, err error) (int64, error) {
	if err != nil {
		return 0, err
	}
	return result.RowsAffected()
}

func resultCode(err error) int {
	if e, ok := errors.AsType[*sqlite.Error](err); ok {
		return e.Code() & 0xFF
	}
	return sqlite3.SQLITE_OK
}

// querier is a pool or a transaction.
type querier interface {
	QueryContext(ctx context.Context, query string, args ...any) (*sql.Rows, error)
	QueryRowContext(ctx context.Context, query string, args ...any) *sql.Row
}

type scanner interface{ Scan(dest ...any) error }

// list reads a whole result, so that no reader stays open while its caller works.
func list[T any](ctx context.Context, q querier, scan func(scanner) (T, error), query string, args ...any) ([]T, error) {
	rows, err := q.QueryContext(ctx, query, args...)
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	items := []T{}
	for rows.Next() {
		item, err := scan(rows)
		if err != nil {
			return nil, err
		}
		items = append(items, item)
	}
	return items, rows.Err()
}

func scanValue[T any](row scanner) (v T, err error) {
	err = row.Scan(&v)
	return v, err
}

// millis stores a time as an integer, and the zero time as NULL.
func millis(t time.Time) sql.NullInt64 {
	return sql.NullInt64{Int64: t.UnixMilli(), Valid: !t.IsZero()}
}

// timeAt scans what millis stored.
type timeAt struct{ t *time.Time }

func (at timeAt) Scan(value any) error {
	var ms sql.NullInt64
	err := ms.Scan(value)
	if ms.Valid {
		*at.t = time.UnixMilli(ms.Int64).UTC()
	}
	return err
}
