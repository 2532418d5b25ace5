package archive

import (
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
	return sealFile(path.Join("removals", seal.RemovalName(s.Link)), s.File)
}

// filesOf returns a sealed revision's files. The seal comes first, so that a track file never stands without it.
func (a *Archive) filesOf(ctx context.Context, s exam.Session, summary *exam.Summary, r exam.Revision) []file {
	files := []file{sealFile(r.Path, r.Seal)}
	if r.Score == nil {
		return files
	}
	return append(files, file{r.Path + ".txt", summary.TrackSHA256, func(w io.Writer) error {
		return a.WriteTrack(ctx, w, s, trackfile.Text)
	}})
}

// publish sees to it that a sealed revision's files are there.
func (a *Archive) publish(ctx context.Context, s exam.Session, summary *exam.Summary, r exam.Revision) (err error) {
	if r.Path == "" {
		r.Path, err = a.claim(ctx, s, r)
		if err != nil {
			return err
		}
	}
	for _, f := range a.filesOf(ctx, s, summary, r) {
		// A file that differs stays as it is, for verify to find.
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
	day := s.StartedAt.In(a.Zone).Format(time.DateOnly)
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

func (a *Archive) local(slashed string) string {
	return filepath.Join(a.Data.Exports(), filepath.FromSlash(slashed))
}

// exists takes a folder that cannot be read for an empty one: the write that follows will say what is wrong.
func (a *Archive) exists(slashed string) bool {
	_, err := os.Lstat(a.local(slashed))
	return err == nil
}

func hashOfFile(name string) (string, error) {
	opened, err := os.Open(name)
	if err != nil {
		return "", err
	}
	defer opened.Close()
	return hashOf(func(w io.Writer) error {
		_, err := io.Copy(w, opened)
		return err
	})
}
