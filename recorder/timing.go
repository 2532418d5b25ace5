package recorder

import (
	"time"

	"examtrack/exam"
	"examtrack/internal/clock"
)

const (
	// startTolerance leaves a start time alone that is only late by the wire's delay.
	startTolerance = 2 * time.Second
	// maxLeaps are noted in one session. Any more are judged as their stamps stand.
	maxLeaps = 1000
)

// timing keeps one session's time. It measures with the monotonic clock, and takes the
// date and the time of day from the bulk of the session's points.
type timing struct {
	clock     func() time.Time // the computer's
	past      *moment          // while a session that has started in the past catches up: how far it has come
	began     time.Time        // monotonic; moved back by a sleep or a restart, as if there had been none
	startedAt time.Time
	vote      *clock.Vote
	fixes     int  // heard in this run
	clockOff  bool // the computer's clock is known to differ

	lastFix          sighted // the newest with a date, which shows a sleep
	previous, newest sighted // the last two with a time, which show a leap
	leaps, lastLeap  int     // how many were noted, and the place of the last
}

// sighted is a point's stamp, beside the other two clocks when it arrived.
type sighted struct {
	index    int
	stamp    time.Time // zero if there has been no such point
	elapsed  time.Duration
	computer time.Time
}

func newTiming(computer func() time.Time, startedAt time.Time) *timing {
	return &timing{clock: computer, began: time.Now(), startedAt: startedAt, vote: clock.NewVote()}
}

// resume goes on with the points from before a restart, as if the session had been running through the break.
func (t *timing) resume(driven, away time.Duration, before exam.Progress) {
	t.began = time.Now().Add(-max(driven+away, 0))
	if !before.LastPoint.IsZero() {
		t.vote.Resume(t.startedAt, before.Session.Points)
		t.newest = sighted{index: before.NextPoint - 1, stamp: before.LastPoint, elapsed: driven}
	}
}

// present reads the monotonic clock.
func (t *timing) present() time.Time {
	if t.past != nil {
		return t.past.monotonic
	}
	return time.Now()
}

func (t *timing) computer() time.Time {
	if t.past != nil {
		return t.past.computer
	}
	return t.clock()
}

func (t *timing) elapsed() time.Duration { return t.present().Sub(t.began) }

// now returns the time by the points, and reports false if it can only go by the start.
func (t *timing) now() (time.Time, bool) {
	if belief, ok := t.vote.Bulk(); ok {
		return belief.At(t.elapsed()), true
	}
	return t.startedAt.Add(t.elapsed()), false
}

func (t *timing) sight(p exam.Point, at time.Time) sighted {
	return sighted{index: p.Index, stamp: p.Time.Value.UTC, elapsed: at.Sub(t.began), computer: t.computer().Round(0)}
}

// sleptBefore returns how long the computer slept before p, which the monotonic clock does
// not see. Both other clocks must have leapt alike, because either alone can be wrong.
func (t *timing) sleptBefore(p exam.Point, at time.Time) time.Duration {
	const longestSleep = 366 * 24 * time.Hour
	last := t.lastFix
	if last.stamp.IsZero() || !hasDatedFix(p) || p.Index <= last.index {
		return 0
	}
	next := t.sight(p, at)
	byStamps, byComputer := next.stamp.Sub(last.stamp), next.computer.Sub(last.computer)
	if byStamps < 0 || byStamps > longestSleep || (byStamps-byComputer).Abs() > clock.Agreement {
		return 0
	}
	if unseen := byStamps - (next.elapsed - last.elapsed); unseen > 2*clock.Agreement {
		return unseen
	}
	return 0
}

// count adds time that the monotonic clock has not seen.
func (t *timing) count(unseen time.Duration) { t.began = t.began.Add(-unseen) }

// hear takes a point's stamp, and returns the event of a leap if that stamp makes one.
func (t *timing) hear(p exam.Point, at time.Time) (leap exam.Event, leapt bool) {
	if !p.Time.Valid {
		return leap, false
	}
	seen := t.sight(p, at)
	if p.HasFix() {
		t.vote.Add(stampOf(p, seen.elapsed, seen.computer))
		t.fixes++
	}
	if hasDatedFix(p) && p.Index >= t.lastFix.index {
		t.lastFix = seen
	}
	switch {
	case t.newest.stamp.IsZero() || p.Index == t.newest.index:
		t.newest = seen
	case p.Index > t.newest.index:
		t.previous, t.newest = t.newest, seen
	case p.Index == t.previous.index: // a late date has reached it
		t.previous.stamp = seen.stamp
		return leap, false
	default:
		return leap, false
	}
	return t.leap()
}

func (t *timing) leap() (leap exam.Event, leapt bool) {
	from, to := t.previous, t.newest
	arrival := to.elapsed - from.elapsed
	if from.stamp.IsZero() || to.stamp.Sub(from.stamp.Add(arrival)).Abs() <= clock.Leap || t.leaps == maxLeaps || t.lastLeap == to.index {
		return leap, false
	}
	t.leaps++
	t.lastLeap = to.index
	return exam.Event{Kind: exam.EventTimeLeap, Count: to.index, Duration: trueStep(from.stamp, to.stamp, arrival)}, true
}

// trueStep returns the time between two points whose stamps leapt. A wrong date or zone
// is off by whole seconds, so the stamps' fractions are still good, and steadier than the arrival.
func trueStep(from, to time.Time, arrival time.Duration) time.Duration {
	const leastStep, mostStep = 10 * time.Millisecond, 300 * time.Millisecond // of a track with no gap
	inStep := func(d time.Duration) bool { return d >= leastStep && d <= mostStep }
	fraction := time.Duration(to.Nanosecond() - from.Nanosecond())
	step := fraction + (arrival - fraction).Round(time.Second)
	if inStep(arrival) && !inStep(step) {
		return arrival // the fraction is wrong too
	}
	return step
}

// correctStart follows the points, and reports whether that has changed the start.
func (t *timing) correctStart() bool {
	belief, ok := t.vote.Bulk()
	if !ok || belief.Start.Sub(t.startedAt).Abs() <= startTolerance {
		return false
	}
	t.startedAt = belief.Start
	return true
}

// checkComputer returns an event when the computer's clock begins to differ from the
// points. Until the session ends, a few points are not enough to say so.
func (t *timing) checkComputer(ending bool) (mismatch exam.Event, began bool) {
	belief, ok := t.vote.Bulk()
	if !ok || t.fixes < clock.Firm && !ending {
		return mismatch, false
	}
	ahead, off := computerAhead(t.computer(), belief.At(t.elapsed()))
	began = off && !t.clockOff
	t.clockOff = off
	return exam.Event{Kind: exam.EventClock, Count: int(ahead.Round(time.Second).Seconds())}, began
}

func computerAhead(computer, satellite time.Time) (ahead time.Duration, off bool) {
	ahead = computer.Round(0).Sub(satellite)
	return ahead, ahead.Abs() > clock.Agreement
}

func stampOf(p exam.Point, elapsed time.Duration, computer time.Time) clock.Stamp {
	_, off := computerAhead(computer, p.Time.Value.UTC)
	return clock.Stamp{Time: p.Time.Value.UTC, Elapsed: elapsed, Assumed: p.DateAssumed, Witnessed: !off}
}

func hasDatedFix(p exam.Point) bool { return p.HasFix() && p.Time.Valid && !p.DateAssumed }

// sameStamp reports whether a point that has come again says nothing new about the time.
func sameStamp(a, b exam.Point) bool {
	return a.Time == b.Time && a.DateAssumed == b.DateAssumed && a.HasFix() == b.HasFix()
}
