package storage

import (
	"context"
	"fmt"

	sqlite3 "modernc.org/sqlite/lib"
)

// Backup writes a consistent copy of the database to a new file, while recording goes on.
func (db *DB) Backup(ctx context.Context, path string) error { return Copy(ctx, db.path, path) }

// Copy is [DB.Backup] of a database that is not open, and that it leaves unchanged. The copy has the same
// schema, so the release that made it can still use it. It fails with [ErrDamaged] if [Salvage] may do better.
func Copy(ctx context.Context, from, to string) error {
	source, err := findSource(ctx, from)
	if err != nil {
		return err
	}
	reader := source.connect(1)
	defer reader.Close()
	_, err = reader.ExecContext(ctx, "VACUUM INTO ?", to)
	if code := resultCode(err); code == sqlite3.SQLITE_IOERR || code == sqlite3.SQLITE_CONSTRAINT {
		return fmt.Errorf("%w, or the disk is: %w", ErrDamaged, err)
	}
	return asDamage(err)
}
