package measure

import (
	"math"

	"examtrack/internal/measure/plane"
	"examtrack/nmea"
)

// Stop is a standstill of 1 s or more.
type Stop struct {
	Start     nmea.Instant `json:"start"`
	DurationS float64      `json:"duration_s"`
	// RollbackM is how far the car moved backwards from it before it went forwards. It is nil where that
	// cannot be told: with no heading, short of RTK fixed, or if a gap comes first.
	RollbackM *float64 `json:"rollback_m"`
	// ReversedM takes its place if the car went so far back that it was driving in reverse.
	ReversedM float64 `json:"reversed_m"`
}

const (
	shortestStopS = 0.985 // 1 s, with room for stamps that wobble by 0.01 s
	// Any further is driving in reverse. On a hill a car rolls much further than on level ground.
	longestRollbackM, longestOnHillM = 1.5, 5.0
	hillDeg                          = 3
)

// stops go by the positions, because some receivers' speed does not match their motion.
func (d *drive) stops() []Stop {
	stops := []Stop{}
	along := d.odometer()
	add := func(first, last int) {
		first, last = d.trim(first, last)
		if last > first && d.seconds(first, last) >= shortestStopS {
			stop := Stop{Start: d.poses[first].time, DurationS: thousandths(d.seconds(first, last))}
			stop.RollbackM, stop.ReversedM = d.backwardsFrom(first, last, along)
			stops = append(stops, stop)
		}
	}
	// A standstill is a chain of seconds, each of which is still and overlaps the one before.
	first, last, from := 0, 0, 0
	for to := range d.poses {
		if !d.poses[to].joined {
			from = to
		}
		for from < to && d.seconds(from+1, to) >= shortestStopS {
			from++
		}
		if d.seconds(from, to) < shortestStopS || !isStill(d.poses[from:to+1]) {
			continue
		}
		if from > last {
			add(first, last)
			first = from
		}
		last = to
	}
	add(first, last)
	return stops
}

// wanderM is how far the position of a standing car may stray from its mean within a second.
func wanderM(p *pose) float64 {
	if p.quality == nmea.RTKFixed {
		return max(0.03, 6*p.scatterM)
	}
	return 0.2
}

func isStill(second []pose) bool {
	const creepingMS = 0.15
	first, last := &second[0], &second[len(second)-1]
	allowedM := max(wanderM(first), wanderM(last))
	if first.antenna.To(last.antenna) > 2*allowedM {
		return false
	}
	mean := meanOf(second)
	for i := range second {
		// So loose a position cannot tell a slow drive from a standstill, and the speed must help.
		if p := &second[i]; p.antenna.To(mean) > allowedM || p.quality != nmea.RTKFixed && p.speedMS > creepingMS {
			return false
		}
	}
	half := len(second) / 2
	return meanOf(second[:half]).To(meanOf(second[half:])) <= allowedM/3
}

func meanOf(poses []pose) (sum plane.Point) {
	for i := range poses {
		sum = sum.Plus(poses[i].antenna)
	}
	return sum.Times(1 / float64(len(poses)))
}

// trim takes off the last of the braking and the first of the driving off: the poses at either end that lie outside the noise.
func (d *drive) trim(first, last int) (int, int) {
	if last <= first {
		return first, last
	}
	quarter := (last - first) / 4
	middle := d.poses[first+quarter : last-quarter+1]
	mean, scatterM := meanOf(middle), 0.0
	for i := range middle {
		scatterM += middle[i].antenna.To(mean) / float64(len(middle))
	}
	const longestS = 0.6 // any more is the drift of a long stop
	isOutside := func(i int) bool { return d.poses[i].antenna.To(mean) > max(0.003, 2.5*scatterM) }
	from, to := first, last
	for from < to && isOutside(from) && d.seconds(first, from) < longestS {
		from++
	}
	for to > from && isOutside(to) && d.seconds(to, last) < longestS {
		to--
	}
	return from, to
}

// odometer returns, for each pose, how far the car has gone forwards less how far backwards.
func (d *drive) odometer() []float64 {
	along := make([]float64, len(d.poses))
	for i := 1; i < len(d.poses); i++ {
		along[i] = along[i-1]
		if d.continues(i) {
			along[i] += d.poses[i].antenna.Minus(d.poses[i-1].antenna).Dot(d.poses[i].forward)
		}
	}
	return along
}

// backwardsFrom sorts the way back from a stop into a rollback or a drive in reverse. What the car
// had reversed before the stop counts too, because a pause does not turn reversing into rolling.
func (d *drive) backwardsFrom(first, last int, along []float64) (rollbackM *float64, reversedM float64) {
	// It goes by the stop's first second, because a roll may be so slow that it counts as standing.
	stoodAt, settled := 0.0, first
	for ; settled <= last && d.seconds(first, settled) <= 1; settled++ {
		stoodAt += along[settled]
	}
	stoodAt /= float64(settled - first)
	noiseM := max(noticeableM, 4*d.poses[first].scatterM)
	backM, isKnown := d.runOn(last, 1, stoodAt, along)
	beforeM, _ := d.runOn(first, -1, stoodAt, along)
	longestM := longestRollbackM
	if d.poses[last].noseUp > hillDeg {
		longestM = longestOnHillM
	}
	switch {
	case backM > noiseM && backM+beforeM > longestM:
		return new(0.0), thousandths(backM)
	case !isKnown:
		return nil, 0
	case backM > noiseM:
		return new(thousandths(backM)), 0
	}
	return new(0.0), 0
}

// runOn follows the car from pose i, onward or back in time, for as long as it does not go forwards. It returns
// how far it reversed in that time. That is not known if it meets a gap or a fix that is too poor.
func (d *drive) runOn(i, direction int, stoodAt float64, along []float64) (reversedM float64, isKnown bool) {
	forwardsM := max(0.1, 8*d.poses[i].scatterM)
	isKnown = true
	for ; i >= 0 && i < len(d.poses); i += direction {
		isKnown = isKnown && d.poses[i].quality == nmea.RTKFixed && d.poses[i].hasHeading()
		hereM := (stoodAt - along[i]) * float64(direction)
		reversedM = math.Max(reversedM, hereM)
		if hereM < reversedM-forwardsM {
			break
		}
		if step := max(i, i+direction); step > 0 && step < len(d.poses) && !d.continues(step) {
			return reversedM, false
		}
	}
	return reversedM, isKnown
}
