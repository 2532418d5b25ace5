package storage

import (
	"context"
	"database/sql"
	"time"

	"examtrack/exam"
)

// Refusal is a parcel that failed verification.
type Refusal struct {
	Parcel  string    `json:"parcel"` // the name of its file
	At      time.Time `json:"at"`
	Vehicle string    `json:"vehicle"`
	Session string    `json:"session"` // its ID, if that could be read
	Problem string    `json:"problem"`
}

// AddRefusal notes a refused parcel, once.
func (db *DB) AddRefusal(ctx context.Context, r Refusal) error {
	return db.write(ctx, func(tx *sql.Tx) error {
		added, err := rowsChanged(tx.ExecContext(ctx, "INSERT OR IGNORE INTO refusals VALUES (?, ?, ?, ?, ?)",
			r.Parcel, millis(r.At), r.Vehicle, r.Session, r.Problem))
		if added == 0 {
			return err
		}
		return insertAudit(ctx, tx, exam.AuditEntry{At: r.At, Actor: "(centre)", Action: "refuse", Session: r.Session, Detail: r.Vehicle + ": " + r.Problem})
	})
}

// Refusals returns the newest refused parcels.
func (db *DB) Refusals(ctx context.Context, limit int) ([]Refusal, error) {
	return list(ctx, db.readers, func(row scanner) (r Refusal, err error) {
		err = row.Scan(&r.Parcel, timeAt{&r.At}, &r.Vehicle, &r.Session, &r.Problem)
		return r, err
	}, "SELECT * FROM refusals ORDER BY rowid DESC LIMIT ?", limit)
}
