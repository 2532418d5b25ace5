package nmea

import (
	"cmp"
	"time"
)

// calendar dates epochs. Most sentences have a time of day only, so each is put
// within 12 hours of the ones before, which turns the day at midnight. Until the
// stream gives a date, that count of days runs from an assumed start, and
// epochs are held back so that they can be moved to the right day.
type calendar struct {
	latest    Instant
	placed    Optional[Instant] // the last epoch's time, which may be a stray one
	rollovers int               // in the last date that the stream gave
	assumed   bool
	held      []Epoch
	room      int // how many epochs may be held
	emit      func(Epoch)
}

func newCalendar(o Options) calendar {
	c := calendar{latest: Instant{UTC: o.Near.UTC()}, assumed: true, room: cmp.Or(o.MaxUndated, 18_000), emit: o.OnEpoch}
	// So that a clock that has just started from 1970 gives no day before it.
	if earliest := time.Unix(0, 0).UTC().Add(day / 2); o.Near.Before(earliest) {
		c.latest.UTC = earliest
	}
	if c.emit == nil {
		c.emit = func(Epoch) {}
	}
	return c
}

// place moves the calendar on only with a time that is in step with the one before.
// Two stray times in a row could otherwise walk it round to another day.
func (c *calendar) place(clock TimeOfDay) Instant {
	t := c.latest.nearest(clock)
	if !c.placed.Valid || t.Sub(c.placed.Value).Abs() <= time.Hour {
		c.latest = t
	}
	c.placed = Some(t)
	return t
}

// learn takes a date from the stream, and corrects what was assumed.
func (c *calendar) learn(t Instant, rollovers int, open []*draft) {
	if c.assumed {
		shift := t.UTC.Unix() - c.latest.nearest(t.clock()).UTC.Unix()
		for i := range c.held {
			c.held[i].redate(shift, rollovers)
		}
		for _, d := range open {
			d.redate(shift, rollovers)
		}
		c.assumed = false
		c.release()
	}
	c.latest, c.placed, c.rollovers = t, Some(t), rollovers
}

// redate counts in seconds, because a time.Duration ends at 292 years.
func (e *Epoch) redate(seconds int64, rollovers int) {
	if e.DateAssumed {
		assumed := e.Time.Value.UTC
		e.Time.Value.UTC = time.Unix(assumed.Unix()+seconds, int64(assumed.Nanosecond())).UTC()
		e.DateAssumed, e.Rollovers = false, rollovers
	}
}

// pass gives e out, or holds it while a date may still come.
func (c *calendar) pass(e Epoch) {
	if c.room == 0 || !e.DateAssumed && len(c.held) == 0 {
		c.emit(e)
		return
	}
	c.held = append(c.held, e)
	if len(c.held) >= c.room {
		c.release()
	}
}

func (c *calendar) release() {
	held := c.held
	c.held, c.room = nil, 0
	for _, e := range held {
		c.emit(e)
	}
}
