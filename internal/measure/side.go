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
	straddles   bool // it is past without having crossed
	isAlongside bool // its nearest point on the line is not one of the ends
}

// follow moves the car to p, and returns how its body and its nearest wheel stand to the line. before is nil if the way there is not known.
func (s *sides) follow(before, p *placed, pieces []nearPiece) (body, wheel touch) {
	if before != nil && separates(pieces, plane.Segment{A: before.centre, B: p.centre}) {
		s.centreIsPast = !s.centreIsPast
	}
	body = touch{contact: noContact, line: pieces[0].line, part: Body, centreIsPast: s.centreIsPast}
	wheel = body
	wheel.part = Wheel

	cuts := cutsOf(p, pieces)
	for _, each := range cuts {
		body.keepLesser(each.depth(p, pieces, s.centreIsPast))
	}
	if len(cuts) == 0 {
		body.contact, body.isAcross = bodyApart(p, pieces, passM+body.line.halfWidthM), s.centreIsPast
	}

	allArePast := true
	for i := range s.wheels {
		// With no past to go by, the car is on the side that its centre is on.
		path := plane.Segment{A: p.centre, B: p.wheels[i]}
		if before != nil {
			path.A = before.wheels[i]
		}
		if c := s.wheels[i].follow(path, p, pieces, s.centreIsPast); c.distanceM < wheel.distanceM {
			wheel.contact, wheel.straddles = c, s.wheels[i].straddles
		}
		allArePast = allArePast && s.wheels[i].isPast
	}

	// The far side is now the one that the car is on.
	if wheel.isAcross = body.isAcross || allArePast; wheel.isAcross {
		for i := range s.wheels {
			s.wheels[i].isPast = false
		}
	}
	s.centreIsPast = s.centreIsPast && !body.isAcross
	return body, wheel
}

// follow moves a wheel to the end of its path.
func (w *wheelSide) follow(path plane.Segment, p *placed, pieces []nearPiece, centreIsPast bool) contact {
	wheel, ends := path.B, pieces[0].line.ends
	onLine, on := nearestOn(pieces, wheel)
	wasAlongside, runsAlong, facesCentre := w.isAlongside, on.runsAlong(p), !on.parts(wheel, p.centre)
	w.isAlongside = !slices.Contains(ends, onLine)
	// A wheel that has cut a corner crosses its second side on the way back.
	corner := on.line.cornerNear(onLine)
	isWithCentre := runsAlong && facesCentre || !runsAlong && corner != nil && corner.holds(wheel) == corner.holds(p.centre)
	switch {
	case !w.isAlongside, isWithCentre && !centreIsPast:
		w.isPast = false
	case separates(pieces, path):
		w.isPast = !w.isPast
	case !wasAlongside && runsAlong && !facesCentre:
		w.isPast, w.straddles = true, true
	}
	if !w.isPast {
		w.straddles = false
		return apart(wheel, onLine)
	}

	// A wheel that has rolled over a line near its end is over by no more than that, however far it goes on.
	// Inside a bay's corner there is no way round the end.
	over := past(wheel, onLine)
	if ends == nil || corner == nil && runsAlong || corner != nil && corner.holds(p.centre) {
		return over
	}
	roundTheEnd := past(wheel, wheel.Plus(ends[nearestOf(ends, onLine)].Minus(onLine)))
	if roundTheEnd.distanceM <= over.distanceM {
		return over
	}
	w.isPast = centreIsPast || !facesCentre || corner != nil
	return roundTheEnd
}

// runsAlong reports whether the piece lies within 30° of the car's length.
func (on *piece) runsAlong(p *placed) bool {
	step := on.B.Minus(on.A)
	return math.Abs(step.Cross(p.forward)) < step.Length()/2
}

// parts reports whether the piece, made endless, runs between two places.
func (on *piece) parts(a, b plane.Point) bool {
	step := on.B.Minus(on.A)
	return step.Cross(a.Minus(on.A))*step.Cross(b.Minus(on.A)) < 0
}
