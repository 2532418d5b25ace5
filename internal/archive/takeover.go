package archive

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/google/uuid"

	"examtrack/exam"
	"examtrack/internal/archive/datadir"
	"examtrack/internal/archive/seal"
	"examtrack/storage"
)

// takeover moves exams into the archive from a database that was replaced or set aside. It can be repeated.
type takeover struct {
	*Archive
	old     *Archive
	giveWay bool     // a recorder is running
	left    []string // what could not be taken, in words
}

// takeOver reads every such database that is still unread, and returns what it has had to leave there.
// Beside a recorder it takes only exams that were signed, because any other is stored as a running one at first.
func (a *Archive) takeOver(ctx context.Context, giveWay bool) (left []string, err error) {
	for _, folder := range a.Data.Unread() {
		t := takeover{Archive: a, giveWay: giveWay}
		if err := t.read(ctx, folder); err != nil {
			return left, err
		}
		folder.MarkRead()
		left = append(left, t.left...)
	}
	return left, nil
}

// read fails only if another try may do better.
func (t *takeover) read(ctx context.Context, folder datadir.Dir) (err error) {
	db, release, err := folder.OpenToRead(ctx)
	if err != nil {
		return ctx.Err() // it is past reading, or was never there; the files are all that is left
	}
	defer func() { err = errors.Join(err, release()) }()
	t.old = ToRead(ctx, db, t.Data, t.Config, false)
	if err := t.takeDrawings(ctx); err != nil {
		return err
	}
	var sessions []exam.Session
	err = db.EachSession(ctx, exam.Filter{}, func(s exam.Session) error {
		sessions = append(sessions, s)
		return nil
	})
	if err != nil {
		t.left = append(t.left, fmt.Sprintf("in %s, %v", folder, err))
	}
	for _, s := range slices.Backward(sessions) {
		if t.giveWay && !t.AwaitIdle(ctx) || ctx.Err() != nil {
			return ctx.Err()
		}
		if err := t.takeExam(ctx, s); exam.CodeOf(err) == exam.Unavailable || ctx.Err() != nil {
			return cmp.Or(ctx.Err(), err)
		} else if err != nil {
			t.leave(ctx, s, folder, err)
		}
	}
	return cmp.Or(t.takeRosterAndSite(ctx), t.takeAudit(ctx))
}

// takeDrawings takes the versions that the archive lacks. Beside a recorder its own may be the newer ones, and those then stay in force.
func (t *takeover) takeDrawings(ctx context.Context) error {
	theirs, _ := t.old.DB.DrawingVersions(ctx) // those that exams name come with the exams
	ours, err := t.DB.DrawingVersions(ctx)
	if err != nil {
		return err
	}
	for _, v := range theirs {
		if t.giveWay && slices.ContainsFunc(ours, func(own exam.DrawingVersion) bool { return own.Vehicle == v.Vehicle }) {
			continue
		}
		file, lost := t.old.Drawing(ctx, seal.Drawing{Kind: v.Kind, SHA256: v.SHA256})
		if v.SHA256 != "" && lost != nil {
			continue
		}
		if _, err := t.PutInForce(ctx, v, file); err != nil {
			return err
		}
	}
	return nil
}

// takeRosterAndSite takes those that can be read. Beside a recorder the archive's own may be the newer ones.
func (t *takeover) takeRosterAndSite(ctx context.Context) (err error) {
	if t.giveWay {
		return nil
	}
	if roster, _ := t.old.DB.BareRoster(ctx); len(roster) > 0 {
		err = t.DB.SetRoster(ctx, roster)
	}
	if site, _ := t.old.DB.Site(ctx); site != "" {
		err = cmp.Or(err, t.DB.SetSite(ctx, site))
	}
	return err
}

// leave names an exam, unless the archive has it from the backup or has its sealed files.
func (t *takeover) leave(ctx context.Context, s exam.Session, folder datadir.Dir, why error) {
	_, err := t.DB.Session(ctx, s.ID)
	signed := s
	if summary, _ := t.old.DB.Summary(ctx, s.ID); summary != nil { // its seals name a twin by the ID that it was signed under
		signed.ID = cmp.Or(summary.SignedID, s.ID)
	}
	if found, _ := t.lackingSealsOf(ctx, signed); err == nil || len(found) > 0 {
		return
	}
	message := fmt.Sprintf("the exam %s with serial number %s is only in %s, and was not taken from there: %v", s.ID, s.Serial, folder, why)
	t.left = append(t.left, message)
	t.RaiseOnce(ctx, "exam_damaged", uuid.Nil, "%s", message)
}

