// Package measure holds a track against the surveyed car and site: how near the body and the wheels
// came to each line, where the car stood still, and how long each item took. It measures and never
// scores, and only at recorded points. docs/measuring.md gives the method and its assumptions.
package measure

import (
	"math"

	"examtrack/exam"
	"examtrack/internal/format/carmodel"
	"examtrack/internal/format/site"
)

// Scene is what a track is measured against. With no model or no lines there are no approaches.
type Scene struct {
	Model *carmodel.Model
	Lines []site.Line
}

// Measures are all that is measured of one exam, each list in the order of time.
type Measures struct {
	Approaches []Approach  `json:"approaches"`
	Stops      []Stop      `json:"stops"`
	Items      []exam.Item `json:"items"`
	// HeadingMisfitDeg is not zero if the car does not drive where it points, which makes every approach less certain.
	// It is what the model's heading_offset_deg seems to lack.
	HeadingMisfitDeg float64 `json:"heading_misfit_deg,omitzero"`
}

// worthMendingDeg of misfit move the nose by 8 cm.
const worthMendingDeg = 1.5

// Measure reads the track once. It fails only if the track does.
func (s Scene) Measure(track exam.Track, marks []exam.Mark) (Measures, error) {
	d, err := s.load(track)
	if err != nil {
		return Measures{}, err
	}
	m := Measures{Approaches: s.approaches(d), Stops: d.stops(), Items: exam.ItemsOf(marks)}
	if math.Abs(d.misfitDeg) > worthMendingDeg {
		m.HeadingMisfitDeg = math.Round(d.misfitDeg*10) / 10
	}
	return m, nil
}

func (s Scene) isWhole() bool { return s.Model != nil && len(s.Lines) > 0 }

// Part is what of the car is measured. The exam's rules count the two separately.
type Part string

// The parts.
const (
	Body  Part = "body"
	Wheel Part = "wheel"
)

// Verdict says on which side of a line's edge a part was.
type Verdict string

// The verdicts.
const (
	Clear     Verdict = "clear"
	Over      Verdict = "over"
	Undecided Verdict = "undecided" // the clearance is within its uncertainty
)

func verdictOf(clearanceM, uncertaintyM float64) Verdict {
	switch {
	case clearanceM > uncertaintyM:
		return Clear
	case clearanceM < -uncertaintyM:
		return Over
	}
	return Undecided
}

// thousandths rounds to millimetres or milliseconds, and never to minus zero.
func thousandths(v float64) float64 { return math.Round(v*1000)/1000 + 0 }
