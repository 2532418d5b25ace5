package archive

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"time"

	"examtrack/exam"
	"examtrack/internal/archive/seal"
	"examtrack/internal/clock"
)

// removeAtOnce keeps each transaction short enough for the recorder to wait on.
const removeAtOnce = 5

// Retain removes exams that are older than period, until ctx ends. With a period of zero it
// removes nothing, and only counts how long they have been held. readClock says whether it
// knows the date: a wrong clock must never delete evidence.
func (a *Archive) Retain(ctx context.Context, period time.Duration, readClock func() (clock.Reading, bool)) {
	r := retainer{Archive: a, period: period, began: a.Clock.Uptime()}
	for {
		more, err := r.look(ctx, readClock)
		wait, pause := clock.Beat, a.Intervals.Upkeep
		if a.logged(ctx, "expired exams are not yet removed", err) == nil && more {
			wait, pause = clock.Wait, a.Intervals.Remove
		}
		if !wait(ctx, pause) {
			return
		}
	}
}

// retainer looks at the clock often, so that a jump shows at once, and at the database seldom.
type retainer struct {
	*Archive
	period          time.Duration
	began, nextPass time.Duration // by the uptime
	dated           bool          // there has been a reading
	believed        bool          // the last one was
	safe            bool          // to remove, by the last word from a car's centre
}

// look makes a pass if one is due, and reports whether more exams may be waiting to go.
func (r *retainer) look(ctx context.Context, readClock func() (clock.Reading, bool)) (more bool, err error) {
	now, sure := readClock()
	r.dated = r.dated || sure
	r.ageing.undated.Store(r.period > 0 && !r.dated && r.Clock.Uptime()-r.began > undatedAfter)
	if !sure {
		return false, nil
	}
	believed, err := r.checkClock(ctx, now, r.period)
	if safe := r.SafeToRemove == nil || r.SafeToRemove(); safe != r.safe {
		r.safe, r.nextPass = safe, 0
	}
	if err != nil || believed == r.believed && r.Clock.Uptime() < r.nextPass {
		return false, err
	}
	r.believed, r.nextPass = believed, r.Clock.Uptime()+r.Intervals.Retain
	if err := r.saveAge(ctx); err != nil || !believed || r.period == 0 {
		return false, err
	}
	removed, err := r.RemoveExpired(ctx, exam.Retention{Cutoff: now.Earliest().Add(-r.period), HeldFor: r.period}, now.Time)
	if removed > 0 {
		r.nextPass = 0
	}
	return removed > 0, err
}

// RemoveExpired removes a few of the exams that the rule lets go, whole, and returns how many.
// It adds a seal to the chain that lists theirs, and holds no personal data.
func (a *Archive) RemoveExpired(ctx context.Context, rule exam.Retention, now time.Time) (int, error) {
	unlock, err := a.lock()
	if err != nil {
		return 0, err
	}
	defer unlock()
	if a.SafeToRemove != nil && !a.SafeToRemove() {
		return 0, nil
	}
	rule.KeepUndelivered = a.SafeToRemove != nil
	expired, err := a.removable(ctx, rule)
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
	a.Logger.Info("removed expired exams", "count", len(expired), "before", rule.Cutoff)
	return len(expired), removalFile(made).writeUnder(a.Data.Exports())
}

// removable returns the next exams to remove. A damaged one is spared, with an alarm: its
// removal could not be sealed or finished, and it may be all that shows what was done to it.
func (a *Archive) removable(ctx context.Context, rule exam.Retention) (good []exam.Session, err error) {
	for {
		expired, err := a.DB.ExpiredBy(ctx, rule, removeAtOnce+len(a.spared))
		expired = slices.DeleteFunc(expired, func(s exam.Session) bool { return a.spared[s.ID] })
		if err != nil || len(expired) == 0 {
			return nil, err
		}
		for _, s := range expired[:min(len(expired), removeAtOnce)] {
			record, check, err := a.checked(ctx, s, TheRawBytesToo)
			switch {
			case err != nil:
				return nil, err
			case check.Bad() && !lostPoints(record):
				a.spared[s.ID] = true
				a.RaiseOnce(ctx, "retention_skips", s.ID, "the exam %s with serial number %s has expired, and is kept because it %s", s.ID, s.Serial, check.Problem())
			default:
				good = append(good, s)
			}
		}
		if len(good) > 0 {
			return good, nil
		}
	}
}

// removeFiles removes the files of all of a session's revisions, and returns their seals' places in the chain.
func (a *Archive) removeFiles(ctx context.Context, s exam.Session) (links []exam.Link, err error) {
	record, err := a.DB.Record(ctx, s.ID)
	if err != nil {
		return nil, err
	}
	for _, r := range slices.Concat(record.Revisions, record.Rivals) {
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
