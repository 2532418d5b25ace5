package measure

import (
	"slices"

	"examtrack/exam"
	"examtrack/nmea"
)

// sightM is how far a moment looks for its nearest line.
const sightM = 5

// Moment is the car at one recorded point that has a position and a heading.
type Moment struct {
	At          nmea.Instant
	PitchDeg    float64
	Body, Wheel *Nearest // nil if no line is within 5 m
}

// Nearest is a part's clearance from its nearest line. A line that the part is driving right across
// counts only if no other is within 1 m, or every start line would hide the lines at the side.
type Nearest struct {
	Clearance
	Crossing bool
	// BetweenM is the least that the clearance from any line may have been on the way from the point before.
	BetweenM float64
}

// Moments calls visit for each moment of the track, and stops at the first error. With no model there are none.
func (s Scene) Moments(track exam.Track, visit func(Moment) error) error {
	d, err := s.load(track)
	if err != nil || !s.isWhole() || len(d.poses) == 0 {
		return err
	}
	w, crossings := s.newSweep(d), map[passKey][]*pass{}
	for _, p := range w.passes() {
		if key := (passKey{p.line, p.nearest.Part}); p.crossed {
			crossings[key] = append(crossings[key], p)
		}
	}
	sight := &surroundings{index: w.surroundings.index, reachM: sightM}
	for i := range d.poses {
		if !d.poses[i].hasHeading() {
			continue
		}
		if err := visit(w.momentAt(i, crossings, sight)); err != nil {
			return err
		}
	}
	return nil
}

func (w *sweep) momentAt(i int, crossings map[passKey][]*pass, sight *surroundings) Moment {
	m := Moment{At: w.poses[i].time, PitchDeg: w.poses[i].pitch}
	consider := func(t touch) {
		nearest := &m.Body
		if t.part == Wheel {
			nearest = &m.Wheel
		}
		crossing := slices.ContainsFunc(crossings[passKey{t.line, t.part}], func(p *pass) bool { return p.first <= i && i <= p.last })
		switch soFar, betweenM := *nearest, thousandths(t.betweenM); {
		case soFar == nil || soFar.Crossing && !crossing:
			*nearest = &Nearest{w.clearanceOf(t), crossing, betweenM}
		case soFar.Crossing == crossing:
			soFar.BetweenM = min(soFar.BetweenM, betweenM)
			if t.clearanceM() < soFar.ClearanceM {
				soFar.Clearance = w.clearanceOf(t)
			}
		}
	}
	w.moveTo(i, consider)

	lacksBody, lacksWheel := m.Body == nil, m.Wheel == nil && len(w.now.wheels) > 0
	if !lacksBody && !lacksWheel {
		return m
	}
	sight.eachLine(&w.now, func(l *line, pieces []nearPiece) {
		body, wheel := touch{contact: noContact, line: l, part: Body}, touch{contact: noContact, line: l, part: Wheel}
		if lacksBody {
			body.contact = bodyApart(&w.now, pieces, sightM+l.halfWidthM)
		}
		for j := 0; lacksWheel && j < len(w.now.wheels); j++ {
			onLine, _ := nearestOn(pieces, w.now.wheels[j])
			wheel.keepLesser(apart(w.now.wheels[j], onLine))
		}
		for _, t := range [...]touch{body, wheel} {
			if t.betweenM = t.clearanceM(); t.betweenM <= sightM {
				consider(t)
			}
		}
	})
	return m
}
