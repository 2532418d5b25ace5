package storage

import (
	"context"
	"database/sql"

	"github.com/google/uuid"

	"examtrack/exam"
)

const undelivered = " FROM sessions WHERE version > delivered AND +state != 'recording'"

// Outgoing is a finished session whose latest version the centre does not have.
type Outgoing struct {
	ID      uuid.UUID
	Version int
	Known   bool // the centre has an earlier version, with the points and raw bytes
}

// Join notes which centre, and which credentials, the outbox is for. For new
// ones everything is sent again: the centre may be a new or a restored one.
func (db *DB) Join(ctx context.Context, id string) error {
	return db.write(ctx, func(tx *sql.Tx) error {
		changed, err := rowsChanged(tx.ExecContext(ctx, "INSERT INTO joined VALUES (1, ?1) ON CONFLICT DO UPDATE SET id = ?1 WHERE id != ?1", id))
		if err != nil || changed == 0 {
			return err
		}
		_, err = tx.ExecContext(ctx, `UPDATE sessions SET delivered = 0, refused = 0 WHERE delivered OR refused;
			UPDATE seals SET sent = 0 WHERE session IS NULL`)
		return err
	})
}

// Outbox returns the oldest sessions that wait to be sent.
func (db *DB) Outbox(ctx context.Context, limit int) ([]Outgoing, error) {
	return list(ctx, db.readers, func(row scanner) (o Outgoing, err error) {
		err = row.Scan(&o.ID, &o.Version, &o.Known)
		return o, err
	}, "SELECT id, version, delivered > 0"+undelivered+" AND version > refused ORDER BY key LIMIT ?", limit)
}

// Backlog counts the sessions that wait to be sent, and those that the centre refused.
func (db *DB) Backlog(ctx context.Context) (waiting, refused int, err error) {
	err = db.readers.QueryRowContext(ctx,
		"SELECT count(*) FILTER (WHERE version > refused), count(*) FILTER (WHERE version <= refused)"+undelivered).Scan(&waiting, &refused)
	return waiting, refused, err
}

// MarkSent notes the centre's answer to a version of a session.
func (db *DB) MarkSent(ctx context.Context, o Outgoing, accepted bool) error {
	column := "refused"
	if accepted {
		column = "delivered"
	}
	_, err := db.exec(ctx, "UPDATE sessions SET "+column+" = ? WHERE id = ?", o.Version, o.ID)
	return err
}

// UnsentRemovals returns the seals of removals that wait to be sent.
func (db *DB) UnsentRemovals(ctx context.Context) ([]exam.Seal, error) {
	return db.removals(ctx, " AND NOT sent")
}

// MarkRemovalSent notes that the centre has answered the seal of a removal.
func (db *DB) MarkRemovalSent(ctx context.Context, l exam.Link) error {
	_, err := db.exec(ctx, "UPDATE seals SET sent = 1 WHERE signer = ? AND sequence = ?", l.Signer, l.Sequence)
	return err
}
