package archive

import (
	"bytes"
	"context"
	"errors"
	"path"
	"regexp"
	"slices"

	"examtrack/exam"
	"examtrack/internal/archive/seal"
	"examtrack/storage"
)

var dayFolder = regexp.MustCompile(`^\d{4}-\d\d-\d\d/(attempt-\d{1,6}/|rival-[0-9a-f]{8}/)?$`)

// Receive merges a verified session into the archive: a car's at the centre, the centre's copy in a car, or
// one rebuilt from its files. Whichever way and in whatever order two archives get the same seals, they end up
// the same. The files go where the sender has them, if that place is free.
//
// It reports whether the session, or a seal of it, was new. It fails with an [exam.Conflict] if the delivery is of another
// exam with the same ID or forks a chain, and otherwise as [storage.DB.Merge] does. A file that cannot be written yet is no failure.
func (a *Archive) Receive(ctx context.Context, d storage.Delivery) (isNew bool, err error) {
	isNew, err = a.merge(ctx, d)
	if err != nil {
		return false, err
	}
	ids, _ := a.DB.Twins(ctx, d.SignedID())
	for _, id := range ids {
		_, _ = a.Settle(ctx, id) // it is committed; Run tries the files again and raises the alarm
	}
	return isNew, nil
}

func (a *Archive) merge(ctx context.Context, d storage.Delivery) (isNew bool, err error) {
	unlock, err := a.lock()
	if err != nil {
		return false, exam.Errorf(exam.Unavailable, "storage", "the archive cannot be locked: %v", err)
	}
	defer unlock()
	twins, err := a.twinsOf(ctx, d.SignedID())
	if err != nil {
		return false, err
	}
	if expired, err := a.DB.HasExpired(ctx, d.SignedID(), d.Links); err != nil || expired && len(twins) == 0 {
		return false, err
	}
	a.signMoveAgain(twins, &d)
	stored, err := placeAmong(twins, &d)
	if err != nil {
		return false, err
	}
	d.Marks = slices.Concat(stored.Marks, marksNotIn(stored.Marks, d.Marks))
	knownMarks := d.Marks
	if err := a.unite(&d, stored); err != nil {
		return false, err
	}
	if err := a.DB.Merge(ctx, d); err != nil {
		return false, err
	}
	if unsealed := marksNotIn(d.Marks, knownMarks); len(unsealed) > 0 {
		a.noteUnsealed(ctx, d.Session, unsealed)
	}
	if len(d.Rivals) > len(stored.Rivals) {
		a.RaiseOnce(ctx, "rival_decision", d.Session.ID, "the exam with serial number %s was decided again after a restore; "+
			"the earlier decision stands, and what came later is kept and does not count (seals: %d)", d.Session.Serial, len(d.Rivals))
	}
	isNew = stored.Session.ID != d.Session.ID || len(d.Links) > len(stored.Revisions)+len(stored.Rivals)
	if len(twins) == 0 || len(twins) == 1 && stored.Session.ID == d.Session.ID {
		return isNew, nil
	}
	return isNew, a.rankTwins(ctx, d.SignedID())
}

// unite puts the stored record's seals in the delivery, and sorts them all into the revisions that count and their rivals.
func (a *Archive) unite(d *storage.Delivery, stored exam.Record) error {
	revisions, statements := map[string]exam.Revision{}, map[string]seal.Statement{}
	decisions := map[string]seal.Decision{}
	arrived := slices.Concat(d.Revisions, d.Rivals)
	for i := range arrived {
		arrived[i].Path = a.freePath(d.Session, arrived[i])
	}
	// A stored revision comes later, and so keeps its path.
	for _, r := range slices.Concat(arrived, stored.Revisions, stored.Rivals) {
		st, err := seal.Open(r.Seal)
		if err != nil || st.Decision == nil {
			return exam.Errorf(exam.Conflict, "differs", "a stored seal of this session is damaged")
		}
		hash, sealed := seal.Hash(r.Seal), st.Revision(r.Seal)
		sealed.Path = r.Path
		revisions[hash], statements[hash], decisions[hash] = sealed, st, *st.Decision
	}

	line, rivals := seal.Line(decisions)
	d.Revisions, d.Rivals, d.Links = nil, nil, nil
	for i, hash := range slices.Concat(line, rivals) {
		r := revisions[hash]
		d.Links = append(d.Links, statements[hash].Link(r.Seal))
		if i < len(line) {
			d.Revisions = append(d.Revisions, r)
			continue
		}
		if r.Path == "" {
			r.Path = path.Join(a.dayOf(d.Session.StartedAt), "rival-"+hash[:8], r.Stem(d.Session))
		}
		d.Rivals = append(d.Rivals, r)
	}
	d.Marks = finalMarks(d.Marks, line, statements)
	return nil
}

// freePath returns the sender's path of a revision, or "" if that is no right one or another exam's files lie there.
func (a *Archive) freePath(s exam.Session, r exam.Revision) string {
	folder, stem := path.Split(r.Path)
	if !dayFolder.MatchString(folder) || stem != r.Stem(s) {
		return ""
	}
	there, err := a.readSeal(r.Path + seal.Ending)
	if err == nil && !bytes.Equal(there, r.Seal) || err != nil && a.exists(r.Path+".txt") {
		return ""
	}
	return r.Path
}

// ReceiveRemoval commits a verified seal of a removal. Those exams stay here: a centre keeps its own copies of a car's.
func (a *Archive) ReceiveRemoval(ctx context.Context, removal exam.Seal, removed []exam.Link) error {
	if slices.Contains(a.OwnKeys(), removal.Signer) {
		if err := a.DB.NoteExpired(ctx, removed); err != nil {
			return err
		}
	}
	if err := a.DB.ReceiveRemoval(ctx, removal, removed); err != nil {
		return err
	}
	unlock, err := a.lock()
	if err == nil {
		defer unlock()
		err = removalFile(removal).writeUnder(a.Data.Exports())
	}
	if err != nil {
		return exam.Errorf(exam.Unavailable, "export", "the seal of a removal cannot be written: %v", err)
	}
	return nil
}

// Owns reports whether a finished session was stopped or first sealed by this archive, and not delivered by a car.
func (a *Archive) Owns(ctx context.Context, s exam.Session) (bool, error) {
	record, err := a.DB.Record(ctx, s.ID)
	if errors.Is(err, storage.ErrNoSummary) {
		return false, nil
	}
	return err == nil && isBy(a.OwnKeys(), record), err
}
