package storage

import (
	"context"
	"database/sql"
	"time"

	"github.com/google/uuid"

	"examtrack/exam"
)

func insertEvents(ctx context.Context, tx *sql.Tx, key int64, start int, events []exam.Event) error {
	for i, e := range events {
		_, err := tx.ExecContext(ctx, "INSERT OR IGNORE INTO events VALUES (?, ?, ?, ?, ?, ?, ?)",
			key, start+i, e.Kind, millis(e.At), e.Duration.Milliseconds(), e.Count, e.Detail)
		if err != nil {
			return err
		}
	}
	return nil
}

// Events returns a session's events in order.
func (db *DB) Events(ctx context.Context, id uuid.UUID) ([]exam.Event, error) {
	return list(ctx, db.readers, func(row scanner) (e exam.Event, err error) {
		err = row.Scan(&e.Kind, timeAt{&e.At}, &e.Duration, &e.Count, &e.Detail)
		e.Duration *= time.Millisecond
		return e, err
	}, "SELECT kind, at_ms, duration_ms, count, detail FROM events WHERE session = "+keyOf+" ORDER BY seq", id)
}
