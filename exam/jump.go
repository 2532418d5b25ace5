package exam

import "examtrack/nmea"

const (
	// maxAcceleration is about a car's hardest braking, in m/s².
	maxAcceleration = 10.0
	// fastestCar stands in where nothing tells the speed, in m/s.
	fastestCar = 60.0
)

// JumpDetector finds moves that the speed cannot explain. It believes the
// greater of the receiver's speed and that of the step before, because some
// receivers report a speed that does not match their motion.
type JumpDetector struct {
	last      fix
	movedM    float64                // in the last step forward
	stepSpeed nmea.Optional[float64] // m/s, of the last step that was no jump
}

// fix is what the detector needs of a point.
type fix struct {
	nmea.Position
	time     nmea.Instant
	speedKMH float64
}

// Jumped takes each point of a track in turn, and reports whether the move to it is a jump.
func (d *JumpDetector) Jumped(p *Point) bool {
	if !p.HasFix() {
		return false
	}
	from := d.last
	d.last = fix{p.Position, p.Time.Value, p.SpeedKMH.Value}
	seconds := p.Time.Value.Sub(from.time).Seconds()
	if !from.HasFix() || seconds <= 0 {
		return false
	}

	speed := max(d.stepSpeed.Value, from.speedKMH/3.6, p.SpeedKMH.Value/3.6)
	if !d.stepSpeed.Valid && speed == 0 {
		speed = fastestCar
	}
	explained := speed*seconds + maxAcceleration*seconds*seconds/2 + scatterM(min(from.Quality, p.Quality))
	d.movedM = DistanceM(&from.Position, &p.Position)
	if d.movedM > explained {
		return true
	}
	d.stepSpeed = nmea.Some(d.movedM / seconds)
	return false
}

// scatterM is how far a position of that quality may wander in one step.
func scatterM(q nmea.Quality) float64 {
	switch q {
	case nmea.RTKFixed:
		return 0.5
	case nmea.RTKFloat:
		return 2
	default:
		return 5
	}
}
