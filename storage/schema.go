package storage

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io/fs"
	"os"

	sqlite3 "modernc.org/sqlite/lib"

	"examtrack/migrations"
)

// Why [Open] can refuse a file.
var (
	ErrNewer   = errors.New("the database is from a newer release of examtrack; upgrade to open it")
	ErrDamaged = errors.New("the database is damaged")
)

const (
	applicationID = 0x45584D54 // "EXMT"
	// checkWholeUpTo bounds the check of every page, so that start-up does not grow with the archive.
	checkWholeUpTo = 2 << 20
	// DamageSuffix ends the name of the note that a failed write leaves beside
	// the database, for the next [Open] to find.
	DamageSuffix = "-damaged"
)

// inspect looks at an existing database without changing it.
func inspect(ctx context.Context, path string) error {
	// SQLite would take either of these for a new database, and overwrite the log.
	file, err := os.Stat(path)
	if log, logErr := os.Stat(path + "-wal"); err == nil && file.Size() == 0 || err != nil && logErr == nil && log.Size() > 0 {
		return fmt.Errorf("%w: its file is empty or missing", ErrDamaged)
	}
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	probe := connect(path, 1, "mode=ro")
	defer probe.Close()

	err = checkOwner(ctx, probe)
	if err == nil {
		err = checkPages(ctx, probe, path)
	}
	if resultCode(err) == sqlite3.SQLITE_READONLY {
		return nil // a crash left a journal, which only a writer can roll back
	}
	return asDamage(err)
}

// asDamage makes SQLite's reports of a damaged file [ErrDamaged], and leaves other errors as they are.
func asDamage(err error) error {
	if code := resultCode(err); code == sqlite3.SQLITE_CORRUPT || code == sqlite3.SQLITE_NOTADB {
		return fmt.Errorf("%w: %w", ErrDamaged, err)
	}
	return err
}

func checkOwner(ctx context.Context, probe *sql.DB) error {
	var version, application, tables int
	err := probe.QueryRowContext(ctx, `SELECT user_version, application_id, (SELECT count(*) FROM sqlite_schema)
		FROM pragma_user_version, pragma_application_id`).Scan(&version, &application, &tables)
	switch known := len(migrations.All()); {
	case err != nil:
		return err
	case version > known:
		return fmt.Errorf("%w (its schema is version %d, and this release knows %d)", ErrNewer, version, known)
	case application != applicationID && tables > 0:
		return errors.New("the database belongs to another program")
	}
	return nil
}

func checkPages(ctx context.Context, probe *sql.DB, path string) error {
	if _, err := os.Stat(path + DamageSuffix); err == nil {
		return fmt.Errorf("%w: an earlier write found it so", ErrDamaged)
	}
	if info, err := os.Stat(path); err == nil && info.Size() <= checkWholeUpTo {
		verdict, err := scanValue[string](probe.QueryRowContext(ctx, "PRAGMA quick_check(1)"))
		if err == nil && verdict != "ok" {
			return fmt.Errorf("%w: %s", ErrDamaged, verdict)
		}
		return err
	}

	return checkTableEnds(ctx, probe)
}

// checkTableEnds reads the newest rows of every table, because the next exam is written there.
func checkTableEnds(ctx context.Context, probe *sql.DB) error {
	ends, err := list(ctx, probe, scanValue[string], `SELECT format('"%w" ORDER BY %s', t.name, iif(NOT t.wr, 'rowid DESC',
			(SELECT group_concat(format('"%w" DESC', c.name) ORDER BY c.pk) FROM pragma_table_info(t.name) c WHERE c.pk)))
		FROM pragma_table_list t WHERE t.schema = 'main' AND t.type = 'table'`)
	if err != nil {
		return err
	}
	for _, end := range ends {
		if _, err := list(ctx, probe, scanValue[int], "SELECT 1 FROM "+end+" LIMIT 100"); err != nil {
			return err
		}
	}
	return nil
}

// NoteDamage has the next [Open] fail with [ErrDamaged], if err came from a damaged page. A write does
// that by itself. A caller does it for a read that a new exam cannot do without.
func (db *DB) NoteDamage(err error) {
	if errors.Is(asDamage(err), ErrDamaged) {
		_ = os.WriteFile(db.path+DamageSuffix, nil, 0o600) // the failure is reported either way
	}
}

func (db *DB) migrate(ctx context.Context) error {
	scripts := migrations.All()
	version, err := scanValue[int](db.writer.QueryRowContext(ctx, "PRAGMA user_version"))
	if err != nil || version == len(scripts) {
		return err // and no write, so that a locked database still opens
	}
	return db.write(ctx, func(tx *sql.Tx) error {
		// Another process may have done it since.
		version, err := scanValue[int](tx.QueryRowContext(ctx, "PRAGMA user_version"))
		if err != nil || version >= len(scripts) {
			return err
		}
		for i, script := range scripts[version:] {
			if _, err := tx.ExecContext(ctx, script); err != nil {
				return fmt.Errorf("migration %d: %w", version+i+1, err)
			}
		}
		_, err = tx.ExecContext(ctx, fmt.Sprintf("PRAGMA application_id = %d; PRAGMA user_version = %d", applicationID, len(scripts)))
		return err
	})
}
