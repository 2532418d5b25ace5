package measure

import "examtrack/internal/measure/plane"

// sides remembers, for one line, which of the car's points have crossed it. A wheel that has rolled
// right over the paint touches nothing, and only its past shows that it is on the wrong side.
type sides struct {
	centreIsPast bool
	wheels       []wheelSide
	apartM       float64 // how far the body was from the line at the last look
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
		body.contact, body.isAcross = s.bodyApart(p, pieces), s.centreIsPast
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

// bodyApart first looks only a little further than the last time, which passes over most pieces and edges.
func (s *sides) bodyApart(p *placed, pieces []nearPiece) contact {
	const slackM = 0.03
	reachM := passM + pieces[0].line.halfWidthM
	c := bodyApart(p, pieces, min(s.apartM+slackM, reachM))
	if c == noContact && s.apartM+slackM < reachM {
		c = bodyApart(p, pieces, reachM)
	}
	s.apartM = c.distanceM
	return c
}
