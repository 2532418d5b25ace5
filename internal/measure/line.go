package measure

import (
	"math"
	"slices"

	"examtrack/internal/format/site"
	"examtrack/internal/measure/plane"
)

// line is one of the site's from corner to corner, in metres east and north. Each side of a bay that is
// drawn as one outline is then a line of its own, so that a car which has come in over one is not past the others.
type line struct {
	index      int // of the site's line that it is a part of
	name       string
	halfWidthM float64
	ends       []plane.Point // none if it is closed
	corners    [2]*corner    // at the ends where the site's line goes on
}

// corner is the wedge between two steps from one point.
type corner struct{ at, along, onward plane.Point }

func cornerBetween(before, after []plane.Point) *corner {
	at := after[0]
	return &corner{at, before[len(before)-2].Minus(at), after[1].Minus(at)}
}

func (c *corner) holds(p plane.Point) bool {
	step, turn := p.Minus(c.at), c.along.Cross(c.onward)
	return c.along.Cross(step)*turn > 0 && step.Cross(c.onward)*turn > 0
}

// cornerNear returns the corner at the end that is nearer to p, or nil.
func (l *line) cornerNear(p plane.Point) *corner {
	if l.ends == nil {
		return nil
	}
	return l.corners[nearestOf(l.ends, p)]
}

// piece is one segment of a line.
type piece struct {
	plane.Segment
	box    plane.Box
	line   *line
	number int // in the order of the lines, and along each
	first  bool
}

func piecesOf(lines []site.Line, p projection) (pieces []*piece) {
	for i, each := range lines {
		paths := splitAtCorners(p.placeLine(each))
		for k, path := range paths {
			l := &line{index: i, name: each.Name, halfWidthM: each.WidthM / 2, corners: cornersOf(paths, k)}
			if !isClosed(path) {
				l.ends = []plane.Point{path[0], path[len(path)-1]}
			}
			for j := range path[1:] {
				segment := plane.Segment{A: path[j], B: path[j+1]}
				pieces = append(pieces, &piece{Segment: segment, box: segment.Box(), line: l, number: len(pieces), first: j == 0})
			}
		}
	}
	return pieces
}

func cornersOf(paths [][]plane.Point, k int) (corners [2]*corner) {
	for end, first := range []int{k - 1 + len(paths), k} {
		before, after := paths[first%len(paths)], paths[(first+1)%len(paths)]
		if len(paths) > 1 && before[len(before)-1] == after[0] {
			corners[end] = cornerBetween(before, after)
		}
	}
	return corners
}

func isClosed(path []plane.Point) bool { return len(path) > 2 && path[0] == path[len(path)-1] }

func splitAtCorners(points []plane.Point) (paths [][]plane.Point) {
	if points = slices.Compact(points); len(points) == 1 {
		return [][]plane.Point{{points[0], points[0]}}
	}
	start := 0
	for i := 1; i < len(points); i++ {
		if i == len(points)-1 || isCorner(points, i) {
			paths, start = append(paths, points[start:i+1]), i
		}
	}
	// Where a closed line happens to begin need not be a corner.
	if last := len(paths) - 1; last > 0 && isClosed(points) {
		if joined := slices.Concat(paths[last], paths[0][1:]); !isCorner(joined, len(paths[last])-1) {
			return append(paths[1:last], joined)
		}
	}
	return paths
}

// isCorner also looks half a metre each way, because points that are surveyed close together zigzag.
func isCorner(points []plane.Point, i int) bool {
	const lookM, farthest = 0.5, 100
	turns := func(from, to int) bool {
		in, out := points[i].Minus(points[from]), points[to].Minus(points[i])
		return in.Dot(out) < math.Cos(40*radians)*in.Length()*out.Length()
	}
	from, to := i-1, i+1
	if !turns(from, to) {
		return false
	}
	for from > max(0, i-farthest) && points[from].To(points[i]) < lookM {
		from--
	}
	for to < min(len(points)-1, i+farthest) && points[to].To(points[i]) < lookM {
		to++
	}
	return turns(from, to)
}
