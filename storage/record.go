package storage

import (
	"cmp"
	"context"
	"database/sql"
	"errors"

	"github.com/google/uuid"

	"examtrack/exam"
)

// ErrNoSummary means that a session still records, or has only just stopped.
var ErrNoSummary = errors.New("the session has no summary yet")

// Record returns a finished session as it stood at one moment. It fails with [exam.NotFound] for an
// unknown ID. With [ErrNoSummary] it still returns the rest of the record.
func (db *DB) Record(ctx context.Context, id uuid.UUID) (r exam.Record, err error) {
	err = transact(ctx, db.readers, func(tx *sql.Tx) error {
		var sessionErr, eventsErr, marksErr, revisionsErr, rivalsErr error
		r.Session, sessionErr = findSession(ctx, tx, id)
		r.Events, eventsErr = findEvents(ctx, tx, id)
		r.Marks, marksErr = findMarks(ctx, tx, id)
		r.Revisions, revisionsErr = findRevisions(ctx, tx, id)
		r.Rivals, rivalsErr = findRivals(ctx, tx, id)
		summary, summaryErr := findSummary(ctx, tx, id)
		if err := cmp.Or(sessionErr, eventsErr, marksErr, revisionsErr, rivalsErr, summaryErr); err != nil {
			return err
		}
		if summary == nil || r.Session.StoppedAt == nil {
			return ErrNoSummary
		}
		r.Summary = *summary
		return nil
	})
	return r, err
}
