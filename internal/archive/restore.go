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
	"time"

	"examtrack/exam"
	"examtrack/internal/archive/alarm"
	"examtrack/internal/archive/datadir"
	"examtrack/internal/archive/seal"
)

const restoredMessage = "this data comes from a backup, so later exams may be missing"

// Restored says what a restore has done.
type Restored struct {
	Replaced datadir.Dir // holds what the data folder had; empty if it had nothing
	Exams    int
	Later    int      // of those, how many the backup did not have
	NewKey   bool     // the data folder's own could not be used
	Left     []string // what is only in Replaced, in words
}

// Restore makes a backup the data folder's database, and then adds what the folder still shows
// of later exams. It fails, and changes nothing, if a recorder is using the folder, or if the
// backup is no data folder, is from a later release, or is another car's.
func Restore(ctx context.Context, backup, data datadir.Dir, config Config) (r Restored, err error) {
	if _, err := os.Stat(backup.Database()); err != nil {
		return r, fmt.Errorf("there is no database in %s; name the folder that 'examtrack backup' made", backup)
	}
	from, err := describe(ctx, backup)
	if err != nil {
		return r, fmt.Errorf("the backup cannot be used: %w", err)
	}
	if data.IsBackup() && !backup.IsBackup() && sharesKey(from.keys, keysIn(data)) {
		return r, fmt.Errorf("%s is a backup of %s, so the two look swapped: examtrack restore BACKUP --data DATA", data, backup)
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
	isOriginal := sharesKey(from.keys, here.keys)
	// A database that was set aside has no other file beside it, and so may not show what it is.
	if !isOriginal && len(from.keys) > 0 && from.kind != "" && here.kind != "" && from.kind != here.kind {
		return r, fmt.Errorf("the backup is of %s, and %s is the data of %s; restore it into a new folder", from.kind, data, here.kind)
	}
	// The alarm comes first, so that no crash can leave a restored folder without one.
	if len(here.keys) > 0 {
		alarm.Open(data.Alarms()).Raise(alarm.Alarm{At: time.Now().UTC(), Kind: "restored", Message: restoredMessage})
	}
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
	if err := a.openKey(ctx, true); err != nil {
		return err
	}
	if err := a.AdoptKeys(from.keys); err != nil {
		return err
	}
	r.NewKey = !slices.Contains(here.keys, a.Key.Signer())
	before := a.count(ctx)
	// The replaced database comes first, because it has the raw bytes and the exams with no score.
	r.Left, err = a.takeOver(ctx, false)
	if err := errors.Join(err, a.closeIfSealed(ctx), a.catchUpAll(ctx, false), a.rewriteMissing(ctx)); err != nil {
		return fmt.Errorf("the backup is in place, and the recorder goes on with the rest when it starts: %w", err)
	}
	_ = a.settleAll(ctx) // the recorder tries again, and raises the alarm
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

func sharesKey(these, those []string) bool {
	return slices.ContainsFunc(these, func(signer string) bool { return slices.Contains(those, signer) })
}

// describe gives what it has found even if it fails.
func describe(ctx context.Context, data datadir.Dir) (d description, err error) {
	d.keys, d.kind = keysIn(data), kindInFiles(data)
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

// kindInFiles needs no database, which may be what is lost.
func kindInFiles(data datadir.Dir) string {
	for _, ofCentre := range []string{data.Vehicles(), data.FleetCertificate()} {
		if _, err := os.Stat(ofCentre); err == nil {
			return "a centre"
		}
	}
	exports := os.DirFS(data.Exports())
	seals, _ := fs.Glob(exports, "*/*"+seal.Ending) // the pattern is valid
	for _, name := range slices.Backward(seals) {
		file, _ := seal.Read(func() (io.ReadCloser, error) { return exports.Open(name) }) // the next one may do
		if st, err := seal.Open(file); err == nil && st.Session != nil && st.Session.Origin != exam.FromImport {
			return "vehicle " + st.Session.Vehicle
		}
	}
	return ""
}
