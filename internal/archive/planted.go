package archive

import (
	"cmp"
	"context"
	"slices"

	"github.com/google/uuid"

	"examtrack/exam"
	"examtrack/internal/archive/seal"
)

// A revision has no seal for a moment after its command, or until the next start after a crash.
// Any other that has none was planted in the database, and must never be given one.

var errPlanted error = exam.Errorf(exam.Conflict, "seal_differs", "the database holds a decision on this exam that no command has made; restore a backup from before that")

// hasPlantedRevision may be wrong about a revision that is being sealed at this moment, unless the caller holds the lock.
func (a *Archive) hasPlantedRevision(ctx context.Context, record exam.Record) (bool, error) {
	at := slices.IndexFunc(record.Revisions, func(r exam.Revision) bool { return r.Seal == nil })
	if at < 0 {
		return false, nil
	}
	due, dueErr := a.DB.Unsettled(ctx)
	pinned, pinnedErr := a.carKeys()
	if err := cmp.Or(dueErr, pinnedErr); err != nil {
		return false, err
	}
	// A path is chosen after the seal, and a car's exam comes to a centre with all its seals.
	return record.Revisions[at].Path != "" || !slices.Contains(due, record.Session.ID) || isBy(pinned[record.Session.Vehicle], record), nil
}

// refusePlanted keeps a new revision from having a planted one sealed with it.
func (a *Archive) refusePlanted(ctx context.Context, id uuid.UUID) error {
	for range 2 { // the first look may meet a seal that is being made
		record, _ := a.DB.Record(ctx, id) // the revision itself will say what else is wrong
		if planted, err := a.hasPlantedRevision(ctx, record); err != nil || !planted {
			return err
		}
	}
	return errPlanted
}

// isBy reports whether one of the signers has first sealed the exam, or else has stopped it.
func isBy(signers []string, record exam.Record) bool {
	if len(record.Revisions) > 0 && record.Revisions[0].Seal != nil {
		first, err := seal.Open(record.Revisions[0].Seal)
		return err == nil && slices.Contains(signers, first.Signer)
	}
	return seal.StopHolds(signers, record)
}
