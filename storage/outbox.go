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
// It returns the version of the roster that was last taken from that centre.
func (db *DB) Join(ctx context.Context, id string) (roster string, err error) {
	err = db.write(ctx, func(tx *sql.Tx) error {
		changed, err := rowsChanged(tx.ExecContext(ctx, "INSERT INTO joined (only, id) VALUES (1, ?1) ON CONFLICT DO UPDATE SET id = ?1 WHERE id != ?1", id))
		if changed > 0 {
			_, err = tx.ExecContext(ctx, "UPDATE sessions SET delivered = 0 WHERE delivered; UPDATE seals SET sent = 0 WHERE session IS NULL")
		}
		if err == nil {
			roster, err = scanValue[string](tx.QueryRowContext(ctx, "SELECT roster FROM joined"))
		}
		return err
	})
	return roster, err
}

// TakeRoster replaces the roster with that version of the centre's.
func (db *DB) TakeRoster(ctx context.Context, version string, entries []exam.RosterEntry) error {
	if err := db.SetRoster(ctx, entries); err != nil {
		return err
	}
	_, err := db.exec(ctx, "UPDATE joined SET roster = ?", version)
	return err
}

// RetryRefused puts what the centre refused back in the outbox.
func (db *DB) RetryRefused(ctx context.Context) error {
	_, err := db.exec(ctx, "UPDATE sessions SET refused = 0 WHERE version > delivered AND refused")
	return err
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

// OutgoingSeal is a seal that the centre does not have. Its ID is zero for a removal.
type OutgoingSeal struct {
	Outgoing
	Signer   string
	Sequence int64
}

// UnsentSeals returns the first seals that wait to be sent, chain by chain in the order of signers.
// It leaves out those of sessions that the centre has refused.
func (db *DB) UnsentSeals(ctx context.Context, signers []string, limit int) ([]OutgoingSeal, error) {
	return list(ctx, db.readers, func(row scanner) (o OutgoingSeal, err error) {
		err = row.Scan(&o.Signer, &o.Sequence, &o.ID, &o.Version, &o.Known)
		return o, err
	}, `SELECT signer, sequence, id, coalesce(version, 0), coalesce(delivered > 0, 0)
		FROM seals INDEXED BY seals_unsent LEFT JOIN sessions ON sessions.key = session WHERE NOT sent AND (session IS NULL OR version > refused)
		ORDER BY (SELECT chain.key FROM json_each(?) AS chain WHERE value = signer), signer, sequence LIMIT ?`, jsonArray(signers), limit)
}

// MarkSeals notes which of a signer's seals the centre has, and which it lacks. A session
// with a seal is then delivered if, and only if, the centre has all its seals.
func (db *DB) MarkSeals(ctx context.Context, signer string, held, lacking []int64) error {
	const (
		isHeld    = "signer = ?1 AND sequence IN (SELECT value FROM json_each(?2))"
		isLacking = "signer = ?1 AND sequence IN (SELECT value FROM json_each(?3))"
		isDue     = "unsettled OR EXISTS (SELECT 1 FROM seals WHERE session = sessions.key AND NOT sent)"
	)
	// Version 1 is the session without its seals, so a centre that has one of them has the track.
	_, err := db.exec(ctx, `UPDATE seals SET sent = 1 WHERE `+isHeld+`;
		UPDATE seals SET sent = 0 WHERE `+isLacking+`;
		UPDATE sessions SET delivered = CASE WHEN `+isDue+` THEN max(delivered, 1) ELSE version END
			WHERE version > delivered AND key IN (SELECT session FROM seals WHERE `+isHeld+`);
		UPDATE sessions SET delivered = version - 1
			WHERE delivered >= version AND key IN (SELECT session FROM seals WHERE `+isLacking+`)`,
		signer, jsonArray(held), jsonArray(lacking))
	return err
}

// SendAgain puts sessions back in the outbox, because the centre has lost them.
func (db *DB) SendAgain(ctx context.Context, ids []uuid.UUID) error {
	_, err := db.exec(ctx, "UPDATE sessions SET delivered = version - 1 WHERE delivered >= version AND id IN (SELECT value FROM json_each(?))", jsonArray(ids))
	return err
}
