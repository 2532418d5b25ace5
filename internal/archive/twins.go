package archive

import (
	"cmp"
	"context"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/google/uuid"

	"examtrack/exam"
	"examtrack/internal/archive/seal"
	"examtrack/storage"
)

// A database that was restored, or has lost its log, may hold an exam that is still running. The recorder then ends
// it a second time. Those two records are twins: they were signed under one ID.

// ErrStillRecording means that a session cannot be merged, because it is running here.
var ErrStillRecording = exam.Errorf(exam.Unavailable, "still_recording", "the session is still recording here")

// twinsOf returns every record that was signed under an ID. The caller holds the lock.
func (a *Archive) twinsOf(ctx context.Context, signedID uuid.UUID) (twins []exam.Record, err error) {
	ids, err := a.DB.Twins(ctx, signedID)
	if err != nil {
		return nil, err
	}
	for _, id := range ids {
		record, err := a.sealed(ctx, id)
		if errors.Is(err, storage.ErrNoSummary) {
			return nil, ErrStillRecording
		} else if err != nil {
			return nil, err
		}
		twins = append(twins, record)
	}
	return twins, nil
}

// StoredAs returns the ID of the twin with that ending, which changes as others arrive. With no such twin it is the signed ID.
func (a *Archive) StoredAs(ctx context.Context, signedID, ending uuid.UUID) uuid.UUID {
	if _, err := a.DB.Session(ctx, ending); err == nil {
		return ending
	}
	return signedID
}

// placeAmong gives a delivery the ID under which it is stored, and returns what is stored there so far.
func placeAmong(twins []exam.Record, d *storage.Delivery) (stored exam.Record, err error) {
	signedID, ending := d.SignedID(), d.Ending()
	at := slices.IndexFunc(twins, func(r exam.Record) bool { return r.Ending() == ending })
	if at < 0 {
		if moved, found := placeMoved(twins, d); found {
			return moved, nil
		}
	}
	switch {
	case len(twins) == 0:
		d.Session.ID, d.Summary.SignedID = signedID, uuid.Nil
	case at >= 0 && *seal.FactsOf(twins[at]) == *seal.FactsOf(d.Record):
		stored = twins[at]
		d.Session.ID, d.Summary.SignedID = stored.Session.ID, stored.Summary.SignedID
	case at < 0 && mayBeTwins(twins[0], d.Record):
		d.Session.ID, d.Summary.SignedID = ending, signedID
	default:
		return stored, exam.Errorf(exam.Conflict, "differs", "another session with this ID is stored")
	}
	return stored, nil
}

// mayBeTwins reports whether two records are of one exam, and a restart or a move can explain how they differ.
func mayBeTwins(a, b exam.Record) bool {
	restarted := restarts(a)+restarts(b) > 0 && a.Session.Candidate == b.Session.Candidate
	moved := len(movesOf(a))+len(movesOf(b)) > 0
	return (restarted || moved) && a.Session.Vehicle == b.Session.Vehicle
}

func restarts(r exam.Record) int { return len(r.Summary.Report.FindingsOf(exam.Restart)) }

// rankTwins gives the exam's ID to the record that no restart broke, which must be the first one,
// or else to that with the most points. One that has no seal, and whose
// points, marks and moves another has too, is dropped. Any other stays, for an admin to void. The caller holds the lock.
func (a *Archive) rankTwins(ctx context.Context, signedID uuid.UUID) error {
	twins, err := a.twinsOf(ctx, signedID)
	if err != nil {
		return err
	}
	slices.SortFunc(twins, func(a, b exam.Record) int {
		return cmp.Or(
			cmp.Compare(min(restarts(a), 1), min(restarts(b), 1)),
			cmp.Compare(b.Summary.Report.Points, a.Summary.Report.Points),
			b.Session.StoppedAt.Compare(*a.Session.StoppedAt),
			cmp.Compare(len(movesOf(b)), len(movesOf(a))),
			strings.Compare(a.Ending().String(), b.Ending().String()))
	})
	var kept, dropped []exam.Record
	for i, r := range twins {
		covered := false
		for j, other := range twins {
			covered = covered || !isSealed(r) && (j < i || isSealed(other)) && a.holdsAllOf(ctx, other, r)
		}
		if covered {
			dropped = append(dropped, r)
		} else {
			kept = append(kept, r)
		}
	}
	if err := a.DB.RankTwins(ctx, kept, dropped); err != nil {
		return err
	}
	if len(kept) == 1 {
		for _, r := range twins {
			a.alarms.Mend("twin_exam", r.Ending().String())
		}
	}
	for _, r := range kept[1:] {
		a.RaiseOnce(ctx, "twin_exam", r.Ending(), "the exam with serial number %s has a second record, because a restored recorder went on with it; "+
			"both are kept. Compare them, and void the one that must not count", r.Session.Serial)
	}
	return nil
}

func (a *Archive) holdsAllOf(ctx context.Context, whole, part exam.Record) bool {
	hasOnlyRawBytes := whole.Summary.Rebuilt && isLaterMove(whole, part)
	return marksNotIn(whole.Marks, part.Marks) == nil && hasMovesOf(whole, part) && !hasOnlyRawBytes && a.beginsWith(ctx, whole, part)
}

var errEnough = errors.New("enough points are read")

// beginsWith reports whether the first points of whole are all the points of part.
func (a *Archive) beginsWith(ctx context.Context, whole, part exam.Record) bool {
	left := part.Summary.Report.Points
	hash, err := hashOf(func(w io.Writer) error {
		return a.DB.Lines(ctx, whole.Session.ID)(func(p *exam.Point) error {
			if left == 0 {
				return errEnough
			}
			left--
			_, err := io.WriteString(w, p.Line+"\r\n")
			return err
		})
	})
	return (err == nil || errors.Is(err, errEnough)) && hash == part.Summary.TrackSHA256
}
