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
	*Course
	seed  uint64
	legs  []timedLeg
	lap   float64 // seconds
	shift Pose    // no two drivers keep quite the same line
}

type timedLeg struct {
	Leg
	from          Pose
	wait, driving float64 // seconds
}

func newDrive(course *Course, seed uint64) drive {
	random := rand.New(rand.NewPCG(seed, 0))
	wander := func() float64 { return random.Float64()*(2*course.WanderM) - course.WanderM }
	d := drive{Course: course, seed: seed, shift: Pose{East: wander(), North: wander()}}
	from := course.Start
	for _, l := range course.Legs {
		l.TopSpeed *= 0.85 + 0.3*random.Float64()
		timed := timedLeg{Leg: l, from: from}
		if !l.AtOnce {
			timed.wait = 1 + 2*random.Float64()
		}
		timed.driving = l.Length()/l.TopSpeed + l.TopSpeed/acceleration
		d.legs = append(d.legs, timed)
		d.lap += timed.wait + timed.driving
		from = l.Follow(from, l.Length())
	}
	return d
}

// progress speeds up, cruises and brakes.
func (l timedLeg) progress(seconds float64) (metres, speed float64) {
	ramp, remaining := l.TopSpeed/acceleration, l.driving-seconds
	switch {
	case seconds <= 0:
		return 0, 0
	case seconds < ramp:
		return acceleration * seconds * seconds / 2, acceleration * seconds
	case remaining < ramp:
		return l.Length() - acceleration*remaining*remaining/2, acceleration * remaining
	}
	return l.TopSpeed * (seconds - ramp/2), l.TopSpeed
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
	p := l.Follow(l.from, metres)
	height, slope := d.Ground(p)
	course := p.Heading
	if l.Reverse {
		course += math.Pi
	}

	noise := rand.New(rand.NewPCG(d.seed, uint64(elapsed))).NormFloat64
	s := State{
		EastM:     p.East + d.shift.East + 0.003*noise(),
		NorthM:    p.North + d.shift.North - d.AntennaHeightM*math.Sin(math.Atan(slope)) + 0.003*noise(),
		UpM:       height + 0.006*noise(),
		Heading:   compass(p.Heading/radians + 0.05*noise()),
		Pitch:     math.Atan(slope*math.Cos(p.Heading))/radians + 0.1*noise(),
		Roll:      0.1 * noise(),
		Course:    compass(course / radians),
		SpeedMS:   speed,
		EastMS:    speed * math.Sin(course),
		NorthMS:   speed * math.Cos(course),
		Reversing: l.Reverse && speed > 0,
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
