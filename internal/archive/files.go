package archive

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"time"

	"examtrack/exam"
	"examtrack/internal/archive/seal"
	"examtrack/internal/atomicfile"
	"examtrack/internal/format/trackfile"
)

const removalsFolder = "removals"

// file is one file of the exports folder, as the database gives it.
type file struct {
	path   string // with forward slashes
	sha256 string
	write  func(io.Writer) error
}

func sealFile(stem string, content []byte) file {
	return file{stem + seal.Ending, seal.Hash(content), atomicfile.Bytes(content)}
}

func removalFile(s exam.Seal) file {
	return sealFile(path.Join(removalsFolder, seal.RemovalName(s.Link)), s.File)
}

// filesOf returns a sealed revision's files. The seal comes first, so that a track file never stands without it.
func filesOf(r exam.Revision, track *file) []file {
	files := []file{sealFile(r.Path, r.Seal)}
	if r.Score == nil || track == nil {
		return files
	}
	return append(files, file{r.Path + ".txt", track.sha256, track.write})
}

// storedTrack returns the track file as the database gives it, with no path. It is nil if the points are lost.
func (a *Archive) storedTrack(ctx context.Context, record exam.Record) *file {
	if lostPoints(record) {
		return nil
	}
	return &file{sha256: record.Summary.TrackSHA256, write: func(w io.Writer) error {
		return a.WriteTrack(ctx, w, record.Session, trackfile.Text)
	}}
}

// lostPoints reports whether the exam was rebuilt from seals that had no good track file beside them.
func lostPoints(record exam.Record) bool {
	return record.Summary.Rebuilt && record.Session.Points == 0 && record.Summary.Report.Points > 0
}

// lacksNoFile reports whether the exam has lost its points, but never had a track file that would now be missing.
func lacksNoFile(record exam.Record) bool { return lostPoints(record) && record.Session.IsCancelled() }

// exportedTrack returns a track file in the exports folder that has the hash, or nil.
func (a *Archive) exportedTrack(revisions []exam.Revision, sha256 string) *file {
	for _, r := range revisions {
		name := a.local(r.Path + ".txt")
		if hash, err := hashOfFile(name); err == nil && hash == sha256 {
			return &file{sha256: sha256, write: func(w io.Writer) error { return copyFile(w, name) }}
		}
	}
	return nil
}

// publish sees to it that a sealed revision's files are there.
func (a *Archive) publish(ctx context.Context, record exam.Record, r exam.Revision) (err error) {
	if r.Path == "" {
		r.Path, err = a.claim(ctx, record.Session, r)
		if err != nil {
			return err
		}
	}
	// The drawings come first, so that no seal names one in vain. If they fail, the track is written all the same.
	drawingsErr := a.writeExports(a.drawingsOf(ctx, record))
	return cmp.Or(a.writeExports(filesOf(r, a.storedTrack(ctx, record))), drawingsErr)
}

func (a *Archive) writeExports(files []file) error {
	for _, f := range files {
		// A file that differs stays as it is, for verify and the recheck to find.
		if err := f.writeUnder(a.Data.Exports()); err != nil && !errors.Is(err, errDiffers) {
			return err
		}
	}
	return nil
}

var errDiffers = errors.New("exists with other content, and is left as it is")

// writeUnder writes the file unless it is there.
func (f file) writeUnder(dir string) error {
	name := filepath.Join(dir, filepath.FromSlash(f.path))
	switch hash, err := hashOfFile(name); {
	case errors.Is(err, fs.ErrNotExist):
		return atomicfile.Create(name, atomicfile.Shared, f.write)
	case err != nil:
		return err
	case hash != f.sha256:
		return fmt.Errorf("%s %w", name, errDiffers)
	}
	atomicfile.Tidy(name)
	return nil
}

// claim finds a path that neither the disk nor the database knows: in the day's
// folder, or else in attempt-N inside it.
func (a *Archive) claim(ctx context.Context, s exam.Session, r exam.Revision) (string, error) {
	day := a.dayOf(s.StartedAt)
	candidate := path.Join(day, r.Stem(s))
	for attempt := s.Attempt; ; attempt++ {
		if !a.exists(candidate+".txt") && !a.exists(candidate+seal.Ending) {
			if claimed, err := a.DB.ClaimPath(ctx, s.ID, r.Number, candidate); claimed || err != nil {
				return candidate, err
			}
		}
		candidate = path.Join(day, fmt.Sprintf("attempt-%d", attempt), r.Stem(s))
	}
}

func (a *Archive) dayOf(start time.Time) string { return start.In(a.Zone).Format(time.DateOnly) }

func (a *Archive) local(slashed string) string {
	return filepath.Join(a.Data.Exports(), filepath.FromSlash(slashed))
}

// exists takes a folder that cannot be read for an empty one: the write that follows will say what is wrong.
func (a *Archive) exists(slashed string) bool {
	_, err := os.Lstat(a.local(slashed))
	return err == nil
}

func hashOfFile(name string) (string, error) {
	return hashOf(func(w io.Writer) error { return copyFile(w, name) })
}

func copyFile(w io.Writer, name string) error {
	opened, err := os.Open(name)
	if err != nil {
		return err
	}
	defer opened.Close()
	_, err = io.Copy(w, opened)
	return err
}
