package measure

import "examtrack/internal/measure/plane"

// sides remembers, for one line, which of the car's points have crossed it. A wheel that has rolled
// right over the paint touches nothing, and only its past shows that it is on the wrong side.
type sides struct {
	centreIsPast bool
	wheels       []wheelSide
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
