package nmea

import (
	"cmp"
	"time"
)

// calendar dates epochs. Most sentences have a time of day only, so each is put
// within 12 hours of the one before, which turns the day at midnight. Until the
// stream gives a date, that count of days runs from an assumed start, and
// epochs are held back so that they can be moved to the right day.
type calendar struct {
	latest  Instant
	assumed bool
	held    []Epoch
	room    int // how many epochs may be held
	emit    func(Epoch)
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

func (c *calendar) place(clock TimeOfDay) Instant {
	c.latest = c.latest.nearest(clock)
	return c.latest
}

// learn takes a date from the stream, and corrects what was assumed.
func (c *calendar) learn(t Instant, open []*draft) {
	if c.assumed {
		shift := t.UTC.Sub(c.latest.nearest(t.clock()).UTC)
		for i := range c.held {
			c.held[i].redate(shift)
		}
		for _, d := range open {
			d.redate(shift)
		}
		c.assumed = false
		c.release()
	}
	c.latest = t
}

func (e *Epoch) redate(shift time.Duration) {
	if e.DateAssumed {
		e.Time.Value.UTC, e.DateAssumed = e.Time.Value.UTC.Add(shift), false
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
