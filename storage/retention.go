package storage

import (
	"context"
	"database/sql"
	"time"

	"github.com/google/uuid"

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

// Remove deletes sessions with all that belongs to them, overwriting it in the file, and stores
// the seal that says so. It then calls [DB.FinishRemovals] for their audit entries.
func (db *DB) Remove(ctx context.Context, sessions []exam.Session, seal exam.Seal, entry exam.AuditEntry) error {
	err := db.writeOneExam(ctx, func(tx *sql.Tx) error {
		for _, s := range sessions {
			// A roster of a later day is for another attempt.
			_, err := tx.ExecContext(ctx, `INSERT OR IGNORE INTO expired_seals SELECT signer, sequence FROM seals WHERE session = (SELECT key FROM sessions WHERE id = ?1);
				REPLACE INTO expired_sessions VALUES (?1, ?5, ?6, ?7, ?8, 0);
				DELETE FROM sessions WHERE id = ?1;
				DELETE FROM roster WHERE candidate_id = ?2 AND serial = ?3 AND unixepoch(day) <= ?4`,
				s.ID, s.CandidateID, s.Serial, s.StartedAt.Add(14*time.Hour).Unix(), entry.At.UnixMilli(), entry.Actor, entry.Action, entry.Masked().Detail)
			if err != nil {
				return err
			}
		}
		return insertSeal(ctx, tx, nil, nil, seal)
	})
	if err == nil {
		_ = db.FinishRemovals(ctx) // they are removed either way, and the next call finishes it
	}
	return err
}

// FinishRemovals enters removed sessions in the audit log, once they have also left the write-ahead log
// and the pages that it replaces. While a reader holds that up, it leaves them for a later call.
func (db *DB) FinishRemovals(ctx context.Context) error {
	due, err := list(ctx, db.readers, scanValue[string], "SELECT id FROM expired_sessions WHERE NOT audited")
	if err != nil || len(due) == 0 {
		return err
	}
	emptied, err := db.emptyLog(ctx)
	if err != nil || !emptied {
		return err
	}
	const which = " WHERE NOT audited AND id IN (SELECT value FROM json_each(?1))"
	_, err = db.exec(ctx, "INSERT INTO audit SELECT NULL, at_ms, actor, action, id, detail FROM expired_sessions"+which+
		" ORDER BY rowid; UPDATE expired_sessions SET audited = 1"+which, jsonArray(due))
	return err
}

// HasExpired reports whether retention has removed an exam: each of its seals, or if it has none, the session.
func (db *DB) HasExpired(ctx context.Context, id uuid.UUID, links []exam.Link) (bool, error) {
	if len(links) == 0 {
		return scanValue[bool](db.readers.QueryRowContext(ctx, "SELECT count(*) FROM expired_sessions WHERE id = ?", id))
	}
	for _, l := range links {
		expired, err := scanValue[bool](db.readers.QueryRowContext(ctx, `SELECT count(*) FROM expired_seals JOIN links USING (signer, sequence)
			WHERE signer = ? AND sequence = ? AND sha256 = ?`, l.Signer, l.Sequence, l.SHA256))
		if err != nil || !expired {
			return false, err
		}
	}
	return true, nil
}

// NoteExpired notes seals that this archive's own retention removed before its database was lost.
func (db *DB) NoteExpired(ctx context.Context, links []exam.Link) error {
	return db.write(ctx, func(tx *sql.Tx) error {
		for _, l := range links {
			if _, err := tx.ExecContext(ctx, "INSERT OR IGNORE INTO expired_seals VALUES (?, ?)", l.Signer, l.Sequence); err != nil {
				return err
			}
		}
		return nil
	})
}
