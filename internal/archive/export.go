package archive

import (
	"archive/zip"
	"context"
	"errors"
	"io"
	"slices"
	"time"

	"github.com/klauspost/compress/flate"

	"examtrack/exam"
	"examtrack/internal/archive/seal"
)

// export calls write for every file of the sessions that f selects, superseded
// ones included, and listed for every session.
func (a *Archive) export(ctx context.Context, f exam.Filter, write func(file, time.Time) error, listed func(exam.Session, []exam.Revision) error) error {
	f.Cursor, f.Limit = "", 0
	err := a.DB.EachSession(ctx, f, func(s exam.Session) error {
		revisions, err := a.sealedRevisions(ctx, s)
		if err != nil {
			return err
		}
		summary, err := a.DB.Summary(ctx, s.ID)
		if err != nil {
			return err
		}
		for _, r := range revisions {
			for _, each := range a.filesOf(ctx, s, summary, r) {
				if err := write(each, r.At); err != nil {
					return err
				}
			}
		}
		return listed(s, revisions)
	})
	if err != nil || f != (exam.Filter{}) {
		return err
	}
	// An export of the whole archive needs the seals of removals, or its chain has holes.
	removals, err := a.DB.Removals(ctx)
	if err != nil {
		return err
	}
	for _, removal := range removals {
		if err := write(removalFile(removal), a.Clock.Now()); err != nil {
			return err
		}
	}
	return nil
}

// sealedRevisions returns a session's revisions, and settles it first if that is still due.
// A revision that comes meanwhile may have no seal yet, and is left out.
func (a *Archive) sealedRevisions(ctx context.Context, s exam.Session) ([]exam.Revision, error) {
	revisions, err := a.DB.Revisions(ctx, s.ID)
	if err != nil || !slices.ContainsFunc(revisions, func(r exam.Revision) bool { return r.Path == "" }) {
		return revisions, err
	}
	if _, err := a.Settle(ctx, s.ID); err != nil {
		return nil, err
	}
	settled, err := a.DB.Revisions(ctx, s.ID)
	return settled[:min(len(settled), len(revisions))], err
}

// WriteFolder writes the files of the sessions that f selects under dir, and
// returns how many there are. It never replaces a file: it writes the others, and
// then fails with the name of each one that is there with other content.
func (a *Archive) WriteFolder(ctx context.Context, dir string, f exam.Filter) (count int, err error) {
	var differing []error
	err = a.export(ctx, f, func(each file, _ time.Time) error {
		unlock, err := a.lock()
		if err != nil {
			return err
		}
		defer unlock()
		count++
		err = each.writeUnder(dir)
		if errors.Is(err, errDiffers) {
			differing = append(differing, err)
			return nil
		}
		return err
	}, func(exam.Session, []exam.Revision) error { return nil })
	return count, errors.Join(append(differing, err)...)
}

// WriteZip streams the files of the sessions that f selects, and an index.
// After a failure the ZIP has no directory, so it cannot pass for whole.
func (a *Archive) WriteZip(ctx context.Context, w io.Writer, f exam.Filter) error {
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
	if err := a.export(ctx, f, add, list.add); err != nil {
		return err
	}
	if err := add(file{path: seal.IndexName, write: list.write}, a.Clock.Now()); err != nil {
		return err
	}
	return zipped.Close()
}
