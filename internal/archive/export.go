package archive

import (
	"archive/zip"
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/google/uuid"
	"github.com/klauspost/compress/flate"

	"examtrack/exam"
	"examtrack/internal/archive/seal"
	"examtrack/storage"
)

// Incomplete is the failure of an export that has written all that it could. Each item names an exam or a file, and its problem.
type Incomplete []string

func (e Incomplete) Error() string { return strings.Join(e, "\n") }

// listing is an exam as an export has found it.
type listing struct {
	exam.Record
	check Check
}

// export calls write for every file of the sessions, superseded ones included, and listed
// for every session. A bad exam never stops it: it gives what is left of that, and names it among the problems.
func (a *Archive) export(ctx context.Context, sessions selection, write func(file, time.Time) error, listed func(listing) error) (problems Incomplete, err error) {
	written := map[string]bool{}
	writeAndNote := func(each file, modified time.Time) error {
		written[each.path] = true
		return write(each, modified)
	}
	drawings := map[seal.Drawing]bool{} // that the seals name
	err = sessions.each(ctx, func(s exam.Session) error {
		l, err := a.list(ctx, s)
		if err != nil {
			return err
		}
		if l.check.Bad() && !lacksNoFile(l.Record) {
			problems = append(problems, l.check.about(s))
		}
		if err := a.exportExam(ctx, l, writeAndNote); err != nil {
			return err
		}
		for _, r := range slices.Concat(l.Revisions, l.Rivals) {
			noteDrawings(drawings, r.Seal)
		}
		return listed(l)
	})
	if errors.Is(err, storage.ErrDamaged) {
		a.RaiseOnce(ctx, "exam_damaged", uuid.Nil, damagedRows, err)
		problems, err = append(problems, err.Error()), nil
	}
	if err == nil && sessions.isWhole {
		var ofRest Incomplete
		ofRest, err = a.exportRest(ctx, written, drawings, write)
		problems = append(problems, ofRest...)
	}
	if err != nil {
		return problems, err
	}
	lost, err := a.exportDrawings(ctx, drawings, write)
	return append(problems, lost...), err
}

// exportRest writes what only an export of the whole archive has.
func (a *Archive) exportRest(ctx context.Context, written map[string]bool, drawings map[seal.Drawing]bool, write func(file, time.Time) error) (Incomplete, error) {
	problems, err := a.exportOrphans(ctx, written, drawings, write)
	if err != nil {
		return problems, err
	}
	// Without the seals of removals, its chain has holes.
	removals, err := a.DB.Removals(ctx)
	if err != nil {
		return append(problems, fmt.Sprint("the seals of removals cannot be read: ", err)), ctx.Err()
	}
	for _, removal := range removals {
		if err := write(removalFile(removal), a.Clock.Now()); err != nil {
			return problems, err
		}
	}
	return problems, nil
}

// list checks a session, and settles it first if that is still due. A revision that has no seal even then is left out.
func (a *Archive) list(ctx context.Context, s exam.Session) (l listing, err error) {
	unplaced := func(r exam.Revision) bool { return r.Path == "" }
	var settleErr error
	if revisions, _ := a.DB.Revisions(ctx, s.ID); slices.ContainsFunc(revisions, unplaced) { // the check names a failure
		_, settleErr = a.Settle(ctx, s.ID)
	}
	l.Record, l.check, err = a.checked(ctx, s, ThePoints)
	if l.Session.ID != s.ID {
		l.Session = s // it could not be read again
	}
	if settleErr != nil && !l.check.Bad() && slices.ContainsFunc(l.Revisions, unplaced) {
		l.check.State, l.check.cause = Unreadable, settleErr
	}
	l.Revisions = slices.DeleteFunc(l.Revisions, unplaced)
	return l, err
}

// exportExam takes a bad exam's track from the exports folder. If that has no good one either,
// the seal goes alone, so that verify finds the track missing.
func (a *Archive) exportExam(ctx context.Context, l listing, write func(file, time.Time) error) error {
	revisions := slices.Concat(l.Revisions, l.Rivals)
	sha256 := l.Summary.TrackSHA256
	if sha256 == "" && len(revisions) > 0 { // the summary cannot be read
		st, _ := seal.Open(revisions[0].Seal) // verify names a seal that is damaged too
		sha256 = st.TrackSHA256
	}
	track := a.exportedTrack(revisions, sha256) // which is also quicker than the database
	if track == nil && l.check.State != Unreadable && !slices.Contains(l.check.Differs, seal.PartPoints) {
		track = a.storedTrack(ctx, l.Record)
	}
	for _, r := range revisions {
		if !filepath.IsLocal(r.Path) {
			continue // an edited path must not lead out of the destination
		}
		for _, each := range filesOf(r, track) {
			if err := write(each, r.At); err != nil {
				return err
			}
		}
	}
	return nil
}

// WriteFolder writes the files of the sessions that f selects under dir, and returns how many there are. It never
// replaces a file. It fails with [Incomplete] if an exam is bad, or a file is there with other content.
func (a *Archive) WriteFolder(ctx context.Context, dir string, f exam.Filter) (count int, err error) {
	var differing Incomplete
	problems, err := a.export(ctx, a.filtered(f), func(each file, _ time.Time) error {
		if !a.readOnly { // dir may be the exports folder, which a recorder writes too
			unlock, err := a.lock()
			if err != nil {
				return err
			}
			defer unlock()
		}
		count++
		err := each.writeUnder(dir)
		if errors.Is(err, errDiffers) {
			differing = append(differing, err.Error())
			return nil
		}
		return err
	}, func(listing) error { return nil })
	if problems = append(problems, differing...); err == nil && len(problems) > 0 {
		return count, problems
	}
	return count, err
}

// WriteZip streams the files of the sessions that f selects, and an index.
// If it fails with [Incomplete], the ZIP is whole and its index names the bad exams.
// After any other failure it has no directory, so it cannot pass for whole.
func (a *Archive) WriteZip(ctx context.Context, w io.Writer, f exam.Filter) error {
	return a.writeZip(ctx, w, a.filtered(f))
}

// WriteZipOf is [Archive.WriteZip] for the sessions with those IDs.
func (a *Archive) WriteZipOf(ctx context.Context, w io.Writer, ids []uuid.UUID) error {
	return a.writeZip(ctx, w, a.named(ids))
}

func (a *Archive) writeZip(ctx context.Context, w io.Writer, sessions selection) error {
	zipped := zip.NewWriter(w)
	deflater, _ := flate.NewWriter(nil, 2) // the level is valid
	zipped.RegisterCompressor(zip.Deflate, func(w io.Writer) (io.WriteCloser, error) {
		deflater.Reset(w)
		return deflater, nil
	})
	add := func(each file, modified time.Time) error {
		entry, err := zipped.CreateHeader(&zip.FileHeader{Name: each.path, Method: zip.Deflate, Modified: modified.In(a.Zone)})
		if err != nil {
			return err
		}
		return each.write(entry)
	}

	list, err := newIndex(a.Zone)
	if err != nil {
		return err
	}
	defer list.book.Close()
	problems, err := a.export(ctx, sessions, add, list.add)
	if err != nil {
		return err
	}
	if err := add(file{path: seal.IndexName, write: func(w io.Writer) error { return list.write(w, problems) }}, a.Clock.Now()); err != nil {
		return err
	}
	if err := zipped.Close(); err != nil || len(problems) == 0 {
		return err
	}
	return problems
}
