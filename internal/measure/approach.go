package measure

import (
	"cmp"
	"math"
	"slices"

	"examtrack/nmea"
)

// Approach is the nearest moment of one pass of a part within 1 m of a line.
type Approach struct {
	Clearance
	At    nmea.Instant `json:"at"`
	Start nmea.Instant `json:"start"` // of the pass
	End   nmea.Instant `json:"end"`

	Crossed   bool `json:"crossed"`    // the part went right across the line, as over a start line
	BesideGap bool `json:"beside_gap"` // the pass began or ended where nothing could be measured, so it may have been nearer there
	// BetweenPoints says that the clearance changed so fast that it may have been less between two points, which were StepM apart.
	BetweenPoints bool    `json:"between_points"`
	StepM         float64 `json:"step_m"`

	first, last int // the poses of the pass
}

// pass gathers one approach.
type pass struct {
	Approach
	nearestAt int
	latestM   float64 // the clearance at the last pose
	riseM     float64 // how much greater it was on either side of the nearest
	leastM    float64 // that it may have been at any pose, within the uncertainty
	furthestM float64 // since the part went across
}

type passKey struct {
	line int
	part Part
}

func (s Scene) approaches(d *drive) []Approach {
	approaches := []Approach{}
	if !s.isWhole() || len(d.poses) == 0 {
		return approaches
	}
	w, open := s.newSweep(d), map[passKey]*pass{}
	end := func(key passKey) {
		approaches = append(approaches, open[key].approach(d))
		delete(open, key)
	}
	for i := range d.poses {
		for key, p := range open {
			if p.last < i-1 || !d.continues(i) {
				end(key)
			}
		}
		if !d.poses[i].hasHeading() {
			continue
		}
		w.moveTo(i, func(t touch) {
			key := passKey{t.line.index, t.part}
			if open[key] != nil && open[key].turnsBack(t) {
				end(key)
			}
			if open[key] == nil {
				open[key] = newPass(i)
			}
			open[key].add(w, t)
		})
	}
	for key := range open {
		end(key)
	}
	slices.SortFunc(approaches, func(a, b Approach) int {
		return cmp.Or(a.At.UTC.Compare(b.At.UTC), a.LineIndex-b.LineIndex, cmp.Compare(a.Part, b.Part), a.first-b.first)
	})
	return approaches
}

func newPass(first int) *pass {
	none := math.Inf(1)
	return &pass{Approach: Approach{Clearance: Clearance{ClearanceM: none}, first: first}, latestM: passM, leastM: none, furthestM: -none}
}

// turnsBack reports whether a part that has gone across a line comes near it again, as inside a bay that is drawn as one outline.
func (p *pass) turnsBack(t touch) bool {
	const noiseM = 0.05
	return p.Crossed && t.clearanceM() < p.furthestM-noiseM
}

func (p *pass) add(w *sweep, t touch) {
	clearanceM, uncertaintyM := w.figures(t)
	// A moment that is certainly over counts for more than a nearer one that is in doubt.
	isOver, wasOver := verdictOf(clearanceM, uncertaintyM) == Over, p.Verdict == Over
	switch {
	case isOver && !wasOver, isOver == wasOver && clearanceM < p.ClearanceM:
		p.Clearance, p.nearestAt, p.riseM = w.clearanceOf(t), w.at, min(p.latestM-clearanceM, w.stepTo(w.at))
	case w.at == p.nearestAt+1:
		p.riseM = max(p.riseM, clearanceM-p.ClearanceM)
	}
	p.last, p.latestM, p.leastM = w.at, clearanceM, min(p.leastM, clearanceM-uncertaintyM)
	if p.Crossed = p.Crossed || t.isAcross; p.Crossed {
		p.furthestM = max(p.furthestM, clearanceM)
	}
}

func (p *pass) approach(d *drive) Approach {
	const noticeableM = 0.02
	a := p.Approach
	a.At, a.Start, a.End = d.poses[p.nearestAt].time, d.poses[p.first].time, d.poses[p.last].time
	// A pass is clear only if each of its moments is, also those with a poorer fix than the nearest had.
	if a.Verdict == Clear {
		a.UncertaintyM = thousandths(a.ClearanceM - p.leastM)
		a.Verdict = verdictOf(a.ClearanceM, a.UncertaintyM)
	}
	a.BesideGap = p.first > 0 && !d.continues(p.first) || p.last < len(d.poses)-1 && !d.continues(p.last+1)
	a.StepM = thousandths(max(d.stepTo(p.nearestAt), d.stepTo(p.nearestAt+1)))
	a.BetweenPoints = !a.Crossed && min(a.StepM, p.riseM) > noticeableM
	return a
}
