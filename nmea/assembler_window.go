package nmea

import (
	"slices"
	"time"
)

const (
	// An epoch takes sentences for openTime, so that one type of sentence may run
	// that far behind another; but always for minOpen epochs, and never for more than maxOpen.
	openTime = time.Second
	minOpen  = 4
	maxOpen  = 64
	// sameEpoch allows for receivers that print .39 in one sentence and .400 in the next.
	sameEpoch = 10 * time.Millisecond
	// maxReach is how far in time a heading or speed may lie from its epoch.
	maxReach = 50 * time.Millisecond
	// A sentence up to maxLateness behind is merely late. Further behind, time has gone backwards.
	maxLateness = 2 * time.Second
	// keptSamples is how many headings and speeds wait for an epoch yet to begin.
	keptSamples = 8
)

// window decides which epoch each reading belongs to.
type window struct {
	calendar *calendar
	open     []*draft // in track order
	spare    *draft
	closed   int

	closedClock Optional[TimeOfDay]
	lastClock   [positionSources]Optional[TimeOfDay]
	step        time.Duration // between the two newest epochs
	doubted     reading       // the last ZDA that came with no fix
	hpdLag      time.Duration
	sawDamage   bool // a position sentence has been unusable, so a short first epoch need not be a fragment
	loss        loss

	samples [keptSamples]reading
	sampled int64 // how many have come; the newest are kept
	untimed untimed
}

func (w *window) newest() *draft {
	if len(w.open) == 0 {
		return nil
	}
	return w.open[len(w.open)-1]
}

func (w *window) add(r *reading, joinedLate bool) {
	w.takeDate(r)
	switch {
	case r.source == fromKSXT, r.source < positionSources && r.clock.Valid:
		w.addPosition(r)
	case r.clock.Valid:
		w.addSample(r)
	case r.source < positionSources && !r.hasAttitude:
		w.untimed.skipEpoch(r.source) // a receiver that has no time yet
	default:
		w.untimed.add(r, w.newest(), joinedLate)
	}
}

// takeDate doubts KSXT and ZDA while there is no fix, because their date may
// then be the factory's. A fix at the same time of day bears such a ZDA out.
func (w *window) takeDate(r *reading) {
	switch newest := w.newest(); {
	case r.source == fromZDA && (newest == nil || !newest.HasFix()):
		w.doubted, r.Time = *r, Optional[Instant]{}
	case r.Time.Valid && (r.source != fromKSXT || r.HasFix() && datesOthers(r.Time.Value)):
		w.calendar.learn(r.Time.Value, r.rollovers, w.open)
		w.doubted.Time.Valid = false
	case w.doubted.Time.Valid && r.HasFix() && r.clock.Valid:
		if r.clock.Value.since(w.doubted.clock.Value).Abs() <= maxLateness {
			w.calendar.learn(w.doubted.Time.Value, w.doubted.rollovers, w.open)
		}
		w.doubted.Time.Valid = false
	}
}

// lose notes a position sentence that cannot be used.
func (w *window) lose(s source) {
	w.loss.ofType[s]++
	w.sawDamage = true
	if d := w.newest(); d == nil || d.has(s) {
		w.untimed.skipEpoch(s)
	}
}

func (w *window) addPosition(r *reading) {
	if r.source == fromHPD {
		w.correctHPD(r)
	}
	d := w.match(r)
	if d == nil {
		d = w.begin(r)
	}
	w.lastClock[r.source], w.loss = r.clock, loss{}
	if d != nil {
		d.take(r, 0)
	}
}

// match returns the open epoch that r belongs to, if any.
func (w *window) match(r *reading) *draft {
	d := w.newest()
	switch {
	case d == nil:
		return nil
	case !d.clock.Valid || !r.clock.Valid:
		// Before a fix KSXT has no time, though GGA may.
		if d.HasFix() || r.HasFix() {
			return nil
		}
	default:
		d = w.at(r.clock.Value)
	}
	if d == nil || d.repeats(r) {
		return nil
	}
	return d
}

