package measure

import (
	"math"
	"slices"

	"examtrack/internal/measure/plane"
)

// sides remembers, for one line, which of the car's points have crossed it. A wheel that has rolled
// right over the paint touches nothing, and only its past shows that it is on the wrong side.
type sides struct {
	centreIsPast bool
	wheels       []wheelSide
}

type wheelSide struct {
	isPast      bool
	isAlongside bool // its nearest point on the line is not one of the ends
}

// body returns the body's contact with the line at p, and whether it has just come off on the far side. before is nil after a gap.
func (s *sides) body(before, p *placed, pieces []nearPiece) (c contact, isAcross bool) {
	if before != nil && separates(pieces, plane.Segment{A: before.centre, B: p.centre}) {
		s.centreIsPast = !s.centreIsPast
	}
	cuts := cutsOf(p, pieces)
	if len(cuts) == 0 {
		isAcross, s.centreIsPast = s.centreIsPast, false
		return bodyApart(p, pieces, passM+pieces[0].line.halfWidthM), isAcross
	}
	c = noContact
	for _, each := range cuts {
		c.keepLesser(each.depth(p, pieces, s.centreIsPast))
	}
	return c, false
}

// wheel is body for the wheel that is nearest, or furthest past. They are across when the last of them is.
func (s *sides) wheel(before, p *placed, pieces []nearPiece) (c contact, isAcross bool) {
	c, isAcross = noContact, len(p.wheels) > 0
	for i, wheel := range p.wheels {
		// With no past to go by, the car is on the side that its centre is on.
		path := plane.Segment{A: p.centre, B: wheel}
		if before != nil {
			path.A = before.wheels[i]
		}
		c.keepLesser(s.wheels[i].follow(path, p, pieces))
		isAcross = isAcross && s.wheels[i].isPast
	}
	if isAcross {
		for i := range s.wheels {
			s.wheels[i].isPast = false
		}
	}
	return c, isAcross
}

// follow moves a wheel to the end of its path.
func (w *wheelSide) follow(path plane.Segment, p *placed, pieces []nearPiece) contact {
	const clippedM = 0.25
	wheel, ends := path.B, pieces[0].line.ends
	onLine, on := nearestOn(pieces, wheel)
	wasAlongside := w.isAlongside
	w.isAlongside = !slices.Contains(ends, onLine)
	switch {
	case !w.isAlongside:
		w.isPast = false
	case !wasAlongside && runsUnder(p, on, wheel):
		w.isPast = true
	case separates(pieces, path):
		w.isPast = !w.isPast
	}
	if !w.isPast {
		return apart(wheel, onLine)
	}
	// A wheel that has only clipped the line's end is over by that much, however far it rolls on.
	for _, end := range ends {
		if toEnd := onLine.To(end); toEnd < min(clippedM, wheel.To(onLine)) && !runsAlong(p, on) {
			w.isPast = false
			return past(wheel, wheel.Plus(end.Minus(onLine)))
		}
	}
	return past(wheel, onLine)
}

// runsAlong reports whether a piece lies within 30° of the car's length.
func runsAlong(p *placed, on *piece) bool {
	step := on.B.Minus(on.A)
	return math.Abs(step.Cross(p.forward)) < step.Length()/2
}

// runsUnder reports whether the car straddles a piece, with the wheel on its far side. No wheel need have crossed it for that.
func runsUnder(p *placed, on *piece, wheel plane.Point) bool {
	step := on.B.Minus(on.A)
	abreast := wheel.Plus(p.right().Times(p.centre.Minus(wheel).Dot(p.right()))) // on the car's middle line
	return runsAlong(p, on) && step.Cross(wheel.Minus(on.A))*step.Cross(abreast.Minus(on.A)) < 0
}
