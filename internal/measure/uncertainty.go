package measure

import (
	"math"

	"examtrack/internal/measure/plane"
	"examtrack/nmea"
)

// Each of these is an assumption, and none was measured on a real car. docs/measuring.md lists them.
const (
	surveyM      = 0.01 // of the car's model and the site together
	tiltDeg      = 0.3  // of a pitch that is given, and of a roll that is given as none
	unknownSlope = 0.1  // where the receiver gives no pitch: the exam's hill
	earthRadiusM = 6.37e6
)

func positionErrorM(q nmea.Quality) float64 {
	switch q {
	case nmea.RTKFixed:
		return 0.02
	case nmea.RTKFloat:
		return 0.5
	}
	return 3
}

// headingErrorM is how far a point at that distance from the antenna may be off. Short of fixed it is never small, however short the arm.
func headingErrorM(q nmea.Quality, armM float64) float64 {
	const leastM = 0.2
	switch q {
	case nmea.RTKFixed:
		return armM * 0.2 * radians
	case nmea.RTKFloat:
		return max(leastM, armM*5*radians)
	}
	return max(leastM, armM*10*radians)
}

// uncertainty returns that of a place on the car at pose i. Its terms are independent, so they add as squares.
func (d *drive) uncertainty(c *car, i int, place plane.Point) float64 {
	p := &d.poses[i]
	armM, tallestM := place.To(p.antenna), c.heightM+c.heightDoubtM

	// A receiver whose antennas stand across the car takes a hill for a roll, which it cannot see.
	unseenSlope := unknownSlope
	if p.hasPitch {
		unseenSlope = math.Abs(c.baseline.X) * d.slopes[i]
	}
	sum := 0.0
	for _, term := range [...]float64{
		max(positionErrorM(p.quality), 4*p.scatterM), // the nearest of hundreds of points is also the most wrong
		p.strayM + armM*p.strayTurn,
		max(headingErrorM(p.headingQuality, armM), armM*2*math.Abs(math.Sin(d.misfitDeg/2*radians))),
		surveyM,
		c.heightM * tiltDeg * radians,
		tallestM * math.Sin(p.roll*radians), // its sign is not documented, so it is not applied
		tallestM * unseenSlope,
		c.heightDoubtM * math.Sin(p.pitch*radians),
		armM * math.Tan(d.origin.Y*radians) * p.antenna.Y / earthRadiusM, // a degree of longitude shrinks away from the origin
	} {
		sum += term * term
	}
	return math.Sqrt(sum)
}

// measureSlopes cuts the drive into stretches of 2 m. What is left over before a gap or the end keeps the slope before it.
func (d *drive) measureSlopes() []float64 {
	const stretchM = 2
	slopes := make([]float64, len(d.poses))
	from, slope := 0, unknownSlope
	for i := range d.poses {
		p, start := &d.poses[i], &d.poses[from]
		if !p.joined {
			from, slope = i, unknownSlope
		} else if run := p.antenna.To(start.antenna); run >= stretchM {
			slope = unknownSlope
			if p.heightM.Valid && start.heightM.Valid {
				slope = math.Abs(p.heightM.Value-start.heightM.Value) / run
			}
			for ; from < i; from++ {
				slopes[from] = slope
			}
		}
		slopes[i] = slope
	}
	return slopes
}
