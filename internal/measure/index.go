package measure

import (
	"cmp"
	"slices"

	"examtrack/internal/measure/plane"
)

// index is a tree of boxes, which finds the pieces near a place without a look at the others.
type index struct {
	box    plane.Box
	halves []*index
	pieces []*piece // of a leaf
}

func indexOf(pieces []*piece) *index {
	const leafSize = 8
	x := &index{box: pieces[0].box}
	for _, each := range pieces {
		x.box = x.box.With(each.A).With(each.B)
	}
	if len(pieces) <= leafSize {
		x.pieces = pieces
		return x
	}
	along := plane.Point{X: 1}
	if size := x.box.Size(); size.Y > size.X {
		along = plane.Point{Y: 1}
	}
	slices.SortFunc(pieces, func(a, b *piece) int { return cmp.Compare(a.A.Plus(a.B).Dot(along), b.A.Plus(b.B).Dot(along)) })
	x.halves = []*index{indexOf(pieces[:len(pieces)/2]), indexOf(pieces[len(pieces)/2:])}
	return x
}

func (x *index) appendNear(found []*piece, p plane.Point, radiusM float64) []*piece {
	if !x.box.Near(plane.Box{Min: p, Max: p}, radiusM) {
		return found
	}
	for _, each := range x.pieces {
		if each.Nearest(p).To(p) <= radiusM {
			found = append(found, each)
		}
	}
	for _, half := range x.halves {
		found = half.appendNear(found, p, radiusM)
	}
	return found
}

// surroundings are the pieces within reach of the car. The index is asked again only when the car has moved on.
type surroundings struct {
	index  *index
	reachM float64

	around []*piece
	asked  *plane.Point
	near   []nearPiece
}

// nearPiece is a piece with its bounds as the car sees them, which fit a turned car far better than east and north do.
type nearPiece struct {
	*piece
	seen plane.Box
}

// eachLine calls visit with the pieces within reach, in their order, of each line that has any.
func (s *surroundings) eachLine(p *placed, visit func(*line, []nearPiece)) {
	const slackM, widestHalfM = 1.0, 0.5
	if s.asked == nil || s.asked.To(p.centre) > slackM/2 { // the other half is for the box, which changes with the pitch
		s.asked = new(p.centre)
		s.around = s.index.appendNear(s.around[:0], p.centre, p.box.Size().Length()/2+s.reachM+widestHalfM+slackM)
		slices.SortFunc(s.around, func(a, b *piece) int { return a.number - b.number })
	}
	s.near = s.near[:0]
	for _, each := range s.around {
		if seen := (plane.Segment{A: p.seen(each.A), B: p.seen(each.B)}).Box(); seen.Near(p.box, s.reachM+each.line.halfWidthM) {
			s.near = append(s.near, nearPiece{each, seen})
		}
	}
	for from, to := 0, 1; to <= len(s.near); to++ {
		if to == len(s.near) || s.near[to].line != s.near[from].line {
			visit(s.near[from].line, s.near[from:to])
			from = to
		}
	}
}

// nearestOn returns the point of the pieces that is nearest to p, and its piece.
func nearestOn(pieces []nearPiece, p plane.Point) (nearest plane.Point, on *piece) {
	var least float64
	for _, each := range pieces {
		point := each.Nearest(p)
		if step := point.Minus(p); on == nil || step.Dot(step) < least {
			nearest, on, least = point, each.piece, step.Dot(step)
		}
	}
	return nearest, on
}

// separates reports whether a path has its two ends on different sides of the pieces.
func separates(pieces []nearPiece, path plane.Segment) (odd bool) {
	box := path.Box()
	for _, each := range pieces {
		if !each.box.Near(box, 0) {
			continue
		}
		if _, crosses := path.Crossing(each.Segment); crosses {
			odd = !odd
		}
	}
	return odd
}
