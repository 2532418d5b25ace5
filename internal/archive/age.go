package archive

import (
	"cmp"
	"context"
	"os"
	"sync"
	"sync/atomic"
	"time"

	"examtrack/exam"
	"examtrack/internal/clock"
	"examtrack/recorder"
	"examtrack/storage"
)

const (
	// confirmWithin is how old the time may be that an admin was shown.
	confirmWithin = 15 * time.Minute
	// undatedAfter this long with no sure date, retention says that it cannot work.
	undatedAfter = time.Hour
)

// ageing counts the archive's age, and holds each reading of the clock against it.
type ageing struct {
	mu       sync.Mutex
	age      clock.Age
	loaded   bool
	passedTo time.Duration // the uptime that age has reached

	// The status reads these two, and must not wait for the disk behind mu.
	jump    atomic.Pointer[ClockJump]
	undated atomic.Bool
}

// ClockJump is why retention waits for an admin.
type ClockJump struct {
	Expected time.Time
	clock.Reading
}

// ClockJump returns the jump that retention waits on, or nil.
func (a *Archive) ClockJump() *ClockJump { return a.ageing.jump.Load() }

// checkClock reports whether a reading is believed.
func (a *Archive) checkClock(ctx context.Context, now clock.Reading, period time.Duration) (believed bool, err error) {
	g := &a.ageing
	g.mu.Lock()
	defer g.mu.Unlock()
	if !g.loaded {
		if err := a.loadAge(ctx, now); err != nil {
			return false, err
		}
	}
	a.passTime()
	believed = g.age.Check(now, period)
	if believed || period == 0 {
		g.jump.Store(nil)
	} else {
		g.jump.Store(&ClockJump{Expected: g.age.Expected.Time, Reading: now})
	}
	return believed, nil
}

// loadAge runs at the first reading. The time until then counts as part of the break before this run.
func (a *Archive) loadAge(ctx context.Context, first clock.Reading) error {
	stored, storedErr := a.DB.Age(ctx)
	lastUsed, lastUsedErr := a.lastUsed(ctx)
	if err := cmp.Or(storedErr, lastUsedErr); err != nil {
		return err
	}
	g := &a.ageing
	g.age = clock.Age{Counted: stored.Counted, Expected: clock.Reading{Time: stored.Expected, Second: stored.Second}}
	if !g.age.Begun() {
		g.age.Begin(first, lastUsed)
	}
	g.loaded, g.passedTo = true, a.Clock.Uptime()
	return nil
}

// lastUsed returns the latest time of which the archive has a sign, or zero if it holds no exam.
func (a *Archive) lastUsed(ctx context.Context) (time.Time, error) {
	newest, err := a.DB.Sessions(ctx, exam.Filter{Limit: 1})
	if err != nil || len(newest.Sessions) == 0 {
		return time.Time{}, err
	}
	last := newest.Sessions[0].StartedAt
	for _, path := range []string{a.Data.Exports(), a.Data.Key()} {
		if info, err := os.Stat(path); err == nil && info.ModTime().After(last) {
			last = info.ModTime().UTC()
		}
	}
	return last, nil
}

func (a *Archive) passTime() {
	uptime := a.Clock.Uptime()
	a.ageing.age.Pass(uptime - a.ageing.passedTo)
	a.ageing.passedTo = uptime
}

func (a *Archive) saveAge(ctx context.Context) error {
	a.ageing.mu.Lock()
	defer a.ageing.mu.Unlock()
	age := a.ageing.age
	return a.DB.SetAge(ctx, storage.Age{Counted: age.Counted, Expected: age.Expected.Time, Second: age.Expected.Second})
}

// ConfirmClock lets retention go on after a jump, on an admin's word that the time shown to them is right.
// It fails with [exam.Conflict] if retention is not waiting, or if the clock no longer says that time.
func (a *Archive) ConfirmClock(ctx context.Context, shown time.Time, actor string) error {
	if err := a.acceptJump(ctx, shown, actor); err != nil {
		return err
	}
	return a.saveAge(ctx)
}

func (a *Archive) acceptJump(ctx context.Context, shown time.Time, actor string) error {
	g := &a.ageing
	g.mu.Lock()
	defer g.mu.Unlock()
	jump := g.jump.Load()
	switch {
	case jump == nil:
		return exam.Errorf(exam.Conflict, "no_clock_jump", "retention is not waiting for the clock to be confirmed")
	case jump.Time.Sub(shown).Abs() > confirmWithin:
		return exam.Errorf(exam.Conflict, "other_time", "the clock now says %s, and not the time that was confirmed", jump.Time.Format(time.RFC3339))
	}
	entry := exam.AuditEntry{At: jump.Time, Actor: actor, Action: "clock", Detail: jump.Expected.Format(time.RFC3339) + " → " + jump.Time.Format(time.RFC3339)}
	if err := a.DB.Audit(ctx, entry); err != nil {
		return err
	}
	g.age.Accept(jump.Reading)
	g.jump.Store(nil)
	return nil
}

func (a *Archive) checkRetention(n *recorder.Notices) {
	if jump := a.ClockJump(); jump != nil {
		n.Warn("retention_waits", "the clock has jumped from %s to %s; no exam is removed until it is put right, or an admin confirms it under Records",
			jump.Expected.Format(time.RFC3339), jump.Time.Format(time.RFC3339))
	}
	if a.ageing.undated.Load() {
		n.Warn("retention_undated", "no exam is removed until the receiver gives a fix with a date")
	}
}
