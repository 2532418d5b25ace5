package demo

import (
	"math"
	"slices"

	"examtrack/internal/format/carmodel"
	"examtrack/internal/format/site"
	"examtrack/internal/receiver/sim"
)

// The yard's items have the sizes that are laid down for a small car, in metres between the lines' inner edges.
const (
	carLength, wheelbase, antennaHeight = 4.5, 2.65, 1.5
	paint                               = 0.15

	bayWidth, bayLength, laneWidth = 2.3, carLength + 0.7, 6.7
	hillWidth, rampLength, topSpan = 3.2, 10, 4
	hillSlope                      = 0.1
	curveRadius, curveWidth        = 7.5, 3.5
)

// Where they lie, in metres east and north of the start.
const (
	bayEast, bayMouth  = 16, -4.3
	hillEast, hillFoot = 49, 14
	stopLine           = 22
	curveEast          = 38
	curveNorth         = 50
)

const east, north, west = math.Pi / 2, 0, -math.Pi / 2

var (
	curve     = []sim.Arc{sim.Left(curveRadius, 135), sim.Right(curveRadius, 135)}
	curveExit = sim.Leg{Arcs: curve}.Follow(sim.Pose{East: curveEast, North: curveNorth, Heading: west}, math.Inf(1))
	toTheHill = []sim.Arc{sim.Straight(20), sim.Left(8, 90), sim.Straight(hillFoot - 8)}
	toTheTurn = []sim.Arc{sim.Straight(4), sim.Left(8, 90), sim.Straight(3)}
	home      = []sim.Arc{sim.Straight(curveExit.East), sim.Left(8, 90), sim.Straight(curveExit.North - 16), sim.Left(8, 90)}
)

// Course is a lap of the yard: into the bay in reverse, a start on the hill that rolls back a little, and the curve.
func Course() *sim.Course {
	const intoBay, upHill, rollback = 3.4, 4, 0.18
	return &sim.Course{
		Start: sim.Pose{Heading: east}, Ground: hill, WanderM: 0.08, AntennaHeightM: antennaHeight,
		Legs: []sim.Leg{
			{TopSpeed: 2.5, Arcs: []sim.Arc{sim.Straight(bayEast + 5)}},
			{TopSpeed: 1, Reverse: true, Arcs: []sim.Arc{sim.Right(5, 90), sim.Straight(intoBay)}},
			{TopSpeed: 2.8, Arcs: slices.Concat([]sim.Arc{sim.Straight(intoBay), sim.Right(5, 90)}, toTheHill, []sim.Arc{sim.Straight(upHill)})},
			{TopSpeed: 0.3, Reverse: true, Arcs: []sim.Arc{sim.Straight(rollback)}},
			{TopSpeed: 2.6, AtOnce: true, Arcs: slices.Concat([]sim.Arc{sim.Straight(2*rampLength + topSpan - upHill + rollback)}, toTheTurn, curve, home)},
		},
	}
}

// hill gives the slope between the axles. The antenna stands over the rear one.
func hill(p sim.Pose) (height, slope float64) {
	heightAt := func(northM float64) float64 {
		return hillSlope * max(0, min(northM-hillFoot, rampLength, hillFoot+2*rampLength+topSpan-northM))
	}
	if math.Abs(p.East-hillEast) > hillWidth {
		return 0, 0
	}
	return heightAt(p.North), (heightAt(p.North+wheelbase) - heightAt(p.North)) / wheelbase
}

