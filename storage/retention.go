package storage

import (
	"context"
	"database/sql"
	"time"

	"examtrack/exam"
)

// Expired returns up to limit settled sessions that started before the cutoff.
// It leaves out those dated before 2000, which never saw a right clock.
func (db *DB) Expired(ctx context.Context, cutoff time.Time, limit int, onlyDelivered bool) ([]exam.Session, error) {
	f := exam.Filter{From: time.Date(2000, time.January, 1, 0, 0, 0, 0, time.UTC), To: cutoff}
	first, last, err := db.keyRange(ctx, f)
	if err != nil {
		return nil, err
	}
	where, args := conditions(f)
	if onlyDelivered {
		where += " AND delivered >= version"
	}
	return list(ctx, db.readers, scanSession, "SELECT "+sessionColumns+" FROM sessions WHERE "+where+
		" AND state != 'recording' AND NOT unsettled AND key BETWEEN ? AND ? ORDER BY key LIMIT ?", append(args, first, last, limit)...)
}

// Remove deletes sessions with all that belongs to them, overwriting it in the
// file, and stores the seal and the audit entries that say so.
func (db *DB) Remove(ctx context.Context, sessions []exam.Session, seal exam.Seal, entry exam.AuditEntry) error {
	return db.write(ctx, func(tx *sql.Tx) error {
		for _, s := range sessions {
			// A roster of a later day is for another attempt.
			_, err := tx.ExecContext(ctx, `DELETE FROM sessions WHERE id = ?1;
				DELETE FROM roster WHERE candidate_id = ?2 AND serial = ?3 AND unixepoch(day) <= ?4`,
				s.ID, s.CandidateID, s.Serial, s.StartedAt.Add(14*time.Hour).Unix())
			if entry.Session = s.ID.String(); err == nil {
				err = insertAudit(ctx, tx, entry)
			}
			if err != nil {
				return err
			}
		}
		return insertSeal(ctx, tx, nil, nil, seal)
	})
}
