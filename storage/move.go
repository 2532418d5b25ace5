package storage

import (
	"cmp"
	"context"
	"database/sql"
	"encoding/json"

	"examtrack/exam"
	"examtrack/internal/clock"
)

// Move gives a stopped session the record's candidate and attempt, with the events and the signed summary
// that tell of it. It fails with [exam.NotFound], or as [exam.Session.CheckUndecided] does.
func (db *DB) Move(ctx context.Context, moved exam.Record) error {
	return db.write(ctx, func(tx *sql.Tx) error {
		if err := clock.Overdue(ctx); err != nil {
			return err
		}
		return move(ctx, tx, moved)
	})
}

func move(ctx context.Context, tx *sql.Tx, moved exam.Record) error {
	id, summary := moved.Session.ID, moved.Summary
	s, err := findSession(ctx, tx, id)
	if err := cmp.Or(err, s.CheckUndecided()); err != nil {
		return err
	}
	report, err := json.Marshal(summary.Report)
	if err != nil {
		return err
	}
	key, err := scanValue[int64](tx.QueryRowContext(ctx, `UPDATE sessions SET version = version + 1,
		findings = ? + (SELECT remark NOT NULL FROM summaries WHERE session = key) WHERE id = ? RETURNING key`, len(summary.Report.Findings), id))
	if err != nil {
		return err
	}
	_, err = tx.ExecContext(ctx, "UPDATE summaries SET report = ?2, signature = ?3 WHERE session = ?1; REPLACE INTO signed_marks VALUES (?1, ?4, ?5)",
		key, string(report), summary.Signature, summary.MarkCount, summary.MarksSHA256)
	if err != nil {
		return err
	}
	if err := setCandidate(ctx, tx, key, moved.Session.Candidate, moved.Session.Attempt); err != nil {
		return err
	}
	return insertEvents(ctx, tx, key, &exam.Batch{Session: id, Events: moved.Events}, insertAudit) // it passes over those that are stored
}

func setCandidate(ctx context.Context, tx *sql.Tx, key int64, c exam.Candidate, attempt int) error {
	_, err := tx.ExecContext(ctx, "UPDATE sessions SET candidate_id = ?, id_type = ?, serial = ?, name = ?, attempt = ? WHERE key = ?",
		c.CandidateID, c.IDType, c.Serial, c.Name, attempt, key)
	return err
}

// isMoveOf reports whether a delivery has been moved more often than the stored session.
func (d Delivery) isMoveOf(stored *exam.Summary) bool {
	return stored != nil && len(d.Summary.Report.FindingsOf(exam.CandidateChanged)) > len(stored.Report.FindingsOf(exam.CandidateChanged))
}
