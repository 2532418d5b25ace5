package measure

import "examtrack/internal/measure/plane"

const (
	// passM is how near a part must come to a line for that to be a pass.
	passM = 1
	// noticeableM is the least by which a clearance must change for that to be more than noise.
	noticeableM = 0.02
)

// Clearance is how one part stands to one line at one recorded point.
type Clearance struct {
	Line      string `json:"line"`
	LineIndex int    `json:"line_index"` // among the site's lines, from 0; names may repeat
	Part      Part   `json:"part"`
	// ClearanceM is negative by how far the part is past the edge that it came from.
	ClearanceM   float64 `json:"clearance_m"`
	UncertaintyM float64 `json:"uncertainty_m"`
	Verdict      Verdict `json:"verdict"`

	// Straddled says that the wheel did not cross the line: that began under the car, with this wheel on its far side.
	Straddled bool `json:"straddled"`

	Point int    `json:"point"` // the number of the model's point that is nearest
	Spot  string `json:"spot"`  // where on the car that is, such as rear_left or right_mirror
	// From and To are the dimension line's ends on the car and on the line's edge, in metres east and north of the antenna.
	From [2]float64 `json:"from"`
	To   [2]float64 `json:"to"`
}

// sweep takes the car along a drive, pose by pose.
type sweep struct {
	*drive
	car          *car
	surroundings surroundings

	at          int // the pose
	now, before placed
	sides       map[*line]*sides // of the lines within reach of the pose before
	nextSides   map[*line]*sides
}

// touch is a part's contact with a line at the sweep's pose.
type touch struct {
	contact
	line     *line
	part     Part
	betweenM float64 // the least that the clearance may have been on the way from the pose before

	centreIsPast bool // the middle of the car has gone across the line
	isAcross     bool // and all of the part has just followed
	straddles    bool
}

func (t touch) clearanceM() float64 { return t.distanceM - t.line.halfWidthM }

func (s Scene) newSweep(d *drive) *sweep {
	return &sweep{
		drive: d, car: newCar(s.Model), surroundings: surroundings{index: indexOf(piecesOf(s.Lines, d.projection)), reachM: passM},
		sides: map[*line]*sides{}, nextSides: map[*line]*sides{},
	}
}

// moveTo puts the car at pose i, which has a heading, and calls visit for each part and line that are near each other.
func (w *sweep) moveTo(i int, visit func(touch)) {
	w.at, w.now, w.before = i, w.before, w.now
	w.car.place(&w.now, &w.poses[i])
	before := &w.before
	if !w.isTraceable(i) {
		before = nil
		clear(w.sides)
	}
	w.surroundings.eachLine(&w.now, func(l *line, pieces []nearPiece) {
		s := w.sides[l]
		if s == nil {
			s = &sides{wheels: make([]wheelSide, len(w.now.wheels))}
		}
		w.nextSides[l] = s
		body, wheel := s.follow(before, &w.now, pieces)
		for _, t := range [...]touch{body, wheel} {
			if t.clearanceM() <= passM {
				t.betweenM = w.between(t, pieces)
				visit(t)
			}
		}
	})
	w.sides, w.nextSides = w.nextSides, w.sides
	clear(w.nextSides)
}

// between spares the work where the points are close together, or the line is well away.
func (w *sweep) between(t touch, pieces []nearPiece) float64 {
	const nearM = 0.3
	if stepM := w.stepTo(w.at); stepM < 2*noticeableM || t.clearanceM() <= 0 || t.clearanceM() > nearM+stepM {
		return t.clearanceM()
	}
	return leastBetween(&w.before, &w.now, t.part, pieces, t.distanceM) - t.line.halfWidthM
}

// figures are rounded before the verdict is drawn from them, so that the three always agree.
func (w *sweep) figures(t touch) (clearanceM, uncertaintyM float64) {
	return thousandths(t.clearanceM()), thousandths(w.uncertainty(w.car, w.at, t.onCar))
}

// clearanceOf describes a touch at the sweep's pose.
func (w *sweep) clearanceOf(t touch) Clearance {
	c := Clearance{Line: t.line.name, LineIndex: t.line.index, Part: t.part, Straddled: t.straddles}
	c.ClearanceM, c.UncertaintyM = w.figures(t)
	c.Verdict = verdictOf(c.ClearanceM, c.UncertaintyM)
	c.Point, c.Spot = w.car.pointAt(&w.now, t.part, t.onCar)
	edge := t.onLine
	if t.distanceM != 0 {
		edge = t.onCar.Plus(t.onLine.Minus(t.onCar).Times(t.clearanceM() / t.distanceM))
	}
	fromAntenna := func(p plane.Point) [2]float64 {
		step := p.Minus(w.now.antenna)
		return [2]float64{thousandths(step.X), thousandths(step.Y)}
	}
	c.From, c.To = fromAntenna(t.onCar), fromAntenna(edge)
	return c
}
