package clock_test

import (
	"testing"
	"time"

	"examtrack/internal/clock"
	. "examtrack/internal/testkit"
)

func one(off time.Duration) clock.Reading { return clock.Reading{Time: Start.Add(off)} }

func two(first, second time.Duration) clock.Reading {
	return clock.Reading{Time: Start.Add(first), Second: Start.Add(second)}
}

func TestWhichReadingsAreBelievedAndWhatTheyAddToTheAge(t *testing.T) {
	const (
		period             = 30 * day
		jumped             = time.Duration(-1)
		running, restarted = true, false
	)
	for name, c := range map[string]struct {
		unbroken      bool
		expected, now clock.Reading
		adds          time.Duration
	}{
		"a running clock is set by an hour":         {running, one(0), one(time.Hour), 0},
		"a running clock is set back by an hour":    {running, one(0), one(-time.Hour), 0},
		"a running clock jumps by two hours":        {running, one(0), one(2 * time.Hour), jumped},
		"one clock, after a weekend":                {restarted, one(0), one(3 * day), 3 * day},
		"one clock, after over a tenth of a period": {restarted, one(0), one(3*day + time.Minute), jumped},
		"one clock goes back":                       {restarted, one(0), one(-day), jumped},
		"two clocks, after the summer":              {restarted, two(0, 0), two(90*day, 90*day), 90 * day},
		"two clocks that are always a year apart":   {restarted, two(0, year), two(90*day, year+90*day), 90 * day},
		"two clocks, after ten years":               {restarted, two(0, 0), two(10*year, 10*year), jumped},
		"two clocks, after a night asleep":          {running, two(0, 0), two(day, day), day},
		"two running clocks jump by months":         {running, two(0, 0), two(90*day, 90*day), jumped},
		"two clocks go back":                        {restarted, two(0, 0), two(-90*day, -90*day), jumped},
		"only the computer jumps":                   {running, two(0, 0), two(0, 10*year), 0},
		"only the receiver jumps":                   {restarted, two(0, 0), two(90*day, 0), jumped},
		"a receiver that was behind is put right":   {restarted, two(-90*day, 0), two(0, 0), 0},
		"a receiver that was ahead is put right":    {running, two(54*year, 0), two(0, 0), 0},
		"the computer had never been set":           {restarted, one(0), two(90*day, 90*day), jumped},
	} {
		t.Run(name, func(t *testing.T) {
			before := clock.Age{Counted: time.Minute, Expected: c.expected, Unbroken: c.unbroken}
			age, want := before, clock.Age{Counted: time.Minute + c.adds, Expected: c.now, Unbroken: true}
			if c.adds == jumped {
				want = before
			}
			Equal(t, "believed", age.Check(c.now, period), c.adds != jumped)
			Equal(t, "age", age, want)
		})
	}
}

func TestTimeThatPassesMovesWhatIsExpected(t *testing.T) {
	for _, c := range [][2]clock.Reading{{one(0), one(year)}, {two(0, day), two(year, year+day)}} {
		age := clock.Age{Expected: c[0]}
		age.Pass(year)
		Equal(t, "age", age, clock.Age{Counted: year, Expected: c[1]})
	}
}

func TestTheFirstReadingIsHeldAgainstTheArchivesLastUse(t *testing.T) {
	for name, c := range map[string]struct {
		lastUsed time.Time
		first    clock.Reading
		believed bool
	}{
		"an empty archive":                 {time.Time{}, one(10 * year), true},
		"a clock that is behind":           {Start, one(-year), true},
		"a clock ten years ahead":          {Start, one(10 * year), false},
		"only one of two clocks is ahead":  {Start, two(10*year, 0), true},
		"two clocks, after half of a year": {Start, two(year/2, year/2), true},
	} {
		t.Run(name, func(t *testing.T) {
			var age clock.Age
			age.Begin(c.first, c.lastUsed)
			Equal(t, "believed", age.Check(c.first, 30*day), c.believed)
		})
	}
}

func TestTheEarlierOfTwoClocksCounts(t *testing.T) {
	for _, r := range []clock.Reading{one(0), two(0, year), two(year, 0)} {
		Equal(t, "earliest", r.Earliest(), Start)
	}
}
