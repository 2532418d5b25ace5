package sim

import "math"

// Pose is where the car stands, in metres from the base station, and
// where it points, in radians clockwise from north.
type Pose struct{ East, North, Heading float64 }

// Aside returns the longitude and latitude of the place that far to the right of the pose.
func (p Pose) Aside(metres float64) [2]float64 {
	sin, cos := math.Sincos(p.Heading)
	return [2]float64{baseLongitude + (p.East+metres*cos)/metresEast, baseLatitude + (p.North-metres*sin)/metresNorth}
}

// Arc is a stretch at one angle of the wheel.
type Arc struct{ length, curvature float64 }

// Straight returns an arc that does not turn.
func Straight(metres float64) Arc { return Arc{length: metres} }

// Right returns an arc that turns a car which drives forward to the right.
func Right(radius, degrees float64) Arc { return Arc{radius * degrees * radians, 1 / radius} }

// Left is the mirror of [Right].
func Left(radius, degrees float64) Arc { return Arc{radius * degrees * radians, -1 / radius} }

// Leg runs from one standstill to the next.
type Leg struct {
	Reverse  bool
	AtOnce   bool    // the car does not wait before it
	TopSpeed float64 // m/s
	Arcs     []Arc
}

// Length returns the leg's metres.
func (l Leg) Length() (metres float64) {
	for _, a := range l.Arcs {
		metres += a.length
	}
	return metres
}

// Follow returns the pose after the given distance along the leg.
func (l Leg) Follow(p Pose, metres float64) Pose {
	for _, a := range l.Arcs {
		along := min(metres, a.length)
		metres -= along
		if l.Reverse {
			along = -along
		}
		turn, chord := along*a.curvature, along
		if turn != 0 {
			chord = 2 * math.Sin(turn/2) / a.curvature
		}
		sin, cos := math.Sincos(p.Heading + turn/2)
		p = Pose{p.East + chord*sin, p.North + chord*cos, p.Heading + turn}
	}
	return p
}

// Course is one lap of a yard. It ends where it starts, so a drive can go on for ever.
type Course struct {
	Start Pose
	Legs  []Leg
	// Ground returns the height at a pose, and the slope towards north.
	Ground func(Pose) (height, slope float64)
	// WanderM is how far to the east or the north a driver's line may lie from the course's.
	WanderM float64
	// AntennaHeightM makes the antenna lean back on a slope.
	AntennaHeightM float64
}

var sCurveSpan = 4 * 7.5 * math.Sin(60*radians)

// plainCourse is the default. It must not change, because users count on a seed's bytes.
var plainCourse = Course{
	Start: Pose{Heading: 90 * radians}, Ground: hump, WanderM: 0.2,
	Legs: []Leg{
		{TopSpeed: 2.5, Arcs: []Arc{Straight(20)}},
		// Into the bay.
		{TopSpeed: 1, Reverse: true, Arcs: []Arc{Right(5, 90), Straight(4)}},
		// Out of it, and on to the stop on the hill.
		{TopSpeed: 3, Arcs: []Arc{Straight(4), Right(5, 90), Straight(25), Left(8, 90), Straight(11)}},
		// Over the hill, through the S-curve and home.
		{TopSpeed: 3.3, Arcs: []Arc{
			Straight(23), Left(8, 90), Straight(5),
			Left(7.5, 60), Right(7.5, 120), Left(7.5, 60),
			Straight(40 - sCurveSpan), Left(8, 90), Straight(34), Left(8, 90),
		}},
	},
}

// hump lies across the yard's east side, and is 13% at its steepest.
func hump(p Pose) (height, slope float64) {
	const foot, span, top = 12.0, 28.0, 1.2
	if p.East < 50 || p.North < foot || p.North > foot+span {
		return 0, 0
	}
	sin, cos := math.Sincos(2 * math.Pi * (p.North - foot) / span)
	return top * (1 - cos) / 2, top * math.Pi / span * sin
}