func (t *takeover) takeExam(ctx context.Context, s exam.Session) error {
	if t.hasAlready(ctx, s) {
		return nil // most exams are here, and reading their points would take hours
	}
	record, check, err := t.old.checked(ctx, s, TheRawBytesToo)
	switch {
	case err != nil:
		return err
	case check.Bad():
		return errors.New("it " + check.Problem())
	case record.Summary.TrackSHA256 == "":
		err = t.takeUnsigned(ctx, record)
	default:
		files, _ := t.old.DrawingFiles(ctx, record.Summary.Drawings) // one that is lost gets its alarm here too
		err = cmp.Or(t.KeepDrawings(ctx, files), t.takeSigned(ctx, record))
	}
	if err != nil {
		return err
	}
	// A crash may have come between a decision and its seal.
	for _, r := range record.Revisions {
		if r.Seal == nil {
			err = cmp.Or(err, t.DB.Revise(ctx, s.ID, r))
		}
	}
	return err
}

func (t *takeover) hasAlready(ctx context.Context, s exam.Session) bool {
	here, hereErr := t.DB.Record(ctx, s.ID)
	there, thereErr := t.old.DB.Record(ctx, s.ID)
	return hereErr == nil && thereErr == nil && (!here.Summary.Rebuilt || there.Summary.Rebuilt) && here.Ending() == there.Ending() &&
		len(here.Marks) >= len(there.Marks) && len(here.Revisions) >= len(there.Revisions) && slices.Equal(seal.LinksOf(here), seal.LinksOf(there))
}

func (t *takeover) takeSigned(ctx context.Context, record exam.Record) (err error) {
	id := record.Session.ID
	if !t.giveWay {
		if err := t.closeRunning(ctx, record.SignedID()); err != nil {
			return err
		}
	}
	record.Revisions = slices.DeleteFunc(slices.Clone(record.Revisions), func(r exam.Revision) bool { return r.Seal == nil })
	d := storage.Delivery{Record: record, Links: seal.LinksOf(record)}
	track := t.old.DB.Track(ctx, id)
	if d.Prints, err = track.Fingerprints(); err != nil {
		return err
	}
	d.Batches = func(store func(*exam.Batch) error) error {
		return cmp.Or(inBatches(track, store), rawInBatches(func(w io.Writer) error { return t.old.DB.WriteRaw(ctx, w, id) }, 0, store))
	}
	_, err = t.Receive(ctx, d)
	return err
}

// takeUnsigned takes an exam that was still running, or had only just stopped. The archive may have its start.
func (t *takeover) takeUnsigned(ctx context.Context, record exam.Record) error {
	s := record.Session
	here, err := t.DB.Session(ctx, s.ID)
	switch {
	case err == nil && here.State != exam.Recording:
		return nil
	case t.giveWay:
		return errors.New("it was never finished")
	case err != nil:
		if err := t.beginUnsigned(ctx, s); err != nil {
			return err
		}
	}
	running, err := t.DB.Running(ctx)
	if err != nil {
		return err
	}
	store := func(b *exam.Batch) error {
		b.Session = s.ID
		_, err := t.DB.Append(ctx, b)
		return err
	}
	writeRaw := func(w io.Writer) error { return t.old.DB.WriteRaw(ctx, w, s.ID) }
	if err := cmp.Or(inBatches(t.old.DB.Track(ctx, s.ID), store), rawInBatches(writeRaw, running.RawBytes, store)); err != nil {
		return err
	}
	last := exam.Batch{Events: record.Events, Marks: record.Marks, StartedAt: s.StartedAt, MovedTo: &s.Candidate, Attempt: s.Attempt}
	if s.StoppedAt != nil {
		last.StoppedAt = *s.StoppedAt
	}
	return store(&last) // one that was running still is, as after any restart
}

// beginUnsigned first ends whatever the backup had running, because only one session can run.
func (t *takeover) beginUnsigned(ctx context.Context, s exam.Session) error {
	running, err := t.DB.Running(ctx)
	if err == nil && running != nil {
		err = t.closeRunning(ctx, running.Session.ID)
	}
	if err == nil {
		_, err = t.DB.Create(ctx, s)
	}
	if err != nil {
		return err
	}
	drawings, _ := t.old.DB.DrawingsOf(ctx, s.ID) // without them it is measured with today's, and says so
	return t.DB.SetDrawingsOf(ctx, s.ID, drawings)
}

// auditDepth bounds how many of the newest entries are compared.
const auditDepth = 50_000

// takeAudit adds the entries that the archive's log lacks. Merging has already added those of starts, stops and decisions.
func (t *takeover) takeAudit(ctx context.Context) error {
	theirs := newestEntries(ctx, t.old.DB, auditDepth)
	known := map[exam.AuditEntry]bool{}
	for _, e := range newestEntries(ctx, t.DB, 3*auditDepth) {
		known[e] = true
	}
	for _, e := range slices.Backward(theirs) {
		if known[e] {
			continue
		}
		if err := t.DB.Audit(ctx, e); err != nil {
			return err
		}
	}
	return nil
}

// newestEntries ends at a page that cannot be read.
func newestEntries(ctx context.Context, db *storage.DB, limit int) (entries []exam.AuditEntry) {
	for cursor := int64(0); len(entries) < limit; {
		page, next, err := db.AuditLog(ctx, cursor)
		entries, cursor = append(entries, page...), next
		if err != nil || next == 0 {
			break
		}
	}
	return entries
}
