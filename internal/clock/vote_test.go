package clock_test

import (
	"testing"
	"time"

	"examtrack/internal/clock"
	. "examtrack/internal/testkit"
)

const (
	day  = 24 * time.Hour
	year = 365 * day
)

// run is a number of stamps in a row, a second apart, that are all off by the same amount.
type run struct {
	stamps             int
	off                time.Duration
	assumed, witnessed bool
}

func voteOn(runs ...run) (v *clock.Vote, elapsed time.Duration) {
	v = clock.NewVote()
	for _, r := range runs {
		for range r.stamps {
			v.Add(clock.Stamp{Time: Start.Add(elapsed + r.off), Elapsed: elapsed, Assumed: r.assumed, Witnessed: r.witnessed})
			elapsed += time.Second
		}
	}
	return v, elapsed
}

func TestTheBulkOfTheStampsSaysWhatTimeItIs(t *testing.T) {
	right := run{stamps: 20}
	for name, c := range map[string]struct {
		runs []run
		off  time.Duration
	}{
		"all agree":                         {[]run{right}, 0},
		"the first is a day behind":         {[]run{{stamps: 1, off: -day}, right}, 0},
		"the last says 2080":                {[]run{right, {stamps: 1, off: 54 * year}}, 0},
		"the first four are minutes off":    {[]run{{stamps: 4, off: 5 * time.Minute}, right}, 0},
		"the last four are minutes off":     {[]run{right, {stamps: 4, off: -5 * time.Minute}}, 0},
		"the first is seconds ahead":        {[]run{{stamps: 1, off: 8 * time.Second}, right}, 0},
		"the last is seconds behind":        {[]run{right, {stamps: 1, off: -8 * time.Second}}, 0},
		"ten lack the leap seconds":         {[]run{{stamps: 10, off: 18 * time.Second}, right}, 0},
		"the last six are minutes behind":   {[]run{right, {stamps: 6, off: -10 * time.Minute}}, 0},
		"six in the middle are ahead":       {[]run{right, {stamps: 6, off: 10 * time.Minute}, {stamps: 6}}, 0},
		"most are behind":                   {[]run{{stamps: 21, off: -day}, right}, -day},
		"the computer breaks a near tie":    {[]run{{stamps: 21, off: -day}, {stamps: 20, witnessed: true}}, 0},
		"the computer is not the only vote": {[]run{{stamps: 9, off: -day, witnessed: true}, right}, 0},
		"a date beats an assumed one":       {[]run{{stamps: 50, off: year, assumed: true}, {stamps: 1}}, 0},
		"no receiver means the year 2300":   {[]run{{stamps: 30, off: 274 * year}, right}, 0},
		"many strays, each of its own":      {append([]run{right}, strays(40)...), 0},
	} {
		t.Run(name, func(t *testing.T) {
			v, elapsed := voteOn(c.runs...)
			belief, ok := v.Bulk()
			Equal(t, "there is a belief", ok, true)
			Equal(t, "start", belief.Start, Start.Add(c.off))
			Equal(t, "now", belief.At(elapsed), Start.Add(c.off+elapsed))
		})
	}
}

func strays(count int) (runs []run) {
	for i := range count {
		runs = append(runs, run{stamps: 1, off: time.Duration(i+1) * day})
	}
	return runs
}

func TestABeliefIsFirmFromTenStamps(t *testing.T) {
	_, ok := clock.NewVote().Bulk()
	Equal(t, "a belief with no stamp", ok, false)
	for stamps, firm := range map[int]bool{9: false, 10: true} {
		v, _ := voteOn(run{stamps: stamps})
		belief, _ := v.Bulk()
		Equal(t, "firm", belief.Firm, firm)
	}
}

func TestTheRecentTimeFollowsALastingChangeAndNoStray(t *testing.T) {
	for stamps, off := range map[int]time.Duration{9: 0, 11: day} {
		v, elapsed := voteOn(run{stamps: 1000}, run{stamps: stamps, off: day})
		belief, _ := v.Recent()
		Equal(t, "now", belief.At(elapsed), Start.Add(elapsed+off))
	}
}

func TestAResumedVoteKeepsTheWeightThatItHad(t *testing.T) {
	v := clock.NewVote()
	v.Resume(Start, 100)
	for range 50 {
		v.Add(clock.Stamp{Time: Start.Add(day), Elapsed: time.Minute})
	}
	belief, _ := v.Bulk()
	Equal(t, "start", belief.Start, Start)
}

func TestALogSpansItsBulkAndItsGaps(t *testing.T) {
	minutes := []int{-1440, 0, 1, 2, 3, 4, 5, 60, 61, 62, 63, 64, 65, 99_999}
	v := clock.NewVoteOnLog()
	for _, minute := range minutes {
		v.Add(clock.Stamp{Time: Start.Add(time.Duration(minute) * time.Minute)})
	}
	belief, _ := v.Bulk()
	Equal(t, "start and stop", []time.Time{belief.Start, belief.At(0)}, []time.Time{Start, Start.Add(65 * time.Minute)})
}
