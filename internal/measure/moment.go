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
}

// Moments calls visit for each moment of the track, and stops at the first error. With no model there are none.
func (s Scene) Moments(track exam.Track, visit func(Moment) error) error {
	d, err := s.load(track)
	if err != nil || !s.isWhole() || len(d.poses) == 0 {
		return err
	}
	crossings := map[passKey][]Approach{}
	for _, a := range s.approaches(d) {
		if key := (passKey{a.LineIndex, a.Part}); a.Crossed {
			crossings[key] = append(crossings[key], a)
		}
	}
	w := s.newSweep(d)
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

func (w *sweep) momentAt(i int, crossings map[passKey][]Approach, sight *surroundings) Moment {
	m := Moment{At: w.poses[i].time, PitchDeg: w.poses[i].pitch}
	consider := func(t touch) {
		nearest := &m.Body
		if t.part == Wheel {
			nearest = &m.Wheel
		}
		crossing := slices.ContainsFunc(crossings[passKey{t.line.index, t.part}], func(a Approach) bool { return a.first <= i && i <= a.last })
		if so := *nearest; so == nil || so.Crossing && !crossing || so.Crossing == crossing && t.clearanceM() < so.ClearanceM {
			*nearest = &Nearest{w.clearanceOf(t), crossing}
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
			if t.clearanceM() <= sightM {
				consider(t)
			}
		}
	})
	return m
}
