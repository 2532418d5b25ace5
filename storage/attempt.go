package storage

import (
	"context"
	"database/sql"

	"examtrack/exam"
)

const attemptColumns = "a.id, a.candidate_id, a.serial, a.vehicle, a.attempt, a.state, a.score, a.started_ms, a.stopped_ms"

// AttemptFor returns the number that a session should have, which is new or has just been given to its candidate.
// A void exam uses no number. For a session that is stored, nor does one with no score that another car drove
// at the same time: nobody drives two, so that one is about to be moved as well.
func (db *DB) AttemptFor(ctx context.Context, s exam.Session) (int, error) {
	return attemptFor(ctx, db.readers, s)
}

// attemptFor also counts, because two cars that could not reach the centre may have used one number.
func attemptFor(ctx context.Context, q querier, s exam.Session) (int, error) {
	return scanValue[int](q.QueryRowContext(ctx, `SELECT max(coalesce(max(attempt), 0), count(*)) + 1 FROM attempts a
		WHERE candidate_id = ?1 AND +serial = ?2 AND +state != 'void' AND id != ?3 AND NOT EXISTS (
			SELECT 1 FROM sessions this WHERE this.id = ?3 AND a.score IS NULL AND a.vehicle != this.vehicle
			AND a.started_ms <= coalesce(this.stopped_ms, a.started_ms) AND (a.state = 'recording' OR a.stopped_ms >= this.started_ms))`,
		s.CandidateID, s.Serial, s.ID))
}

// Attempts returns a candidate's newest attempts under their serial number, here and elsewhere.
func (db *DB) Attempts(ctx context.Context, c exam.Candidate, limit int) ([]exam.Attempt, error) {
	return list(ctx, db.readers, scanAttempt,
		"SELECT "+attemptColumns+" FROM attempts a WHERE candidate_id = ? AND +serial = ? ORDER BY attempt DESC LIMIT ?", c.CandidateID, c.Serial, limit)
}

func scanAttempt(row scanner) (a exam.Attempt, err error) {
	err = row.Scan(&a.Session, &a.CandidateID, &a.Serial, &a.Vehicle, &a.Number, &a.State, &a.Score, timeAt{&a.StartedAt}, timeAt{&a.StoppedAt})
	return a, err
}

// NoteElsewhere notes, for two days, attempts whose sessions are not stored here. One with no State is forgotten.
func (db *DB) NoteElsewhere(ctx context.Context, attempts []exam.Attempt) error {
	if len(attempts) == 0 {
		return nil
	}
	return db.write(ctx, func(tx *sql.Tx) error {
		for _, a := range attempts {
			_, err := tx.ExecContext(ctx, `DELETE FROM elsewhere WHERE id = ?1;
				INSERT INTO elsewhere SELECT ?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, unixepoch() * 1000
				WHERE ?6 != '' AND NOT EXISTS (SELECT 1 FROM sessions WHERE id = ?1)`,
				a.Session, a.CandidateID, a.Serial, a.Vehicle, a.Number, a.State, a.Score, a.StartedAt.UnixMilli(), millis(a.StoppedAt))
			if err != nil {
				return err
			}
		}
		_, err := tx.ExecContext(ctx, "DELETE FROM elsewhere WHERE abs(unixepoch() * 1000 - told_ms) > ?", 2*dayMS)
		return err
	})
}