// Model returns a made-up saloon, with the points of an exam system's list.
func Model() carmodel.Model {
	left := [][2]float64{
		{-0.36, 3.53}, {-0.68, 3.41}, {-0.84, 3.06}, {-0.88, 2.65}, {-0.87, 2.14}, {-0.99, 1.98},
		{-0.87, 1.96}, {-0.88, 0.2}, {-0.84, -0.62}, {-0.72, -0.87}, {-0.38, -0.94},
	}
	m := carmodel.Model{Name: "示例车", AntennaHeightM: new(antennaHeight), Mirrors: []int{7, 19}}
	m.Body = slices.Concat([][2]float64{{0, carLength - 0.95}}, left, [][2]float64{{0, -0.95}})
	for _, p := range slices.Backward(left) {
		m.Body = append(m.Body, [2]float64{-p[0], p[1]})
	}
	for _, side := range []float64{-1, 1} {
		m.Wheels = append(m.Wheels, [][2]float64{{0.85 * side, wheelbase}, {0.66 * side, wheelbase}, {0.85 * side, 0}, {0.66 * side, 0}}...)
	}
	return m
}

// Site returns the yard's lines.
func Site() site.Site {
	const half, back, far = (bayWidth + paint) / 2, bayMouth - bayLength - paint/2, bayMouth + laneWidth + paint/2
	const near = bayMouth - paint/2
	lines := []site.Line{
		straightLine("库位左线", paint, bayEast-half, near, bayEast-half, back),
		straightLine("库位底线", paint, bayEast-half, back, bayEast+half, back),
		straightLine("库位右线", paint, bayEast+half, near, bayEast+half, back),
		straightLine("车道边线（库左）", paint, 4, near, bayEast-half, near),
		straightLine("车道边线（库右）", paint, bayEast+half, near, 28, near),
		straightLine("车道边线（对侧）", paint, 4, far, 28, far),
		straightLine("坡道停车线", 2*paint, hillEast-hillWidth/2, stopLine, hillEast+hillWidth/2, stopLine),
	}
	hillTop := sim.Pose{East: hillEast, North: hillFoot + 2*rampLength + topSpan, Heading: north}
	return site.Site{Lines: slices.Concat(lines,
		lane("坡道", hillWidth, sim.Pose{East: hillEast, North: hillFoot, Heading: north}, sim.Straight(2*rampLength+topSpan)),
		lane("曲线", curveWidth, sim.Pose{East: curveEast, North: curveNorth, Heading: west}, curve...),
		lane("引道一", 6, sim.Pose{East: 30, Heading: east}, sim.Straight(11), toTheHill[1], sim.Straight(4)),
		lane("引道二", 6, sim.Leg{Arcs: toTheTurn}.Follow(hillTop, 2), sim.Straight(2), toTheTurn[1]),
		lane("引道三", 6, sim.Leg{Arcs: home}.Follow(curveExit, 2), slices.Concat([]sim.Arc{sim.Straight(curveExit.East - 2)}, home[1:])...),
	)}
}

func straightLine(name string, widthM, fromEast, fromNorth, toEast, toNorth float64) site.Line {
	return site.Line{Name: name, WidthM: widthM, Points: [][2]float64{
		surveyed(sim.Pose{East: fromEast, North: fromNorth}, 0), surveyed(sim.Pose{East: toEast, North: toNorth}, 0),
	}}
}

// lane returns the paint on either side of a path.
func lane(name string, widthM float64, from sim.Pose, arcs ...sim.Arc) []site.Line {
	const stepM = 0.25
	path := sim.Leg{Arcs: arcs}
	left, right := site.Line{Name: name + "左边线", WidthM: paint}, site.Line{Name: name + "右边线", WidthM: paint}
	for metres := 0.0; metres < path.Length()+stepM; metres += stepM {
		p := path.Follow(from, metres)
		left.Points, right.Points = append(left.Points, surveyed(p, -(widthM+paint)/2)), append(right.Points, surveyed(p, (widthM+paint)/2))
	}
	return []site.Line{left, right}
}

// surveyed gives a place with the eight decimals of a survey.
func surveyed(p sim.Pose, asideM float64) [2]float64 {
	degrees := p.Aside(asideM)
	return [2]float64{math.Round(degrees[0]*1e8) / 1e8, math.Round(degrees[1]*1e8) / 1e8}
}
