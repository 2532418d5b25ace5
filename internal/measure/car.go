package measure

import (
	"math"
	"slices"

	"examtrack/internal/format/carmodel"
	"examtrack/internal/measure/plane"
)

// car is a model, ready to be put at one pose after another.
type car struct {
	body, wheels plane.Polygon // right and forward
	box          plane.Box     // of the body
	mirrors      []int
	// baseline is the direction of the receiver's heading and pitch, in the car's terms.
	baseline              plane.Point
	heightM, heightDoubtM float64
}

func newCar(m *carmodel.Model) *car {
	c := &car{body: plane.PolygonOf(m.Body), wheels: plane.PolygonOf(m.Wheels), mirrors: m.Mirrors}
	c.box = plane.BoxOf(c.body)
	c.baseline.X, c.baseline.Y = math.Sincos(-m.HeadingOffsetDeg * radians)
	c.heightM, c.heightDoubtM = antennaHeight(m)
	return c
}

// antennaHeight returns the model's, or else that of a usual roof and by how much that may be wrong.
func antennaHeight(m *carmodel.Model) (heightM, doubtM float64) {
	const longestSaloonM = 6
	switch {
	case m.AntennaHeightM != nil:
		return *m.AntennaHeightM, 0
	case m.Sizes().LengthM <= longestSaloonM:
		return 1.5, 0.5
	}
	return 3, 1
}

// placed is the car on the ground at one pose, in metres east and north.
type placed struct {
	*pose
	body, wheels plane.Polygon
	edgeBoxes    []plane.Box
	centre       plane.Point
	box          plane.Box // of body and wheels, as right and forward from the antenna
}

// place fills p, whose slices it reuses. The antenna is on the roof, so with the nose up it leans back from the car's footprint.
func (c *car) place(p *placed, at *pose) {
	sin, cos := math.Sincos(at.pitch * radians)
	p.pose, p.box = at, plane.Box{}
	put := func(point plane.Point) plane.Point {
		point = point.Plus(c.baseline.Times(point.Dot(c.baseline)*(cos-1) + c.heightM*sin))
		p.box = p.box.With(point)
		return at.onGround(point)
	}
	p.centre = put(c.box.Middle())
	p.body, p.wheels, p.edgeBoxes = p.body[:0], p.wheels[:0], p.edgeBoxes[:0]
	for _, point := range c.body {
		p.body = append(p.body, put(point))
	}
	for _, point := range c.wheels {
		p.wheels = append(p.wheels, put(point))
	}
	for i := range p.body {
		p.edgeBoxes = append(p.edgeBoxes, p.body.Edge(i).Box())
	}
}

func (p *pose) right() plane.Point { return plane.Point{X: p.forward.Y, Y: -p.forward.X} }

// seen returns a place on the ground as right and forward from the antenna.
func (p *pose) seen(place plane.Point) plane.Point {
	step := place.Minus(p.antenna)
	return plane.Point{X: step.Dot(p.right()), Y: step.Dot(p.forward)}
}

// onGround is the reverse of seen.
func (p *pose) onGround(seen plane.Point) plane.Point {
	return p.antenna.Plus(p.right().Times(seen.X)).Plus(p.forward.Times(seen.Y))
}

// pointAt returns the number of the model's point that is nearest to a place on the part, and a name for the spot.
func (c *car) pointAt(p *placed, part Part, place plane.Point) (number int, spot string) {
	if part == Wheel {
		i := nearestOf(p.wheels, place)
		side := c.wheels[i].Minus(plane.BoxOf(c.wheels).Middle())
		return len(c.body) + i + 1, either(side.Y, "front", "rear") + "_" + either(side.X, "right", "left")
	}
	const mirrorM, endM = 0.12, 0.6
	i := nearestOf(p.body, place)
	side, half := p.seen(place).Minus(p.seen(p.centre)), c.box.Size().Times(0.5)
	end, flank := either(side.Y, "front", "rear"), either(side.X, "right", "left")
	switch {
	case slices.Contains(c.mirrors, i+1) && p.body[i].To(place) < mirrorM:
		return i + 1, flank + "_mirror"
	case math.Abs(side.Y) < half.Y-endM:
		return i + 1, flank
	case math.Abs(side.X) < half.X/2:
		return i + 1, end
	}
	return i + 1, end + "_" + flank
}

func nearestOf(points []plane.Point, to plane.Point) (index int) {
	for i, p := range points {
		if p.To(to) < points[index].To(to) {
			index = i
		}
	}
	return index
}

func either(side float64, positive, negative string) string {
	if side >= 0 {
		return positive
	}
	return negative
}
