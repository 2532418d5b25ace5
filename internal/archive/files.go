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
	"examtrack/internal/atomicfile"
	"examtrack/internal/trackfile"
)

// publish sees to it that a revision's file is there.
func (a *Archive) publish(ctx context.Context, s exam.Session, summary *exam.Summary, r exam.Revision) (err error) {
	if r.Score == nil {
		return nil
	}
	if r.Path != "" {
		switch hash, err := hashOfFile(a.local(r.Path)); {
		case errors.Is(err, fs.ErrNotExist):
		case err != nil:
			return err
		case hash == summary.TrackSHA256:
			atomicfile.Tidy(a.local(r.Path))
			return nil
		default:
			r.Path = "" // whatever stands there now is not ours to replace
		}
	}
	if r.Path == "" {
		if r.Path, err = a.claim(ctx, s, r); err != nil {
			return err
		}
	}
	return atomicfile.Create(a.local(r.Path), 0o640, func(w io.Writer) error { return a.WriteTrack(ctx, w, s, trackfile.Text) })
}

// claim finds a path that neither the disk nor the database knows: the day's
// folder, or else attempt-N inside it.
func (a *Archive) claim(ctx context.Context, s exam.Session, r exam.Revision) (string, error) {
	day, name := s.StartedAt.In(a.Zone).Format(time.DateOnly), s.NameFor(*r.Score)
	candidate := path.Join(day, name)
	for attempt := s.Attempt; ; attempt++ {
		taken, err := a.exists(candidate)
		if err != nil {
			return "", err
		}
		if !taken {
			if claimed, err := a.DB.ClaimPath(ctx, s.ID, r.Number, candidate); claimed || err != nil {
				return candidate, err
			}
		}
		candidate = path.Join(day, fmt.Sprintf("attempt-%d", attempt), name)
	}
}

func (a *Archive) local(slashed string) string {
	return filepath.Join(a.Exports, filepath.FromSlash(slashed))
}

func (a *Archive) exists(slashed string) (bool, error) {
	_, err := os.Lstat(a.local(slashed))
	if errors.Is(err, fs.ErrNotExist) {
		return false, nil
	}
	return err == nil, err
}

func hashOfFile(name string) (string, error) {
	file, err := os.Open(name)
	if err != nil {
		return "", err
	}
	defer file.Close()
	return hashOf(func(w io.Writer) error {
		_, err := io.Copy(w, file)
		return err
	})
}
