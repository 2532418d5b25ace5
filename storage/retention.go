package storage

import (
	"context"
	"database/sql"
	"time"

	"examtrack/exam"
	"examtrack/nmea"
)

// holdingPage is how many sessions are read at once in the search for expired ones.
const holdingPage = 200

// Expired is [DB.ExpiredBy] for a rule that goes by an exam's date alone, which may be wrong.
func (db *DB) Expired(ctx context.Context, cutoff time.Time, limit int, onlyDelivered bool) ([]exam.Session, error) {
	return db.ExpiredBy(ctx, exam.Retention{Cutoff: cutoff, KeepUndelivered: onlyDelivered}, limit)
}

// ExpiredBy returns up to limit sessions, oldest first, that the rule lets go.
// How long they have been held is as of the last [DB.SetAge].
func (db *DB) ExpiredBy(ctx context.Context, rule exam.Retention, limit int) ([]exam.Session, error) {
	expired := []exam.Session{}
	err := db.eachHolding(ctx, rule.Cutoff, func(h exam.Holding) (more bool) {
		if len(expired) != limit && rule.Expired(h) {
			expired = append(expired, h.Session)
		}
		return len(expired) != limit
	})
	return expired, err
}

// eachHolding visits the sessions that started before the cutoff, oldest first, until visit has had enough.
func (db *DB) eachHolding(ctx context.Context, cutoff time.Time, visit func(exam.Holding) (more bool)) error {
	first, last, err := db.keyRange(ctx, exam.Filter{To: cutoff})
	if err != nil {
		return err
	}
	for {
		var key int64
		page, err := list(ctx, db.readers, func(row scanner) (h exam.Holding, err error) {
			var heldMS sql.NullInt64
			h.Session, err = scanSessionAnd(row, &key, &h.Settled, &h.Delivered, &heldMS)
			if heldMS.Valid {
				h.Held = nmea.Some(time.Duration(heldMS.Int64) * time.Millisecond)
			}
			return h, err
		}, "SELECT "+sessionColumns+`, key, NOT unsettled, delivered >= version,
				(SELECT coalesce((SELECT counted_ms FROM age) - age_ms, 0) FROM holdings WHERE session = key)
			FROM sessions WHERE key BETWEEN ? AND ? AND started_ms < ? ORDER BY key LIMIT ?`, first, last, cutoff.UnixMilli(), holdingPage)
		if err != nil || len(page) == 0 {
			return err
		}
		for _, h := range page {
			if !visit(h) {
				return nil
			}
		}
		first = key + 1
	}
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
			if err != nil {
				return err
			}
			entry.Session = s.ID.String()
			if err := insertAudit(ctx, tx, entry); err != nil {
				return err
			}
		}
		return insertSeal(ctx, tx, nil, nil, seal)
	})
}
