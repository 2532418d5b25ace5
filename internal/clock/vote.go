package clock

import (
	"cmp"
	"iter"
	"slices"
	"time"
)

const (
	// Leap is how far off a stamp must be to have a wrong date or hour. Less is a gap, or a slip of seconds.
	Leap = 15 * time.Minute
	// Agreement is how near two clocks must be to bear each other out.
	Agreement = 30 * time.Second
	// Firm is how many stamps in step with each other are more than a few stray ones.
	Firm = 10

	// edge stamps at each end of a timeline are kept, so that four stray ones cannot move that end.
	edge = 9
	// memory bounds a timeline's recent weight, and so how long it outlasts its last stamp.
	memory       = 20
	maxTimelines = 16
)

// Stamp is the time that a receiver gave with one fix.
type Stamp struct {
	Time      time.Time
	Elapsed   time.Duration // when it arrived, by the monotonic clock
	Assumed   bool          // the receiver gave only the time of day
	Witnessed bool          // the computer's clock agrees, so it counts twice
}

// origin is the time at which, by this stamp, nothing had yet elapsed.
func (s Stamp) origin() time.Time { return s.Time.Add(-s.Elapsed) }

// Belief is what a [Vote] makes of its stamps.
type Belief struct {
	Start time.Time // the time when nothing had elapsed, by the first stamps
	Dated bool      // the date is the receiver's
	Firm  bool

	origin time.Time // Start again, but by the last stamps
}

// At returns the time when so much had elapsed.
func (b Belief) At(elapsed time.Duration) time.Time { return b.origin.Add(elapsed) }

// Vote decides what time it is from a receiver's stamps, any of which may be wrong.
// Stamps that advance with the monotonic clock form a timeline, and the timeline with
// the most stamps is believed. It is not safe for concurrent use.
type Vote struct {
	slack     time.Duration // how far ahead of a timeline a stamp may be and still join it, as after a gap
	wobble    time.Duration // how far behind it, as after a delay; and how far from its neighbours, and still be its first or last
	timelines []*timeline
}

type timeline struct {
	assumed        bool
	stamps         int
	weight, recent int
	first, last    []Stamp // at each end
}

// NewVote returns a vote on stamps as they arrive.
func NewVote() *Vote { return &Vote{slack: Leap, wobble: 10 * time.Second} }

// NewVoteOnLog returns a vote on stamps whose arrival is unknown, and whose Elapsed is
// therefore zero. There only a step longer than any exam shows a wrong stamp.
func NewVoteOnLog() *Vote { return &Vote{slack: 4 * time.Hour, wobble: Leap} }

// Resume begins with a start that so many stamps had borne out before a restart.
func (v *Vote) Resume(start time.Time, stamps int) {
	known := []Stamp{{Time: start}}
	v.timelines = []*timeline{{stamps: stamps, weight: stamps, first: slices.Repeat(known, edge), last: known}}
}

// Add counts a stamp, unless no receiver could mean it.
func (v *Vote) Add(s Stamp) {
	if year := s.Time.Year(); year < 1970 || year > 2199 {
		return
	}
	weight := 1
	if s.Witnessed {
		weight = 2
	}
	line := v.timelineOf(s)
	for _, other := range v.timelines {
		if other != line {
			other.recent = max(other.recent-weight, 0)
		}
	}
	line.stamps++
	line.weight += weight
	line.recent = min(line.recent+weight, memory)
	if len(line.first) < edge {
		line.first = append(line.first, s)
	}
	line.last = append(slices.Delete(line.last, 0, max(len(line.last)-edge+1, 0)), s)
}

// timelineOf returns the heaviest timeline that s fits, or else a new one.
func (v *Vote) timelineOf(s Stamp) (found *timeline) {
	for _, line := range v.timelines {
		fits := line.assumed == s.Assumed && (v.follows(s, line.last) || v.follows(s, line.first))
		if fits && (found == nil || line.weight > found.weight) {
			found = line
		}
	}
	if found != nil {
		return found
	}
	if len(v.timelines) == maxTimelines {
		lightest := slices.MinFunc(v.timelines, func(a, b *timeline) int { return cmp.Compare(a.weight, b.weight) })
		v.timelines = slices.DeleteFunc(v.timelines, func(line *timeline) bool { return line == lightest })
	}
	found = &timeline{assumed: s.Assumed}
	v.timelines = append(v.timelines, found)
	return found
}

func (v *Vote) follows(s Stamp, others []Stamp) bool {
	ahead := s.origin().Sub(median(others, Stamp.origin))
	return ahead >= -v.wobble && ahead <= v.slack
}

// Bulk returns what most of all the stamps say. It is for one exam.
func (v *Vote) Bulk() (Belief, bool) {
	return v.decide(func(line *timeline) int { return line.weight })
}

// Recent returns what most of the last few seconds' stamps say. It is for a recorder, which runs for days.
func (v *Vote) Recent() (Belief, bool) {
	return v.decide(func(line *timeline) int { return line.recent })
}

// decide prefers any date of the receiver's to an assumed one, and of two equals the older.
func (v *Vote) decide(score func(*timeline) int) (Belief, bool) {
	var best *timeline
	for _, line := range v.timelines {
		switch {
		case score(line) == 0:
		case best == nil, best.assumed && !line.assumed, best.assumed == line.assumed && score(line) > score(best):
			best = line
		}
	}
	if best == nil {
		return Belief{}, false
	}
	return Belief{
		Start:  v.outermost(best.first, slices.All(best.first), time.Time.After),
		origin: v.outermost(best.last, slices.Backward(best.last), time.Time.Before),
		Dated:  !best.assumed, Firm: best.stamps >= Firm,
	}, true
}

// outermost returns the origin of the first stamp from one end that its neighbours bear out. Such
// a stamp is in step with them, and its time does not lie inside of their middle one.
func (v *Vote) outermost(stamps []Stamp, inwards iter.Seq2[int, Stamp], inside func(t, middle time.Time) bool) time.Time {
	origin, middle := median(stamps, Stamp.origin), median(stamps, func(s Stamp) time.Time { return s.Time })
	for _, s := range inwards {
		if s.origin().Sub(origin).Abs() <= v.wobble && !inside(s.Time, middle) {
			return s.origin()
		}
	}
	return origin
}

func median(stamps []Stamp, of func(Stamp) time.Time) time.Time {
	var room [edge]time.Time
	times := room[:0]
	for _, s := range stamps {
		times = append(times, of(s))
	}
	slices.SortFunc(times, time.Time.Compare)
	return times[(len(times)-1)/2]
}