// at returns the open epoch nearest to clock, if one is near enough.
func (w *window) at(clock TimeOfDay) (found *draft) {
	nearest := sameEpoch
	for _, d := range w.open {
		if distance := clock.since(d.clock.Value).Abs(); d.clock.Valid && distance <= nearest {
			found, nearest = d, distance
		}
	}
	return found
}

// begin opens an epoch for r. It returns nil if r is too late for its epoch.
func (w *window) begin(r *reading) *draft {
	for len(w.open) >= maxOpen || len(w.open) >= minOpen && !w.oldestIsRecent(r.clock) {
		w.closeOldest()
	}
	at := len(w.open)
	if w.isLate(r) {
		if !w.closedClock.Valid || r.clock.Value.since(w.closedClock.Value) > sameEpoch {
			at = slices.IndexFunc(w.open, func(d *draft) bool { return d.clock.Valid && d.clock.Value.since(r.clock.Value) > 0 })
		} else if r.source != fromKSXT {
			return nil
		}
	} else if last := w.newest(); last != nil && last.clock.Valid && r.clock.Valid {
		w.step = r.clock.Value.since(last.clock.Value)
	}

	d := w.spare
	w.spare = nil
	if d == nil {
		d = new(draft)
	}
	d.reset(r.clock)
	d.LostBefore = w.loss.epochs()
	if at == len(w.open) {
		w.untimed.begin(d, w.newest(), r.source)
	}
	w.open = slices.Insert(w.open, at, d)
	if r.clock.Valid {
		d.Time, d.DateAssumed, d.Rollovers = Some(w.calendar.place(r.clock.Value)), w.calendar.assumed, w.calendar.rollovers
		for i := range min(w.sampled, keptSamples) {
			w.offer(&w.samples[i], d)
		}
	}
	return d
}

func (w *window) oldestIsRecent(now Optional[TimeOfDay]) bool {
	oldest := w.open[0].clock
	return oldest.Valid && now.Valid && now.Value.since(oldest.Value).Abs() <= openTime
}

// isLate reports whether r's type runs behind the others while moving forward itself.
func (w *window) isLate(r *reading) bool {
	newest, own := w.newest(), w.lastClock[r.source]
	if newest == nil || !newest.clock.Valid || !r.clock.Valid {
		return false
	}
	behind := newest.clock.Value.since(r.clock.Value)
	return behind > 0 && behind <= maxLateness && (!own.Valid || r.clock.Value.since(own.Value) > 0)
}

func (w *window) addSample(r *reading) {
	for _, d := range w.open {
		w.offer(r, d)
	}
	w.samples[w.sampled%keptSamples] = *r
	w.sampled++
}

// offer gives d a timed heading or speed if no other epoch is as near to it.
func (w *window) offer(sample *reading, d *draft) {
	if !sample.clock.Valid || !d.clock.Valid {
		return
	}
	distance := sample.clock.Value.since(d.clock.Value).Abs()
	if distance <= maxReach && (w.step <= 0 || 2*distance < w.step) {
		d.take(sample, distance)
	}
}

// mayBeFragment reports whether open epoch i may be only the tail of an epoch
// that began before the stream did.
func (w *window) mayBeFragment(i int) bool {
	return w.closed+i == 0 && w.open[0].onlyMinimal() && !w.sawDamage
}

func (w *window) closeOldest() {
	d := w.open[0]
	if fragment := w.mayBeFragment(0) && len(w.open) > 1 && !w.open[1].onlyMinimal(); !fragment {
		w.calendar.pass(d.epoch(w.closed))
	}
	w.closed++
	w.open, w.spare, w.closedClock = slices.Delete(w.open, 0, 1), d, d.clock
}

func (w *window) closeAll() {
	for len(w.open) > 0 {
		w.closeOldest()
	}
}
