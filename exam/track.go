package exam

import (
	"maps"
	"math"
	"slices"
	"time"

	"examtrack/nmea"
)

// Point is one epoch of a track.
type Point = nmea.Epoch

// Track calls visit for each point in order, and stops at the first error.
// It can be called again and again, so a track need not fit in memory. The
// point is valid only during the call.
type Track func(visit func(*Point) error) error

// TrackOf returns a track of points that are in memory.
func TrackOf(points []Point) Track {
	return func(visit func(*Point) error) error {
		for i := range points {
			if err := visit(&points[i]); err != nil {
				return err
			}
		}
		return nil
	}
}

const (
	// slowestStep is 5 Hz, with room for receivers whose stamps wobble by 0.01 s.
	slowestStep = 210 * time.Millisecond
	shortestGap = 300 * time.Millisecond
	// longestCounted bounds the histogram of steps.
	longestCounted = time.Minute
)

// Pace is how often a track has points, by satellite time.
type Pace struct {
	Median time.Duration // of the forward steps; zero if there are none
	RateHz float64       // the mean over the steps that are not gaps
}

// Low reports whether the pace is under the exam rule's 5 Hz, or unknown.
func (p Pace) Low() bool { return p.Median == 0 || p.Median > slowestStep }

// IsGap reports whether points are missing from a step.
func (p Pace) IsGap(step time.Duration) bool { return step > p.Median*3/2 && step > shortestGap }

// Pace reads the track once and measures it.
func (t Track) Pace() (Pace, error) {
	meter := newPaceMeter()
	err := t(func(p *Point) error { meter.add(p); return nil })
	return meter.counts.pace(), err
}

type paceMeter struct {
	counts histogram
	last   nmea.Optional[nmea.Instant]
}

func newPaceMeter() *paceMeter { return &paceMeter{counts: histogram{}} }

func (m *paceMeter) add(p *Point) {
	if p.Time.Valid && m.last.Valid {
		m.counts.add(p.Time.Value.Sub(m.last.Value))
	}
	m.last = p.Time
}

// PaceOf measures the given steps.
func PaceOf(steps []time.Duration) Pace {
	counts := histogram{}
	for _, step := range steps {
		counts.add(step)
	}
	return counts.pace()
}

type histogram map[time.Duration]int

func (counts histogram) add(step time.Duration) {
	step = step.Round(time.Millisecond)
	if step > 0 {
		counts[min(step, longestCounted)]++
	}
}

func (counts histogram) pace() Pace {
	total := 0
	for _, n := range counts {
		total += n
	}
	var pace Pace
	seen, seconds := 0, 0.0
	for _, step := range slices.Sorted(maps.Keys(counts)) {
		if pace.Median > 0 && step > pace.Median*3/2 {
			break
		}
		seen += counts[step]
		seconds += step.Seconds() * float64(counts[step])
		if pace.Median == 0 && 2*seen >= total {
			pace.Median = step
		}
		pace.RateHz = round(float64(seen)/seconds, 2)
	}
	return pace
}

// Joins reports whether a line may be drawn from one point to the next: both
// have a position, and time goes forward with no gap.
func (p Pace) Joins(from, to *Point) bool {
	if !from.HasFix() || !to.HasFix() || !from.Time.Valid || !to.Time.Valid {
		return false
	}
	step := to.Time.Value.Sub(from.Time.Value)
	return step > 0 && !p.IsGap(step)
}

// DistanceM returns the metres between two fixes. It is on the WGS 84 ellipsoid's tangent plane, which is exact to the
// millimetre over the length of a step.
func DistanceM(a, b *nmea.Position) float64 {
	eastM, northM := MetresPerDegree((a.Latitude.Value + b.Latitude.Value) / 2)
	eastward := b.Longitude.Value - a.Longitude.Value
	if math.Abs(eastward) > 180 {
		eastward = math.Remainder(eastward, 360)
	}
	return math.Hypot(eastward*eastM, (b.Latitude.Value-a.Latitude.Value)*northM)
}

// MetresPerDegree returns the length of a degree of longitude and of latitude, from the two radii of WGS 84 at that latitude.
func MetresPerDegree(latitude float64) (east, north float64) {
	const (
		equatorM      = 6378137.0
		eccentricity2 = 6.69437999014e-3
		radians       = math.Pi / 180
	)
	sin, cos := math.Sincos(latitude * radians)
	w := 1 - eccentricity2*sin*sin
	normal := equatorM / math.Sqrt(w)
	return radians * normal * cos, radians * normal * (1 - eccentricity2) / w
}

func round(v float64, decimals int) float64 {
	unit := math.Pow10(decimals)
	return math.Round(v*unit) / unit
}
