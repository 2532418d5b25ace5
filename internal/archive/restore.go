package archive

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"

	"examtrack/exam"
	"examtrack/internal/archive/alarm"
	"examtrack/internal/archive/datadir"
	"examtrack/internal/archive/seal"
	"examtrack/storage"
)

// Restored says what a restore has done.
type Restored struct {
	Replaced datadir.Dir // holds what the data folder had; empty if it had nothing
	Exams    int
	Later    int  // of those, how many the backup did not have
	NewKey   bool // the data folder's own could not be used
}

// Restore makes a backup the data folder's database, and then adds what the folder still shows
// of later exams. It fails, and changes nothing, if a recorder is using the folder, or if the
// backup is no data folder, is from a later release, or is another car's.
func Restore(ctx context.Context, backup, data datadir.Dir, config Config) (r Restored, err error) {
	from, err := describe(ctx, backup)
	if err != nil {
		return r, fmt.Errorf("the backup cannot be used: %w", err)
	}
	unlock, err := data.Lock()
	if err != nil {
		return r, err
	}
	defer func() { err = errors.Join(err, unlock()) }()
	if err := checkTwoFolders(backup, data); err != nil {
		return r, err
	}
	here, _ := describe(ctx, data) // it may be in any state
	// A database that was set aside has no other file beside it, and so may not show what it is.
	if len(from.keys) > 0 && from.kind != "" && here.kind != "" && from.kind != here.kind {
		return r, fmt.Errorf("the backup is of %s, and %s is the data of %s; restore it into a new folder", from.kind, data, here.kind)
	}
	isOriginal := slices.ContainsFunc(from.keys, func(signer string) bool { return slices.Contains(here.keys, signer) })
	if r.Replaced, err = data.Restore(ctx, backup, isOriginal); err != nil {
		return r, err
	}
	return r, r.finish(ctx, data, config, from, here)
}

func checkTwoFolders(backup, data datadir.Dir) error {
	first, firstErr := os.Stat(string(backup))
	second, secondErr := os.Stat(string(data))
	if err := cmp.Or(firstErr, secondErr); err != nil || !os.SameFile(first, second) {
		return err
	}
	return errors.New("the backup and --data are the same folder; name the folder that the recorder uses with --data")
}

func (r *Restored) finish(ctx context.Context, data datadir.Dir, config Config, from, here description) (err error) {
	db, _, err := data.OpenOrSetAside(ctx)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, db.Close()) }()
	a := newArchive(db, data, config, alarm.Open(data.Alarms()))
	if !data.IsBackup() { // or the key's replacement raises the alarm
		a.Raise(ctx, "restored", "this data comes from a backup, so later exams may be missing")
	}
	if err := a.openKey(ctx, true); err != nil {
		return err
	}
	if err := a.AdoptKeys(from.keys); err != nil {
		return err
	}
	r.NewKey = !slices.Contains(here.keys, a.Key.Signer())
	before := a.count(ctx)
	// The replaced database comes first, because it has the raw bytes and the exams with no score.
	_ = a.logged(ctx, "not all of the replaced database could be read", a.takeFrom(ctx, r.Replaced))
	if err := cmp.Or(a.closeIfSealed(ctx), a.catchUpAll(ctx, false), a.settleAll(ctx), a.restore(ctx)); err != nil {
		return fmt.Errorf("the backup is in place, and the recorder goes on with the rest when it starts: %w", err)
	}
	r.Exams = a.count(ctx)
	r.Later = r.Exams - before
	return nil
}

func (a *Archive) count(ctx context.Context) (sessions int) {
	_ = a.DB.EachSession(ctx, exam.Filter{}, func(exam.Session) error { // it only informs
		sessions++
		return nil
	})
	return sessions
}

// description is enough of a data folder to tell whether another is its backup.
type description struct {
	keys []string
	kind string // "a centre" or "vehicle 01"; empty if it holds no sign
}

func describe(ctx context.Context, data datadir.Dir) (d description, err error) {
	d.keys = keysIn(data)
	if _, err := os.Stat(data.Vehicles()); err == nil {
		d.kind = "a centre"
	}
	db, release, err := data.OpenToRead(ctx)
	if err != nil {
		return d, err
	}
	defer func() { err = errors.Join(err, release()) }()
	newest, _ := db.Sessions(ctx, exam.Filter{}) // the restore copies around a damaged page
	for _, s := range newest.Sessions {
		if s.Origin != exam.FromImport {
			d.kind = cmp.Or(d.kind, "vehicle "+s.Vehicle)
		}
	}
	return d, nil
}

// takeFrom merges the exams of a replaced database that are still as they were signed.
func (a *Archive) takeFrom(ctx context.Context, replaced datadir.Dir) (err error) {
	if _, err := os.Stat(replaced.Database()); replaced == "" || errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	db, release, err := replaced.OpenToRead(ctx)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, release()) }()
	old := ToRead(ctx, db, a.Data, a.Config, false)
	var sessions []exam.Session
	failure := db.EachSession(ctx, exam.Filter{}, func(s exam.Session) error {
		sessions = append(sessions, s)
		return nil
	})
	for _, s := range slices.Backward(sessions) {
		failure = cmp.Or(failure, a.takeExam(ctx, old, s))
	}
	return failure
}

func (a *Archive) takeExam(ctx context.Context, old *Archive, s exam.Session) error {
	if s.State != exam.Stopped && sameDecisions(ctx, a.DB, old.DB, s) {
		return nil // most exams are in the backup, and reading their points would take hours
	}
	record, check, err := old.checked(ctx, s, TheRawBytesToo)
	if err != nil || check.State != Matches && check.State != Signed {
		return err
	}
	if err := a.closeRunning(ctx, s.ID); err != nil {
		return err
	}
	record.Revisions = slices.DeleteFunc(record.Revisions, func(r exam.Revision) bool { return r.Seal == nil })
	d := storage.Delivery{Record: record, Links: seal.LinksOf(record)}
	track := old.DB.Track(ctx, s.ID)
	if d.Prints, err = track.Fingerprints(); err != nil {
		return err
	}
	d.Batches = func(store func(*exam.Batch) error) error {
		return cmp.Or(inBatches(track, store), rawInBatches(func(w io.Writer) error { return old.DB.WriteRaw(ctx, w, s.ID) }, store))
	}
	_, err = a.Receive(ctx, d)
	return err
}

func sameDecisions(ctx context.Context, a, b *storage.DB, s exam.Session) bool {
	first, firstErr := a.Record(ctx, s.ID)
	second, secondErr := b.Record(ctx, s.ID)
	return firstErr == nil && secondErr == nil && !first.Summary.Rebuilt && slices.Equal(seal.LinksOf(first), seal.LinksOf(second))
}
