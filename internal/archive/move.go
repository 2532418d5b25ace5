package archive

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/google/uuid"

	"examtrack/exam"
	"examtrack/internal/archive/seal"
	"examtrack/storage"
)

// Move gives a stopped session to another candidate, and signs its stop again with the finding that says so.
// It fails with [exam.NotFound], as [exam.Session.CheckUndecided] does, and with an [exam.Conflict] if the session has been edited.
func (a *Archive) Move(ctx context.Context, id uuid.UUID, to exam.Candidate, actor string, at time.Time) (exam.Session, error) {
	if s, err := a.Undecided(ctx, id); err != nil {
		return s, err
	}
	unlock, err := a.lock()
	if err != nil {
		return exam.Session{}, exam.Errorf(exam.Unavailable, "storage", "the archive cannot be locked: %v", err)
	}
	defer unlock()
	record, err := a.sealed(ctx, id)
	if err != nil {
		return record.Session, err
	}
	if len(seal.Compare(record, a.OwnKeys())) > 0 { // a new signature would vouch for the edit
		return record.Session, exam.Errorf(exam.Conflict, "seal_differs", "the session no longer matches what was signed at its stop, so it cannot be moved")
	}
	attempt, err := a.AttemptAfterMove(ctx, record.Session, to)
	if err != nil {
		return record.Session, err
	}
	event := exam.Moved(record.Session.Candidate, to, actor, at)
	record.Session.Candidate, record.Session.Attempt = to, attempt
	record.Events = append(record.Events, event)
	record.Summary.Report.AddEvents([]exam.Event{event})
	record.Summary = a.Key.SignStop(record)
	if err := a.DB.Move(ctx, record); err != nil {
		return exam.Session{}, err
	}
	// A twin is stored under its ending, and that has changed.
	if twins, _ := a.DB.Twins(ctx, record.SignedID()); len(twins) > 1 {
		if err := a.rankTwins(ctx, record.SignedID()); err != nil {
			return exam.Session{}, err
		}
	}
	return a.DB.Session(ctx, a.StoredAs(ctx, record.SignedID(), record.Ending()))
}

// Undecided returns a session, and fails as [exam.Session.CheckUndecided] does, also if only its seals on disk show the decision.
func (a *Archive) Undecided(ctx context.Context, id uuid.UUID) (exam.Session, error) {
	s, err := a.caughtUp(ctx, id)
	return s, cmp.Or(err, s.CheckUndecided())
}

// AttemptAfterMove keeps the session's number if only the name or the type of ID is put right.
func (a *Archive) AttemptAfterMove(ctx context.Context, s exam.Session, to exam.Candidate) (int, error) {
	if s.CandidateID == to.CandidateID && s.Serial == to.Serial {
		return s.Attempt, nil
	}
	s.Candidate = to
	return a.DB.AttemptFor(ctx, s)
}

func movesOf(r exam.Record) []exam.Finding { return r.Summary.Report.FindingsOf(exam.CandidateChanged) }

// hasMovesOf reports whether r knows of every move that the other does.
func hasMovesOf(r, other exam.Record) bool {
	own := movesOf(r)
	return !slices.ContainsFunc(movesOf(other), func(move exam.Finding) bool { return !slices.Contains(own, move) })
}

// isLaterMove reports whether later is the same stop as earlier, and has only been moved since.
func isLaterMove(later, earlier exam.Record) bool {
	a, b := later.Summary, earlier.Summary
	sameStop := a.TrackSHA256 == b.TrackSHA256 && a.RawSHA256 == b.RawSHA256 && later.Session.Vehicle == earlier.Session.Vehicle &&
		later.Session.StartedAt.Equal(earlier.Session.StartedAt) && later.Session.StoppedAt.Equal(*earlier.Session.StoppedAt)
	return sameStop && !isSealed(earlier) && len(movesOf(later)) > len(movesOf(earlier)) && hasMovesOf(later, earlier)
}

// signMoveAgain lets a record that is rebuilt from its seals take the place of this archive's own earlier state of it, which has the raw bytes.
// The signature that was made at the move is lost, and the seals vouch for the same facts. It signs nothing that they do not.
func (a *Archive) signMoveAgain(twins []exam.Record, d *storage.Delivery) {
	own := a.OwnKeys()
	if !d.Summary.Rebuilt || len(twins) != 1 || !isLaterMove(d.Record, twins[0]) || !seal.StopHolds(own, twins[0]) {
		return
	}
	isDoubtful := func(r exam.Revision) bool {
		st, err := seal.Open(r.Seal)
		return err != nil || st.Unconfirmed || !slices.Contains(own, st.Signer)
	}
	if slices.ContainsFunc(slices.Concat(d.Revisions, d.Rivals), isDoubtful) {
		return
	}
	d.Summary.Rebuilt = false
	d.Summary = a.Key.SignStop(exam.Record{Session: d.Session, Summary: d.Summary}) // the seals cover the marks
}

// placeMoved finds the stored record that a delivery is a later or an earlier state of. An earlier one then brings only its marks.
func placeMoved(twins []exam.Record, d *storage.Delivery) (stored exam.Record, found bool) {
	for _, stored := range twins {
		switch {
		case isLaterMove(d.Record, stored) && !d.Summary.Rebuilt: // which has no signature to take the stored one's place
			d.Session.ID, d.Summary.SignedID = stored.Session.ID, stored.Summary.SignedID
			return stored, true
		case isLaterMove(stored, d.Record) && !stored.Summary.Rebuilt:
			d.Session, d.Summary, d.Events = stored.Session, stored.Summary, stored.Events
			return stored, true
		}
	}
	return stored, false
}
