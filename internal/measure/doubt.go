package measure

import (
	"math"
	"slices"

	"examtrack/internal/measure/plane"
	"examtrack/nmea"
)

// A receiver can call a solution fixed that is noisy, or wrong for a moment. The track itself shows that, and
// across the car best, because a car cannot move that way while its speed and its stamps can wobble.

// measureScatter gives each pose the standard deviation of the fixed positions around it.
func (d *drive) measureScatter() {
	const block, fewest = 100, 10
	// A third difference leaves nothing of a smooth drive. Its median is this many deviations of independent noise.
	const medianPerDeviation = 3.016
	var residues []float64
	for start := 0; start < len(d.poses); start += block {
		end := min(start+block, len(d.poses))
		residues = residues[:0]
		for i := max(end-block, 3); i < end; i++ {
			if p := d.poses[i-3 : i+1]; p[3].quality == nmea.RTKFixed && d.continues(i) && p[2].joined && p[1].joined {
				third := p[3].antenna.Minus(p[0].antenna).Minus(p[2].antenna.Minus(p[1].antenna).Times(3))
				residues = append(residues, math.Abs(third.Cross(p[3].forward)))
			}
		}
		slices.Sort(residues)
		for i := start; i < end && len(residues) >= fewest; i++ {
			d.poses[i].scatterM = residues[len(residues)/2] / medianPerDeviation
		}
	}
}

// findStrays marks each single pose that lies off both the way that leads to it and the way that leads on.
func (d *drive) findStrays() {
	for i := 2; i < len(d.poses)-2; i++ {
		around := d.poses[i-2 : i+3]
		if slices.ContainsFunc(around[1:], func(p pose) bool { return !p.isInStep }) || slices.ContainsFunc(around, func(p pose) bool { return !p.hasHeading() }) {
			continue
		}
		p := &around[2]
		offM, turn := math.Inf(1), math.Inf(1)
		for _, way := range [...][2]*pose{{&around[0], &around[1]}, {&around[4], &around[3]}} {
			off := p.antenna.Minus(plane.Segment{A: way[0].antenna, B: way[1].antenna}.At(2))
			if p.joined || around[3].joined { // or it is a jump there and back, in whatever direction
				off = plane.Point{X: off.Cross(p.forward)}
			}
			offM, turn = min(offM, off.Length()), min(turn, p.forward.To(plane.Segment{A: way[0].forward, B: way[1].forward}.At(2)))
		}
		// These allow for a swerve at 3 m/s², and for a turn that quickens by 60° a second each second.
		squared := d.seconds(i-1, i) * d.seconds(i, i+1)
		if offM > 0.05+3*squared+8*p.scatterM {
			p.strayM = offM
		}
		if turn > (2+60*squared)*radians {
			p.strayTurn = turn
		}
	}
}

// isTraceable reports whether the way to pose i shows which side of a line the car has come from. That from a stray or a poorer fix does not.
func (d *drive) isTraceable(i int) bool {
	if !d.continues(i) {
		return false
	}
	from, to := &d.poses[i-1], &d.poses[i]
	return from.strayM+from.strayTurn+to.strayM+to.strayTurn == 0 && from.quality >= to.quality && from.headingQuality >= to.headingQuality
}
