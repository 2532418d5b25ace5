// Package plane is geometry in two dimensions.
package plane

import "math"

// Point is a place, or the step from one place to another.
type Point struct{ X, Y float64 }

// Plus returns p moved by a step.
func (p Point) Plus(step Point) Point { return Point{p.X + step.X, p.Y + step.Y} }

// Minus returns the step from q to p.
func (p Point) Minus(q Point) Point { return Point{p.X - q.X, p.Y - q.Y} }

// Times returns the step made longer by a factor.
func (p Point) Times(factor float64) Point { return Point{p.X * factor, p.Y * factor} }

// Dot returns how far p goes along q, times the length of q.
func (p Point) Dot(q Point) float64 { return p.X*q.X + p.Y*q.Y }

// Cross is positive if q points to the left of p.
func (p Point) Cross(q Point) float64 { return p.X*q.Y - p.Y*q.X }

// Length returns the length of the step.
func (p Point) Length() float64 { return math.Sqrt(p.Dot(p)) }

// To returns the distance to q.
func (p Point) To(q Point) float64 { return p.Minus(q).Length() }

// Segment is the straight line from A to B.
type Segment struct{ A, B Point }

// At returns the point that lies that share of the way from A to B.
func (s Segment) At(share float64) Point { return s.A.Plus(s.B.Minus(s.A).Times(share)) }

// Nearest returns the segment's point that is nearest to p. Beyond an end it is exactly that end.
func (s Segment) Nearest(p Point) Point {
	step := s.B.Minus(s.A)
	along, whole := p.Minus(s.A).Dot(step), step.Dot(step)
	switch {
	case along <= 0:
		return s.A
	case along >= whole:
		return s.B
	}
	return s.A.Plus(step.Times(along / whole))
}

// Crossing reports whether two segments cross, and at what share of s. A point that is exactly on a segment
// counts as right of it, so a path that runs through the joint of two segments crosses just one of them.
func (s Segment) Crossing(other Segment) (share float64, crosses bool) {
	step, otherStep := s.B.Minus(s.A), other.B.Minus(other.A)
	sideOfA, sideOfB := otherStep.Cross(s.A.Minus(other.A)), otherStep.Cross(s.B.Minus(other.A))
	if (sideOfA > 0) == (sideOfB > 0) || (step.Cross(other.A.Minus(s.A)) > 0) == (step.Cross(other.B.Minus(s.A)) > 0) {
		return 0, false
	}
	return sideOfA / (sideOfA - sideOfB), true
}

// To returns the shortest distance to another segment.
func (s Segment) To(other Segment) float64 {
	if _, crosses := s.Crossing(other); crosses {
		return 0
	}
	return min(s.Nearest(other.A).To(other.A), s.Nearest(other.B).To(other.B), other.Nearest(s.A).To(s.A), other.Nearest(s.B).To(s.B))
}

// Box returns the segment's bounds.
func (s Segment) Box() Box { return Box{s.A, s.A}.With(s.B) }

// Box is a rectangle along the axes.
type Box struct{ Min, Max Point }

// BoxOf returns the bounds of one or more points.
func BoxOf(points []Point) Box {
	box := Box{points[0], points[0]}
	for _, p := range points[1:] {
		box = box.With(p)
	}
	return box
}

// With returns the box grown to hold p.
func (b Box) With(p Point) Box {
	// Plain comparisons are several times as quick as min and max, which must mind NaN.
	if p.X < b.Min.X {
		b.Min.X = p.X
	} else if p.X > b.Max.X {
		b.Max.X = p.X
	}
	if p.Y < b.Min.Y {
		b.Min.Y = p.Y
	} else if p.Y > b.Max.Y {
		b.Max.Y = p.Y
	}
	return b
}

// Near reports whether the boxes are within the margin of each other along both axes.
func (b Box) Near(other Box, margin float64) bool {
	return b.Min.X-margin <= other.Max.X && other.Min.X <= b.Max.X+margin && b.Min.Y-margin <= other.Max.Y && other.Min.Y <= b.Max.Y+margin
}

// Size returns the box's width and height.
func (b Box) Size() Point { return b.Max.Minus(b.Min) }

// Middle returns the box's centre.
func (b Box) Middle() Point { return Segment{b.Min, b.Max}.At(0.5) }
