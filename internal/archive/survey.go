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
	"slices"
	"strings"

	"github.com/google/uuid"

	"examtrack/exam"
	"examtrack/internal/archive/seal"
)

// foundSeal is a good seal in the exports folder, at a path that the database does not know.
type foundSeal struct {
	exam.Link
	path    string    // with no ending
	session uuid.UUID // zero for a removal
}

func (f foundSeal) folder() string {
	folder, _, _ := strings.Cut(f.path, "/")
	return folder
}

// lackingSeals returns all such seals, oldest folder first.
func (a *Archive) lackingSeals(ctx context.Context) (found []foundSeal, err error) {
	folders, _ := os.ReadDir(a.Data.Exports()) // there may be none yet; if it cannot be read, writing to it raises the alarm
	for _, folder := range folders {
		if !folder.IsDir() {
			continue
		}
		in, err := a.lackingSealsIn(ctx, folder.Name())
		if err != nil {
			return nil, err
		}
		found = append(found, in...)
	}
	return found, nil
}

// lackingSealsOf returns those of one session. It reads only that session's day, as any zone names it.
// Their names do not tell, because the exam may have been moved to another candidate.
func (a *Archive) lackingSealsOf(ctx context.Context, s exam.Session) (found []foundSeal, err error) {
	for _, days := range []int{-1, 0, 1} {
		in, err := a.lackingSealsIn(ctx, a.dayOf(s.StartedAt.AddDate(0, 0, days)))
		if err != nil {
			return nil, err
		}
		found = append(found, slices.DeleteFunc(in, func(f foundSeal) bool { return f.session != s.ID })...)
	}
	return found, nil
}

// lackingSealsIn returns those in one folder. It opens no file that the database knows.
func (a *Archive) lackingSealsIn(ctx context.Context, folder string) (found []foundSeal, err error) {
	var paths []string
	_ = fs.WalkDir(os.DirFS(a.Data.Exports()), folder, func(name string, _ fs.DirEntry, err error) error {
		stem, isSeal := strings.CutSuffix(name, seal.Ending)
		if err == nil && isSeal && !strings.HasPrefix(path.Base(name), ".") {
			paths = append(paths, stem)
		}
		return nil // a folder that cannot be read must not hide the others
	})
	if len(paths) == 0 {
		return nil, ctx.Err()
	}
	known, err := a.knownPaths(ctx, folder)
	if err != nil && ctx.Err() == nil {
		// Every seal here is then read, which does no harm. One bad page must not keep all new exams from theirs.
		a.RaiseOnce(ctx, "exam_damaged", uuid.Nil, damagedRows, fmt.Sprint("the database cannot list the files of ", folder))
	}
	for _, stem := range paths {
		if known[stem] {
			continue
		}
		each, good, err := a.examine(ctx, stem)
		if err := cmp.Or(err, ctx.Err()); err != nil {
			return nil, err
		}
		if good {
			found = append(found, each)
		}
	}
	return found, nil
}

func (a *Archive) knownPaths(ctx context.Context, folder string) (map[string]bool, error) {
	paths, err := a.DB.PathsIn(ctx, folder)
	if folder == removalsFolder && err == nil {
		var removals []exam.Seal
		removals, err = a.DB.Removals(ctx)
		for _, removal := range removals {
			paths = append(paths, strings.TrimSuffix(removalFile(removal).path, seal.Ending))
		}
	}
	known := map[string]bool{}
	for _, each := range paths {
		known[each] = true
	}
	return known, err
}

// examine raises an alarm for a seal that is damaged or is by a stranger's key. Nothing is ever taken from such a seal.
func (a *Archive) examine(ctx context.Context, stem string) (found foundSeal, good bool, err error) {
	file, err := a.readSeal(stem + seal.Ending)
	if errors.Is(err, fs.ErrNotExist) {
		return found, false, nil // retention has just removed it
	}
	var st seal.Statement
	if err == nil {
		st, err = seal.Open(file)
	}
	if err != nil {
		a.RaiseOnce(ctx, "stray_seal", uuid.Nil, "the database does not know exports/%s%s, and %v", stem, seal.Ending, err)
		return found, false, nil
	}
	found = foundSeal{Link: st.Link(file), path: stem}
	trusted, err := a.allTrusted()
	if st.Session != nil {
		found.session = st.Session.ID
		trusted, err = a.trustedFor(st.Session.Vehicle)
	}
	good = err == nil && slices.Contains(trusted, st.Signer)
	if err == nil && !good {
		a.RaiseOnce(ctx, "stray_seal", uuid.Nil, "exports/%s holds seals that the database does not know, by key %s, which is not known here either",
			path.Dir(stem), seal.Short(st.Signer))
	}
	return found, good, err
}

func (a *Archive) readSeal(slashed string) ([]byte, error) {
	return seal.Read(func() (io.ReadCloser, error) { return os.Open(a.local(slashed)) })
}
