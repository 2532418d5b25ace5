package storage

import (
	"context"
	"database/sql"

	"examtrack/exam"
)

// Import stores a finished session in one step, so that no recorder ever takes
// it for a running one. If the same track is there already, it returns that session, and added is false.
func (db *DB) Import(ctx context.Context, s exam.Session, whole *exam.Batch, entry exam.AuditEntry) (stored exam.Session, added bool, err error) {
	err = db.write(ctx, func(tx *sql.Tx) error {
		same, err := list(ctx, tx, scanSession, "SELECT "+sessionColumns+` FROM sessions WHERE origin = 'import'
			AND candidate_id = ? AND serial = ? AND +vehicle = ? AND started_ms = ? AND stopped_ms = ? AND points = ?`,
			s.CandidateID, s.Serial, s.Vehicle, millis(s.StartedAt), millis(whole.StoppedAt), len(whole.Points))
		if added = len(same) == 0; err != nil || !added {
			stored = append(same, exam.Session{})[0]
			return err
		}
		if stored, err = insertSession(ctx, tx, s); err != nil {
			return err
		}
		if err := insertAudit(ctx, tx, entry); err != nil {
			return err
		}
		_, err = db.appendBatch(ctx, tx, whole)
		return err
	})
	return stored, added, err
}
