package measure

import (
	"math"
	"slices"

	"examtrack/internal/measure/plane"
)

// wheelSide is on which side of one line one wheel is.
type wheelSide struct {
	isAlongside bool // its nearest point on the line is not one of the ends
	isPast      bool
	straddles   bool // it is past without having crossed
	// miss is the step aside with which it would have missed the line's end. It is nil where there was no way round.
	miss *plane.Point
}

// wheelPlace is how a wheel and its car stand to the line's nearest piece.
type wheelPlace struct {
	wheel, onLine plane.Point
	on            *piece
	corner        *corner // at the line's nearer end, if the site's line goes on there

	runsAlong   bool // the piece lies within 30° of the car's length
	facesCentre bool // the wheel is on the same side as the middle of the car
	isInCorner  bool // the middle of the car is inside that corner, as in a bay
}

func placeOf(wheel plane.Point, p *placed, pieces []nearPiece) wheelPlace {
	at := wheelPlace{wheel: wheel}
	at.onLine, at.on = nearestOn(pieces, wheel)
	at.corner = at.on.line.cornerNear(at.onLine)
	at.isInCorner = at.corner != nil && at.corner.holds(p.centre)
	step := at.on.B.Minus(at.on.A)
	at.runsAlong = math.Abs(step.Cross(p.forward)) < step.Length()/2
	at.facesCentre = step.Cross(wheel.Minus(at.on.A))*step.Cross(p.centre.Minus(at.on.A)) >= 0
	return at
}

// isWithCar reports whether the wheel plainly stands where the middle of the car does, whatever it has crossed.
// One that has cut a corner, for example, crosses the corner's second side on its way back.
func (at wheelPlace) isWithCar() bool {
	if at.runsAlong {
		return at.facesCentre
	}
	return at.corner != nil && at.corner.holds(at.wheel) == at.isInCorner
}

// follow moves a wheel to the end of its path.
func (w *wheelSide) follow(path plane.Segment, p *placed, pieces []nearPiece, centreIsPast bool) contact {
	at := placeOf(path.B, p, pieces)
	wasAlongside := w.isAlongside
	w.isAlongside = !slices.Contains(at.on.line.ends, at.onLine)
	switch {
	case !w.isAlongside, at.isWithCar() && !centreIsPast:
		w.isPast = false
	case separates(pieces, path):
		w.isPast, w.straddles, w.miss = !w.isPast, false, at.missOf(path, p)
	case !wasAlongside && at.runsAlong && !at.facesCentre:
		w.isPast, w.straddles, w.miss = true, true, nil
	}
	if !w.isPast {
		w.straddles = false
		return apart(at.wheel, at.onLine)
	}
	c, hasLeft := w.depth(at)
	// Once it is back beside the car, it can cross this line anew.
	w.isPast = !hasLeft || centreIsPast || !at.facesCentre || at.corner != nil
	return c
}

// missOf returns the step across a wheel's way that leads to the line's nearer end, as the wheel rolls over the line.
func (at wheelPlace) missOf(path plane.Segment, p *placed) *plane.Point {
	const shortestM, longestM = 0.05, 1 // a shorter path is mostly noise, and a longer one may be from the car's middle
	ends := at.on.line.ends
	if ends == nil || at.runsAlong || at.isInCorner {
		return nil
	}
	across := p.right()
	if way := path.B.Minus(path.A); way.Length() > shortestM && way.Length() < longestM {
		across = plane.Point{X: way.Y, Y: -way.X}.Times(1 / way.Length())
	}
	return new(across.Times(ends[nearestOf(ends, at.onLine)].Minus(at.wheel).Dot(across)))
}

// depth returns the shortest way by which a wheel that is past would not be, and whether that is round the line's end.
// A wheel that has only clipped the end is over by no more than that, however far it rolls on.
func (w *wheelSide) depth(at wheelPlace) (c contact, isRoundTheEnd bool) {
	back := at.onLine.Minus(at.wheel)
	shortest := back
	consider := func(way plane.Point) {
		if way.Length() < shortest.Length() {
			shortest = way
		}
	}
	if w.miss != nil && !at.runsAlong {
		consider(*w.miss)
	}
	if at.corner != nil && !at.isInCorner {
		consider(at.corner.at.Minus(at.onLine))
	}
	return past(at.wheel, at.wheel.Plus(shortest)), shortest != back
}
