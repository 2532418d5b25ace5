package archive

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"examtrack/exam"
	"examtrack/internal/archive/seal"
	"examtrack/internal/clock"
)

// removeAtOnce keeps each transaction short enough for the recorder to wait on.
const removeAtOnce = 5

// Retain removes exams that are older than period, until ctx ends. sureTime says
// whether it knows the time: a wrong clock must never delete evidence.
func (a *Archive) Retain(ctx context.Context, period time.Duration, sureTime func() (time.Time, bool)) {
	for {
		pause := a.retainOnce(ctx, period, sureTime)
		if !clock.Wait(ctx, pause) {
			return
		}
	}
}

// retainOnce removes a few expired exams, and returns how long to wait before the next few.
func (a *Archive) retainOnce(ctx context.Context, period time.Duration, sureTime func() (time.Time, bool)) time.Duration {
	now, known := sureTime()
	if !known {
		return a.Intervals.Upkeep
	}
	removed, err := a.RemoveExpired(ctx, now.Add(-period), now)
	if a.logged(ctx, "expired exams are not yet removed", err) == nil && removed > 0 {
		return a.Intervals.Remove
	}
	return a.Intervals.Retain
}

// RemoveExpired removes a few of the exams that started before the cutoff, whole,
// and returns how many. A seal that holds no personal data takes their place in the chain.
func (a *Archive) RemoveExpired(ctx context.Context, cutoff, now time.Time) (int, error) {
	unlock, err := a.lock()
	if err != nil {
		return 0, err
	}
	defer unlock()
	expired, err := a.DB.Expired(ctx, cutoff, removeAtOnce, a.KeepUndelivered)
	if err != nil || len(expired) == 0 {
		return 0, err
	}
	// The files go first: after a crash the database still says which they are.
	var links []exam.Link
	for _, s := range expired {
		removed, err := a.removeFiles(ctx, s)
		if err != nil {
			return 0, err
		}
		links = append(links, removed...)
	}
	entry := exam.AuditEntry{At: now, Actor: "(retention)", Action: "remove"}
	made, err := a.extendChain(ctx, seal.DescribeRemoval(links), func(next exam.Seal) error { return a.DB.Remove(ctx, expired, next, entry) })
	if err != nil {
		return 0, err
	}
	a.Logger.Info("removed expired exams", "count", len(expired), "before", cutoff)
	return len(expired), removalFile(made).writeUnder(a.Data.Exports())
}

// removeFiles removes the files of all of a session's revisions, and returns their seals' places in the chain.
func (a *Archive) removeFiles(ctx context.Context, s exam.Session) (links []exam.Link, err error) {
	revisions, err := a.DB.Revisions(ctx, s.ID)
	if err != nil {
		return nil, err
	}
	for _, r := range revisions {
		st, err := seal.Open(r.Seal)
		if err != nil {
			return nil, err
		}
		links = append(links, st.Link(r.Seal))
		for _, ending := range []string{".txt", seal.Ending} {
			if err := os.Remove(a.local(r.Path + ending)); err != nil && !errors.Is(err, fs.ErrNotExist) {
				return nil, err
			}
		}
		a.removeEmptyFolders(filepath.Dir(a.local(r.Path)))
	}
	return links, nil
}

// removeEmptyFolders removes an attempt's folder and then the day's, unless something is left in them.
func (a *Archive) removeEmptyFolders(dir string) {
	for dir != filepath.Clean(a.Data.Exports()) {
		if err := os.Remove(dir); err != nil {
			return
		}
		dir = filepath.Dir(dir)
	}
}
