package plane

import "math"

// Polygon is the corners of an outline. The last is joined to the first.
type Polygon []Point

// PolygonOf returns the polygon with those pairs of X and Y.
func PolygonOf(pairs [][2]float64) Polygon {
	corners := make(Polygon, len(pairs))
	for i, pair := range pairs {
		corners[i] = Point{pair[0], pair[1]}
	}
	return corners
}

// Edge returns the edge that begins at corner i.
func (g Polygon) Edge(i int) Segment {
	if i+1 == len(g) {
		return Segment{g[i], g[0]}
	}
	return Segment{g[i], g[i+1]}
}

// Holds reports whether p is inside.
func (g Polygon) Holds(p Point) (inside bool) {
	for i := range g {
		e := g.Edge(i)
		if (e.A.Y > p.Y) != (e.B.Y > p.Y) && p.X < e.A.X+(p.Y-e.A.Y)/(e.B.Y-e.A.Y)*(e.B.X-e.A.X) {
			inside = !inside
		}
	}
	return inside
}

// Nearest returns the outline's point that is nearest to p.
func (g Polygon) Nearest(p Point) (nearest Point) {
	least := math.Inf(1)
	for i := range g {
		on := g.Edge(i).Nearest(p)
		if step := on.Minus(p); step.Dot(step) < least {
			nearest, least = on, step.Dot(step)
		}
	}
	return nearest
}

// SelfCrossing returns two edges that cross each other, if there are any. It compares every pair.
func (g Polygon) SelfCrossing() (first, second int, found bool) {
	for i := range g {
		for j := i + 2; j < len(g); j++ {
			a, b := g.Edge(i), g.Edge(j)
			areNeighbours := a.B == b.A || b.B == a.A
			if _, crosses := a.Crossing(b); crosses && !areNeighbours {
				return i, j, true
			}
		}
	}
	return 0, 0, false
}
