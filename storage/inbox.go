package storage

import (
	"bytes"
	"cmp"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"slices"

	"examtrack/exam"
)

// ErrNeedsTrack means that a record came without the points of a session that is not stored.
var ErrNeedsTrack = errors.New("the centre does not have the session's track")

// Delivery is a car's session, verified.
type Delivery struct {
	exam.Record
	Links  []exam.Link // of its revisions' seals, and then of its rivals'
	Prints []int64
	// Batches gives the points and raw bytes. It is nil if the car left them out.
	Batches func(store func(*exam.Batch) error) error
}

// Receive stores what is new in a delivery, whole or not at all. It fails with an
// [exam.Conflict] if the delivery contradicts what is stored, and with
// [ErrNeedsTrack] if it is the session's first and has no Batches.
// It suits a caller that cannot read seals; examtrack itself can, and uses [DB.Merge].
func (db *DB) Receive(ctx context.Context, d Delivery) error {
	return db.write(ctx, func(tx *sql.Tx) error {
		signatures, signaturesErr := list(ctx, tx, scanValue[[]byte],
			"SELECT signature FROM sessions LEFT JOIN summaries ON session = key WHERE id = ?", d.Session.ID)
		stored, storedErr := findRevisions(ctx, tx, d.Session.ID)
		if err := cmp.Or(signaturesErr, storedErr); err != nil {
			return err
		}
		if len(signatures) > 0 && !bytes.Equal(signatures[0], d.Summary.Signature) {
			return exam.Errorf(exam.Conflict, "differs", "another session with this ID is stored")
		}
		for i := range min(len(stored), len(d.Revisions)) {
			if !bytes.Equal(stored[i].Seal, d.Revisions[i].Seal) {
				return exam.Errorf(exam.Conflict, "differs", "another seal is stored for revision %d", d.Revisions[i].Number)
			}
		}
		if len(d.Revisions) < len(stored) {
			return nil // an earlier version has come again
		}
		return db.merge(ctx, tx, d)
	})
}

// Merge is [DB.Receive] for a caller that has held the delivery against the stored session, and put
// all the seals of both in it. Its revisions and rivals take the place of the stored ones, and so do its
// marks once it has a revision, and its candidate if it has been moved since. It also fails with [ErrNeedsTrack] if it could give a rebuilt session its raw bytes back.
func (db *DB) Merge(ctx context.Context, d Delivery) error {
	write := db.write
	if d.Batches == nil {
		write = db.writeOneExam // it only adds to an exam that is stored
	}
	return write(ctx, func(tx *sql.Tx) error { return db.merge(ctx, tx, d) })
}

func (db *DB) merge(ctx context.Context, tx *sql.Tx, d Delivery) error {
	if err := db.readopt(ctx, tx, d); err != nil {
		return err
	}
	if err := db.mergeTrack(ctx, tx, d); err != nil {
		return err
	}
	if err := mergeMarks(ctx, tx, d); err != nil {
		return err
	}
	// An earlier refusal of this session is no longer listed. The audit log keeps it, and its file stays.
	_, err := tx.ExecContext(ctx, "DELETE FROM refusals WHERE session = ? AND vehicle = ?", d.Session.ID, d.Session.Vehicle)
	if err != nil {
		return err
	}
	return mergeDecisions(ctx, tx, d)
}

// mergeTrack stores a session that is new, moves one that its car has moved, or completes a rebuilt one.
func (db *DB) mergeTrack(ctx context.Context, tx *sql.Tx, d Delivery) error {
	id := d.Session.ID
	stored, err := findSession(ctx, tx, id)
	summary, summaryErr := findSummary(ctx, tx, id)
	isNew := exam.CodeOf(err) == exam.NotFound
	switch {
	case !isNew && cmp.Or(err, summaryErr) != nil:
		return cmp.Or(err, summaryErr)
	case !isNew && d.isMoveOf(summary):
		return move(ctx, tx, d.Record)
	case !isNew && !completes(d, stored, summary):
		return nil
	case d.Batches == nil:
		return ErrNeedsTrack
	case isNew:
		_, err = insertSession(ctx, tx, d.Session)
	default:
		_, err = tx.ExecContext(ctx, fmt.Sprintf(`DELETE FROM points WHERE session = %[1]s; DELETE FROM summaries WHERE session = %[1]s;
			DELETE FROM rebuilt WHERE session = %[1]s; UPDATE sessions SET state = 'recording', points = 0 WHERE id = ?1`,
			"(SELECT key FROM sessions WHERE id = ?1)"), id)
	}
	if err != nil {
		return err
	}
	return db.storeTrack(ctx, tx, d)
}

// completes reports whether the delivery has raw bytes or points that the stored session has lost.
func completes(d Delivery, stored exam.Session, summary *exam.Summary) bool {
	return summary != nil && summary.Rebuilt && (!d.Summary.Rebuilt || stored.Points == 0 && d.Batches != nil)
}

func (db *DB) storeTrack(ctx context.Context, tx *sql.Tx, d Delivery) error {
	store := func(b *exam.Batch) error {
		b.Session = d.Session.ID
		_, err := db.appendBatch(ctx, tx, b)
		return err
	}
	if err := d.Batches(store); err != nil {
		return err
	}
	if err := store(&exam.Batch{Events: d.Events, StoppedAt: *d.Session.StoppedAt}); err != nil {
		return err
	}
	if err := insertSummary(ctx, tx, d.Session.ID, d.Summary, d.Prints); err != nil {
		return err
	}
	return remarkReplays(ctx, tx, d)
}

func mergeMarks(ctx context.Context, tx *sql.Tx, d Delivery) error {
	id := d.Session.ID
	stored, err := findMarks(ctx, tx, id)
	if err != nil || slices.EqualFunc(stored, d.Marks, sameMark) {
		return err
	}
	if len(d.Revisions) > 0 {
		if _, err := tx.ExecContext(ctx, "DELETE FROM marks WHERE session = "+keyOf, id); err != nil {
			return err
		}
	}
	for i, m := range d.Marks {
		if err := insertMark(ctx, tx, id, i, m); err != nil {
			return err
		}
	}
	return nil
}

// ReceiveRemoval stores a car's seal of a removal, and the links that it stands in for.
// It fails with an [exam.Conflict] if any of them forks the car's chain.
func (db *DB) ReceiveRemoval(ctx context.Context, seal exam.Seal, removed []exam.Link) error {
	return db.write(ctx, func(tx *sql.Tx) error {
		for _, l := range removed {
			if err := insertLink(ctx, tx, l); err != nil {
				return err
			}
		}
		return insertSeal(ctx, tx, nil, nil, seal)
	})
}
