package storage

import (
	"context"
	"database/sql"
	"time"

	"github.com/google/uuid"

	"examtrack/exam"
)

// insertEvents also enters a start, move or stop in the audit log: in the car at once, and at the centre when the session arrives.
func insertEvents(ctx context.Context, tx *sql.Tx, key int64, b *exam.Batch, audit auditor) error {
	for i, e := range b.Events {
		added, err := rowsChanged(tx.ExecContext(ctx, "INSERT OR IGNORE INTO events VALUES (?, ?, ?, ?, ?, ?, ?)",
			key, b.EventStart+i, e.Kind, millis(e.At), e.Duration.Milliseconds(), e.Count, e.Detail))
		if entry, audited := e.Audit(b.Session); added > 0 && audited {
			err = audit(ctx, tx, entry)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// Events returns a session's events in order.
func (db *DB) Events(ctx context.Context, id uuid.UUID) ([]exam.Event, error) {
	return findEvents(ctx, db.readers, id)
}

func findEvents(ctx context.Context, q querier, id uuid.UUID) ([]exam.Event, error) {
	return list(ctx, q, func(row scanner) (e exam.Event, err error) {
		err = row.Scan(&e.Kind, timeAt{&e.At}, &e.Duration, &e.Count, &e.Detail)
		e.Duration *= time.Millisecond
		return e, err
	}, "SELECT kind, at_ms, duration_ms, count, detail FROM events WHERE session = "+keyOf+" ORDER BY seq", id)
}
