package measure

import (
	"cmp"
	"math"
	"slices"

	"examtrack/internal/measure/plane"
)

// contact is the distance between a part and the middle of a line. It is negative by how far the part is past.
type contact struct {
	distanceM     float64
	onCar, onLine plane.Point
}

var noContact = contact{distanceM: math.Inf(1)}

func apart(onCar, onLine plane.Point) contact { return contact{onCar.To(onLine), onCar, onLine} }
func past(onCar, onLine plane.Point) contact  { return contact{-onCar.To(onLine), onCar, onLine} }

func (c *contact) keepLesser(other contact) {
	if other.distanceM < c.distanceM {
		*c = other
	}
}

// bodyApart returns the shortest way from a body to pieces that do not touch it, if that is under withinM.
func bodyApart(p *placed, pieces []nearPiece, withinM float64) contact {
	nearest := noContact
	for _, each := range pieces {
		if !each.seen.Near(p.box, withinM) {
			continue
		}
		for i, box := range p.edgeBoxes {
			if !box.Near(each.box, withinM) {
				continue
			}
			// Two segments that do not cross are nearest at an end of one. The edge's other end has its turn next.
			edge := p.body.Edge(i)
			for _, pair := range [...][2]plane.Point{{edge.A, each.Nearest(edge.A)}, {edge.Nearest(each.A), each.A}, {edge.Nearest(each.B), each.B}} {
				if step := pair[0].Minus(pair[1]); step.Dot(step) < withinM*withinM {
					nearest = apart(pair[0], pair[1])
					withinM = nearest.distanceM
				}
			}
		}
	}
	return nearest
}

// A cut is a stretch of a line that lies under the body.
type cut struct {
	path           []plane.Point
	enters, leaves int // the body's edges, or atEnd
}

// atEnd stands for an edge where the line itself ends under the body.
const atEnd = -1

// cutsOf returns the stretches of one line that lie under the body.
func cutsOf(p *placed, pieces []nearPiece) (cuts []cut) {
	under := false
	for _, each := range pieces {
		if !each.seen.Near(p.box, 0) {
			continue
		}
		if each.first && p.body.Holds(each.A) {
			cuts, under = append(cuts, cut{[]plane.Point{each.A}, atEnd, atEnd}), true
		}
		for _, c := range crossingsOf(p, each.piece) {
			if under = !under; under {
				cuts = append(cuts, cut{[]plane.Point{each.At(c.share)}, c.edge, atEnd})
			} else {
				last := &cuts[len(cuts)-1]
				last.path, last.leaves = append(last.path, each.At(c.share)), c.edge
			}
		}
		if under {
			last := &cuts[len(cuts)-1]
			last.path = append(last.path, each.B)
		}
	}
	// Where a closed line happens to begin is no end.
	if last := len(cuts) - 1; last > 0 && under && pieces[0].line.ends == nil {
		cuts[0] = cut{append(cuts[last].path, cuts[0].path...), cuts[last].enters, cuts[0].leaves}
		return cuts[:last]
	}
	return cuts
}

type crossing struct {
	share float64
	edge  int
}

func crossingsOf(p *placed, of *piece) (crossings []crossing) {
	for i, box := range p.edgeBoxes {
		if !box.Near(of.box, 0) {
			continue
		}
		if share, crosses := of.Crossing(p.body.Edge(i)); crosses {
			crossings = append(crossings, crossing{share, i})
		}
	}
	slices.SortFunc(crossings, func(a, b crossing) int { return cmp.Compare(a.share, b.share) })
	return crossings
}

// depth returns how far the body is past the line at this cut. centreIsPast says which side the body came from.
func (c cut) depth(p *placed, pieces []nearPiece, centreIsPast bool) contact {
	if c.enters == atEnd || c.leaves == atEnd {
		return c.depthOfEnd(p.body)
	}
	corners, others := c.split(p.body)
	if plane.Polygon(slices.Concat(c.path, corners)).Holds(p.centre) != centreIsPast {
		corners = others
	}
	// Either a corner of the body reaches past the line, or a bend of the line reaches into the body.
	entry, exit := c.path[0], c.path[len(c.path)-1]
	deepest := past(entry, entry)
	for _, corner := range corners {
		onLine, _ := nearestOn(pieces, corner)
		deepest.keepLesser(past(corner, onLine))
	}
	// There and back, so that the polygon has no edge across the cut.
	rim := plane.Polygon(slices.Concat([]plane.Point{exit}, corners, []plane.Point{entry}, reversed(corners)))
	for _, bend := range c.path[1 : len(c.path)-1] {
		deepest.keepLesser(past(rim.Nearest(bend), bend))
	}
	return deepest
}

// split returns the body's corners on either side of the cut, each list from where it leaves round to where it enters.
func (c cut) split(body plane.Polygon) (onward, backward []plane.Point) {
	count := (c.enters - c.leaves + len(body)) % len(body)
	if start := body[c.enters]; count == 0 && start.To(c.path[0]) < start.To(c.path[len(c.path)-1]) {
		count = len(body)
	}
	fromExit := slices.Concat(body[c.leaves+1:], body[:c.leaves+1])
	return fromExit[:count], reversed(fromExit[count:])
}

func reversed(points []plane.Point) []plane.Point {
	points = slices.Clone(points)
	slices.Reverse(points)
	return points
}

// depthOfEnd returns how deep a line that ends under the body reaches into it: the least that the body would have to move.
func (c cut) depthOfEnd(body plane.Polygon) contact {
	depthAt := func(p plane.Point) contact { return past(body.Nearest(p), p) }
	deepest, at := depthAt(c.path[0]), 0
	for i, p := range c.path {
		if here := depthAt(p); here.distanceM < deepest.distanceM {
			deepest, at = here, i
		}
	}
	// A line that runs along under the body may be deepest between two of its points.
	for i := max(at, 1); i <= min(at+1, len(c.path)-1); i++ {
		stretch := plane.Segment{A: c.path[i-1], B: c.path[i]}
		for stretch.A.To(stretch.B) > 0.01 {
			first, second := depthAt(stretch.At(0.49)), depthAt(stretch.At(0.51))
			if first.distanceM < second.distanceM {
				stretch.B = second.onLine
			} else {
				stretch.A = first.onLine
			}
			deepest.keepLesser(first)
		}
	}
	return deepest
}
