package storage

import (
	"cmp"
	"context"
	"database/sql"

	"github.com/google/uuid"

	"examtrack/exam"
)

// Twins returns the sessions that were signed under an ID. There is more than one only if
// a restored car has ended that exam a second time.
func (db *DB) Twins(ctx context.Context, signedID uuid.UUID) ([]uuid.UUID, error) {
	return list(ctx, db.readers, scanValue[uuid.UUID],
		"SELECT id FROM sessions WHERE id = ?1 UNION SELECT id FROM twins JOIN sessions ON key = session WHERE signed_id = ?1", signedID)
}

// RankTwins gives the ID that the records were signed under to the first of kept, and
// stores each other one under its [exam.Record.Ending]. It deletes the dropped ones, and
// fails with [exam.Unavailable] if one of those has been decided meanwhile.
func (db *DB) RankTwins(ctx context.Context, kept, dropped []exam.Record) error {
	return db.write(ctx, func(tx *sql.Tx) error {
		for _, r := range dropped {
			deleted, err := rowsChanged(tx.ExecContext(ctx, "DELETE FROM sessions WHERE id = ? AND state = 'stopped'", r.Session.ID))
			if err != nil || deleted == 0 {
				return cmp.Or(err, errDecidedMeanwhile)
			}
		}
		for _, r := range kept {
			_, err := tx.ExecContext(ctx, "REPLACE INTO twins SELECT key, ?3 FROM sessions WHERE id = ?1; UPDATE sessions SET id = ?2 WHERE id = ?1",
				r.Session.ID, r.Ending(), r.SignedID())
			if err != nil {
				return err
			}
		}
		_, err := tx.ExecContext(ctx, "DELETE FROM twins WHERE session = (SELECT key FROM sessions WHERE id = ?1); UPDATE sessions SET id = ?2 WHERE id = ?1",
			kept[0].Ending(), kept[0].SignedID())
		return err
	})
}
