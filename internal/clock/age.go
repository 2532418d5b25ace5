package clock

import "time"

const (
	day = 24 * time.Hour
	// longestSlip is how far a running clock may be set without that counting as a jump.
	longestSlip = time.Hour
	// longestBreak is how long a machine may have been off, if two clocks say so.
	longestBreak = 366 * day
)

// Reading is the date and time as one machine knows it.
type Reading struct {
	Time   time.Time // the satellites' in a car, and the computer's at a centre
	Second time.Time // another clock that has been set, if there is one
}

// Earliest returns the earlier of the two clocks, so that neither alone can make an exam look old.
func (r Reading) Earliest() time.Time {
	if !r.Second.IsZero() && r.Second.Before(r.Time) {
		return r.Second
	}
	return r.Time
}

// Age is how long an archive has existed, counted so that no wrong clock can add much to
// it. It grows with the monotonic clock, and by the breaks between runs that are believed.
type Age struct {
	Counted  time.Duration
	Expected Reading // what the clocks should say now, going by the last reading that was believed
	Unbroken bool    // that reading was taken in this run
}

// Begun reports whether there is anything to hold a reading against.
func (a *Age) Begun() bool { return !a.Expected.Time.IsZero() }

// Begin prepares for the first reading, in an archive that was last written at lastUsed, or
// never if that is zero. Only a jump ahead of that time could delete an exam too soon.
func (a *Age) Begin(first Reading, lastUsed time.Time) {
	if lastUsed.IsZero() || first.Earliest().Sub(lastUsed) <= day {
		a.Accept(first)
		return
	}
	a.Expected = Reading{Time: lastUsed, Second: lastUsed}
}

// Pass counts time that the monotonic clock has measured.
func (a *Age) Pass(d time.Duration) {
	a.Counted += d
	for _, expected := range []*time.Time{&a.Expected.Time, &a.Expected.Second} {
		if !expected.IsZero() {
			*expected = expected.Add(d)
		}
	}
}

// Check holds a reading against what is expected, for an archive that keeps exams for
// period. It reports false, and changes nothing, if the clock has jumped.
func (a *Age) Check(r Reading, period time.Duration) (believed bool) {
	// A break that one clock alone vouches for may be a jump, and must not shorten the period by much.
	shortBreak := max(period/10, day)
	ahead := r.Time.Sub(a.Expected.Time)
	unseen, witnessed := a.witnessedBreak(r)
	switch {
	case ahead.Abs() <= longestSlip:
		unseen = 0
	case witnessed && unseen <= shortBreak:
	case witnessed && unseen <= longestBreak && !a.Unbroken:
	case ahead > 0 && ahead <= shortBreak && !a.Unbroken:
		unseen = ahead
	default:
		return false
	}
	a.Counted += unseen
	a.Accept(r)
	return true
}

// witnessedBreak returns how long the machine was off or asleep by both clocks, if the second bears
// the first out. It does so if they have moved alike, or if they have come to name the same day.
func (a *Age) witnessedBreak(r Reading) (unseen time.Duration, witnessed bool) {
	if r.Second.IsZero() || a.Expected.Second.IsZero() {
		return 0, false
	}
	byFirst, bySecond := r.Time.Sub(a.Expected.Time), r.Second.Sub(a.Expected.Second)
	movedAlike := (byFirst - bySecond).Abs() <= day
	sameDay := r.Time.Sub(r.Second).Abs() <= day
	bothWentBack := max(byFirst, bySecond) < -longestSlip
	return max(min(byFirst, bySecond), 0), (movedAlike || sameDay) && !bothWentBack
}

// Accept takes a reading as right. What the clock has jumped by is not counted.
func (a *Age) Accept(r Reading) { a.Expected, a.Unbroken = r, true }
