// Package sim drives a made-up car round an exam yard, and writes what a
// receiver on its roof would send. The same seed gives the same bytes.
package sim

import (
	"math"
	"math/rand/v2"
	"time"
)

const (
	radians      = math.Pi / 180
	acceleration = 0.8 // m/s²

	// The base station, and the length of a degree there.
	baseLatitude, baseLongitude, baseHeightM = 31.8, 117.2, 30.0
	metresNorth, metresEast                  = 110883.3, 94698.3
)

// State is the car at one moment, as its receiver measures it.
type State struct {
	Time                         time.Time
	Latitude, Longitude, HeightM float64
	EastM, NorthM, UpM           float64 // from the base station
	Heading, Pitch, Roll, Course float64 // degrees
	SpeedMS                      float64 // over ground, never negative
	EastMS, NorthMS, UpMS        float64
	Reversing                    bool
}

// drive is one driver's way round the course.
type drive struct {
	seed  uint64
	legs  []timedLeg
	lap   float64 // seconds
	shift pose    // no two drivers keep quite the same line
}

type timedLeg struct {
	leg
	from          pose
	wait, driving float64 // seconds
}

func newDrive(seed uint64) drive {
	random := rand.New(rand.NewPCG(seed, 0))
	d := drive{seed: seed, shift: pose{east: random.Float64()*0.4 - 0.2, north: random.Float64()*0.4 - 0.2}}
	from := startLine
	for _, l := range course {
		l.topSpeed *= 0.85 + 0.3*random.Float64()
		timed := timedLeg{leg: l, from: from, wait: 1 + 2*random.Float64()}
		timed.driving = l.length()/l.topSpeed + l.topSpeed/acceleration
		d.legs = append(d.legs, timed)
		d.lap += timed.wait + timed.driving
		from = l.follow(from, l.length())
	}
	return d
}

// progress speeds up, cruises and brakes.
func (l timedLeg) progress(seconds float64) (metres, speed float64) {
	ramp, remaining := l.topSpeed/acceleration, l.driving-seconds
	switch {
	case seconds <= 0:
		return 0, 0
	case seconds < ramp:
		return acceleration * seconds * seconds / 2, acceleration * seconds
	case remaining < ramp:
		return l.length() - acceleration*remaining*remaining/2, acceleration * remaining
	}
	return l.topSpeed * (seconds - ramp/2), l.topSpeed
}

func (d drive) at(elapsed time.Duration) State {
	seconds := math.Mod(elapsed.Seconds(), d.lap)
	l := d.legs[0]
	for _, next := range d.legs[1:] {
		if seconds < l.wait+l.driving {
			break
		}
		seconds, l = seconds-l.wait-l.driving, next
	}
	metres, speed := l.progress(seconds - l.wait)
	p := l.follow(l.from, metres)
	height, slope := ground(p)
	course := p.heading
	if l.reverse {
		course += math.Pi
	}

	noise := rand.New(rand.NewPCG(d.seed, uint64(elapsed))).NormFloat64
	s := State{
		EastM:     p.east + d.shift.east + 0.003*noise(),
		NorthM:    p.north + d.shift.north + 0.003*noise(),
		UpM:       height + 0.006*noise(),
		Heading:   compass(p.heading/radians + 0.05*noise()),
		Pitch:     math.Atan(slope*math.Cos(p.heading))/radians + 0.1*noise(),
		Roll:      0.1 * noise(),
		Course:    compass(course / radians),
		SpeedMS:   speed,
		EastMS:    speed * math.Sin(course),
		NorthMS:   speed * math.Cos(course),
		Reversing: l.reverse && speed > 0,
	}
	s.UpMS = s.NorthMS * slope
	s.Latitude, s.Longitude = baseLatitude+s.NorthM/metresNorth, baseLongitude+s.EastM/metresEast
	s.HeightM = baseHeightM + s.UpM
	return s
}

// compass returns a bearing that is still under 360 when printed with two decimals.
func compass(degrees float64) float64 {
	return math.Mod(math.Round(math.Mod(degrees+720, 360)*100), 36000) / 100
}
