package storage

import (
	"context"
	"database/sql"

	"examtrack/exam"
)

// Import stores a finished session in one step, so that no recorder ever takes it for
// a running one. If [exam.SameImport] finds it there already, it returns that session, and added is false.
func (db *DB) Import(ctx context.Context, s exam.Session, whole *exam.Batch, entry exam.AuditEntry) (stored exam.Session, added bool, err error) {
	finished := s
	finished.Origin, finished.StoppedAt, finished.Points = exam.FromImport, &whole.StoppedAt, len(whole.Points)
	err = db.write(ctx, func(tx *sql.Tx) error {
		attempts, err := list(ctx, tx, scanSession,
			"SELECT "+sessionColumns+" FROM sessions WHERE serial = ? AND +candidate_id = ? ORDER BY key", s.Serial, s.CandidateID)
		if err != nil {
			return err
		}
		for _, earlier := range attempts {
			if exam.SameImport(earlier, finished) {
				stored = earlier
				return nil
			}
		}
		added = true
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
