package sim

import (
	"math"
	"slices"
)

// A pose is where the rear antenna is, in metres from the base station, and
// where the car points, in radians clockwise from north.
type pose struct{ east, north, heading float64 }

// An arc is a stretch at one angle of the wheel. A positive curvature turns a
// car that drives forward to the right.
type arc struct{ length, curvature float64 }

func straight(metres float64) arc       { return arc{length: metres} }
func right(radius, degrees float64) arc { return arc{radius * degrees * radians, 1 / radius} }
func left(radius, degrees float64) arc  { return arc{radius * degrees * radians, -1 / radius} }

// A leg runs from one standstill to the next.
type leg struct {
	reverse  bool
	topSpeed float64 // m/s
	arcs     []arc
}

var sCurveSpan = 4 * 7.5 * math.Sin(60*radians)

// course is one lap of the yard. It ends where it starts, so a drive can go on for ever.
var course = []leg{
	{topSpeed: 2.5, arcs: []arc{straight(20)}},
	// Into the bay.
	{topSpeed: 1, reverse: true, arcs: []arc{right(5, 90), straight(4)}},
	// Out of it, and on to the stop on the hill.
	{topSpeed: 3, arcs: []arc{straight(4), right(5, 90), straight(25), left(8, 90), straight(11)}},
	// Over the hill, through the S-curve and home.
	{topSpeed: 3.3, arcs: []arc{
		straight(23), left(8, 90), straight(5),
		left(7.5, 60), right(7.5, 120), left(7.5, 60),
		straight(40 - sCurveSpan), left(8, 90), straight(34), left(8, 90),
	}},
}

var startLine = pose{heading: 90 * radians}

func (l leg) length() (metres float64) {
	for _, a := range l.arcs {
		metres += a.length
	}
	return metres
}

// follow returns the pose after the given distance along the leg.
func (l leg) follow(p pose, metres float64) pose {
	for _, a := range l.arcs {
		along := min(metres, a.length)
		metres -= along
		if l.reverse {
			along = -along
		}
		turn, chord := along*a.curvature, along
		if turn != 0 {
			chord = 2 * math.Sin(turn/2) / a.curvature
		}
		sin, cos := math.Sincos(p.heading + turn/2)
		p = pose{p.east + chord*sin, p.north + chord*cos, p.heading + turn}
	}
	return p
}

// ground returns the height at p and the slope towards north. The hill lies
// across the yard's east side, and is 13% at its steepest.
func ground(p pose) (height, slope float64) {
	const foot, span, top = 12.0, 28.0, 1.2
	if p.east < 50 || p.north < foot || p.north > foot+span {
		return 0, 0
	}
	sin, cos := math.Sincos(2 * math.Pi * (p.north - foot) / span)
	return top * (1 - cos) / 2, top * math.Pi / span * sin
}

// Kerbs returns the edges of the yard's road and its bay, as longitudes and latitudes.
func Kerbs() [][][2]float64 {
	degrees := func(east, north float64) [2]float64 {
		return [2]float64{baseLongitude + east/metresEast, baseLatitude + north/metresNorth}
	}
	road := leg{arcs: slices.Concat([]arc{straight(20)}, course[2].arcs[2:], course[3].arcs)}
	lines := [][][2]float64{{degrees(13.6, -2.5), degrees(13.6, -11.2), degrees(16.4, -11.2), degrees(16.4, -2.5)}}
	for _, side := range []float64{-2.5, 2.5} {
		var line [][2]float64
		for metres := 0.0; metres < road.length()+1; metres++ {
			p := road.follow(startLine, metres)
			sin, cos := math.Sincos(p.heading)
			line = append(line, degrees(p.east+side*cos, p.north-side*sin))
		}
		lines = append(lines, line)
	}
	return lines
}
