package measure

import (
	"cmp"
	"maps"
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

	Crossed   bool `json:"crossed"`    // the middle of the car went across the line, as over a start line
	BesideGap bool `json:"beside_gap"` // the pass began or ended where nothing could be measured, so it may have been nearer there
	// BetweenPoints says that the part may have been nearer between two points, which were StepM apart.
	BetweenPoints bool    `json:"between_points"`
	StepM         float64 `json:"step_m"`
}

// pass gathers one approach.
type pass struct {
	line    *line
	nearest Clearance
	// The poses.
	first, last, nearestAt, betweenAt int

	leastM    float64 // that the clearance may have been at any pose, within its uncertainty
	betweenM  float64 // the least that it may have been between two
	crossed   bool
	furthestM *float64 // since all of the part went across
}

type passKey struct {
	line *line
	part Part
}

func (s Scene) approaches(d *drive) []Approach {
	approaches := []Approach{}
	if !s.isWhole() || len(d.poses) == 0 {
		return approaches
	}
	for _, p := range joinRoundCorners(d, s.newSweep(d).passes()) {
		approaches = append(approaches, p.approach(d))
	}
	slices.SortStableFunc(approaches, func(a, b Approach) int { return a.At.UTC.Compare(b.At.UTC) })
	return approaches
}

// passes takes the car along the whole drive.
func (w *sweep) passes() (passes []*pass) {
	open := map[passKey]*pass{}
	for i := range w.poses {
		maps.DeleteFunc(open, func(_ passKey, p *pass) bool { return p.last < i-1 || !w.continues(i) })
		if !w.poses[i].hasHeading() {
			continue
		}
		w.moveTo(i, func(t touch) {
			key, none := passKey{t.line, t.part}, math.Inf(1)
			if open[key] == nil || open[key].turnsBack(t) {
				open[key] = &pass{line: t.line, nearest: Clearance{ClearanceM: none}, first: i, leastM: none, betweenM: none}
				passes = append(passes, open[key])
			}
			open[key].add(w, t)
		})
	}
	return passes
}

// turnsBack reports whether a part that has gone across a line comes near it again, which is a new pass from the other side.
func (p *pass) turnsBack(t touch) bool {
	return p.furthestM != nil && t.clearanceM() < *p.furthestM-2*noticeableM
}

// isOutdoneBy lets a moment that is certainly over count for more than a nearer one that is in doubt.
func (p *pass) isOutdoneBy(clearanceM float64, verdict Verdict) bool {
	if isOver := verdict == Over; isOver != (p.nearest.Verdict == Over) {
		return isOver
	}
	return clearanceM < p.nearest.ClearanceM
}

func (p *pass) add(w *sweep, t touch) {
	clearanceM, uncertaintyM := w.figures(t)
	verdict := verdictOf(clearanceM, uncertaintyM)
	if p.isOutdoneBy(clearanceM, verdict) {
		p.nearest, p.nearestAt = w.clearanceOf(t), w.at
	}
	if t.betweenM < p.betweenM {
		p.betweenM, p.betweenAt = t.betweenM, w.at
	}
	p.last, p.leastM = w.at, min(p.leastM, clearanceM-uncertaintyM)
	p.crossed = p.crossed || t.centreIsPast && verdict == Over
	if p.furthestM != nil && clearanceM > *p.furthestM || p.furthestM == nil && p.crossed && t.isAcross {
		p.furthestM = &clearanceM
	}
}

// joinRoundCorners makes one pass of those along several sides of one of the site's lines. Driving across a side stays a pass of its own.
func joinRoundCorners(d *drive, passes []*pass) (joined []*pass) {
	slices.SortStableFunc(passes, func(a, b *pass) int {
		return cmp.Or(a.line.index-b.line.index, cmp.Compare(a.nearest.Part, b.nearest.Part))
	})
	var p *pass // the last that the next may belong to
	for _, next := range passes {
		follows := p != nil && p.line.index == next.line.index && p.nearest.Part == next.nearest.Part &&
			(next.first <= p.last || next.first == p.last+1 && d.continues(next.first))
		switch {
		case next.crossed:
			joined = append(joined, next)
		case follows:
			p.takeIn(next)
		default:
			joined, p = append(joined, next), next
		}
	}
	return joined
}

func (p *pass) takeIn(other *pass) {
	if p.isOutdoneBy(other.nearest.ClearanceM, other.nearest.Verdict) {
		p.nearest, p.nearestAt = other.nearest, other.nearestAt
	}
	if other.betweenM < p.betweenM {
		p.betweenM, p.betweenAt = other.betweenM, other.betweenAt
	}
	p.last, p.leastM = max(p.last, other.last), min(p.leastM, other.leastM)
}

func (p *pass) approach(d *drive) Approach {
	a := Approach{Clearance: p.nearest, At: d.poses[p.nearestAt].time, Start: d.poses[p.first].time, End: d.poses[p.last].time, Crossed: p.crossed}
	a.BesideGap = p.first > 0 && !d.continues(p.first) || p.last < len(d.poses)-1 && !d.continues(p.last+1)
	a.StepM = thousandths(max(d.stepTo(p.nearestAt), d.stepTo(p.nearestAt+1)))
	if a.BetweenPoints = p.betweenM < a.ClearanceM-noticeableM; a.BetweenPoints {
		a.StepM = thousandths(d.stepTo(p.betweenAt))
	}
	// A pass is clear only if all of it is: also where the fix was poorer than at the nearest, and between the points.
	if a.Verdict == Clear {
		leastM := p.leastM
		if a.BetweenPoints && p.betweenM <= a.UncertaintyM {
			leastM = min(leastM, p.betweenM-a.UncertaintyM)
		}
		a.UncertaintyM = thousandths(a.ClearanceM - leastM)
		a.Verdict = verdictOf(a.ClearanceM, a.UncertaintyM)
	}
	return a
}
