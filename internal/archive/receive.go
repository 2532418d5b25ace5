package archive

import (
	"context"
	"path"
	"regexp"

	"examtrack/exam"
	"examtrack/internal/archive/seal"
	"examtrack/storage"
)

var dayFolder = regexp.MustCompile(`^\d{4}-\d\d-\d\d/(attempt-\d{1,6}/)?$`)

// Receive commits a car's verified session, and writes its files where the car has them, if that place is free.
// It fails as [storage.DB.Receive] does. A file that cannot be written yet is no failure.
func (a *Archive) Receive(ctx context.Context, d storage.Delivery) error {
	for i, r := range d.Revisions {
		folder, stem := path.Split(r.Path)
		if !dayFolder.MatchString(folder) || stem != r.Stem(d.Session) || a.holdsAnother(r) {
			d.Revisions[i].Path = ""
		}
	}
	if err := a.DB.Receive(ctx, d); err != nil {
		return err
	}
	_, _ = a.Settle(ctx, d.Session.ID) // it is committed; Run tries the files again and raises the alarm
	return nil
}

// holdsAnother reports whether another exam's files lie at the revision's path.
func (a *Archive) holdsAnother(r exam.Revision) bool {
	if hash, err := hashOfFile(a.local(r.Path + seal.Ending)); err == nil {
		return hash != seal.Hash(r.Seal)
	}
	return a.exists(r.Path + ".txt")
}

// ReceiveRemoval commits a car's verified seal of a removal. The centre keeps its own copies of those exams.
func (a *Archive) ReceiveRemoval(ctx context.Context, removal exam.Seal, removed []exam.Link) error {
	if err := a.DB.ReceiveRemoval(ctx, removal, removed); err != nil {
		return err
	}
	return a.restoreRemovals(ctx)
}

// Owns reports whether a finished session was stopped under this archive's key, and not delivered by a car.
func (a *Archive) Owns(ctx context.Context, s exam.Session) (bool, error) {
	summary, err := a.DB.Summary(ctx, s.ID)
	return summary != nil && seal.StopHolds(a.Key.Signer(), s, *summary), err
}
