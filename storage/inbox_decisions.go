package storage

import (
	"bytes"
	"cmp"
	"context"
	"database/sql"
	"slices"

	"github.com/google/uuid"

	"examtrack/exam"
)

var errDecidedMeanwhile error = exam.Errorf(exam.Unavailable, "changed", "the session has got another decision meanwhile")

// mergeDecisions makes the delivery's revisions and rivals the session's.
func mergeDecisions(ctx context.Context, tx *sql.Tx, d Delivery) error {
	id := d.Session.ID
	stored, storedErr := findRevisions(ctx, tx, id)
	rivals, rivalsErr := findRivals(ctx, tx, id)
	s, sessionErr := findSession(ctx, tx, id)
	if err := cmp.Or(storedErr, rivalsErr, sessionErr); err != nil {
		return err
	}
	if slices.ContainsFunc(slices.Concat(stored, rivals), func(r exam.Revision) bool { return !d.holds(r) }) {
		return errDecidedMeanwhile
	}
	same := 0
	for same < min(len(stored), len(d.Revisions)) && bytes.Equal(stored[same].Seal, d.Revisions[same].Seal) {
		same++
	}
	changed := same < len(d.Revisions) || len(rivals) != len(d.Rivals)
	if !changed && (s.State != exam.Stopped || same == 0) {
		return nil // a session that has just got its raw bytes back is stopped, and goes on to get its state back
	}

	const ofSession = " WHERE session = (SELECT key FROM sessions WHERE id = ?1)"
	_, err := tx.ExecContext(ctx, "DELETE FROM revisions"+ofSession+" AND number > ?2; DELETE FROM rivals"+ofSession+
		"; UPDATE seals SET revision = NULL"+ofSession+" AND revision > ?2", id, same)
	if err != nil {
		return err
	}
	for i, r := range d.Rivals {
		if err := insertRival(ctx, tx, id, r, d.Links[len(d.Revisions)+i]); err != nil {
			return err
		}
	}
	return applyRevisions(ctx, tx, d, same)
}

func (d Delivery) holds(r exam.Revision) bool {
	same := func(other exam.Revision) bool { return bytes.Equal(other.Seal, r.Seal) }
	return slices.ContainsFunc(d.Revisions, same) || slices.ContainsFunc(d.Rivals, same)
}

// applyRevisions stores the revisions from that index on, and gives the session the state that they all lead to.
func applyRevisions(ctx context.Context, tx *sql.Tx, d Delivery, from int) error {
	s := d.Session
	s.State, s.Score = exam.Stopped, nil
	for i, r := range d.Revisions {
		if err := r.Check(s); err != nil {
			return err
		}
		if i >= from {
			if err := insertSealedRevision(ctx, tx, s, r, d.Links[i]); err != nil {
				return err
			}
		}
		s = r.Applied(s)
	}
	_, err := tx.ExecContext(ctx, "UPDATE sessions SET state = ?, score = ?, unsettled = 1 WHERE id = ?", s.State, s.Score, s.ID)
	return err
}

func insertSealedRevision(ctx context.Context, tx *sql.Tx, before exam.Session, r exam.Revision, link exam.Link) error {
	if err := insertSeal(ctx, tx, before.ID, r.Number, exam.Seal{Link: link, File: r.Seal}); err != nil {
		return err
	}
	// A path that another revision has is left empty, to be chosen later.
	_, err := tx.ExecContext(ctx, `INSERT INTO revisions SELECT key, ?2, ?3, ?4, ?5, ?6,
			(SELECT nullif(?7, '') WHERE NOT EXISTS (SELECT 1 FROM revisions WHERE path = ?7)) FROM sessions WHERE id = ?1;
		UPDATE seals SET revision = ?2 WHERE signer = ?8 AND sequence = ?9`,
		before.ID, r.Number, r.Score, r.Reason, r.Actor, r.At.UnixMilli(), r.Path, link.Signer, link.Sequence)
	if err != nil {
		return err
	}
	return insertAudit(ctx, tx, r.Audit(before))
}

func insertRival(ctx context.Context, tx *sql.Tx, id uuid.UUID, r exam.Revision, link exam.Link) error {
	if err := insertSeal(ctx, tx, id, nil, exam.Seal{Link: link, File: r.Seal}); err != nil {
		return err
	}
	_, err := tx.ExecContext(ctx, "INSERT INTO rivals VALUES ("+keyOf+", ?, ?, ?, ?, ?, ?, ?, ?)",
		id, link.Signer, link.Sequence, r.Number, r.Score, r.Reason, r.Actor, r.At.UnixMilli(), r.Path)
	return err
}
