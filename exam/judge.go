package exam

import (
	"fmt"
	"time"

	"examtrack/nmea"
)

// maxFindings of one kind are listed, so that a report has a bounded size.
const maxFindings = 1000

// usualStep is 5 Hz. What counts as a gap is the same at that rate and at any higher one.
const usualStep = shortestGap * 2 / 3

// Judge reports what the track alone can show. It reads the track once, or twice if its pace proves to matter.
func (t Track) Judge() (Report, error) {
	j, meter := newJudge(Pace{Median: usualStep}), newPaceMeter()
	if err := t(func(p *Point) error { meter.add(p); j.add(p); return nil }); err != nil {
		return Report{}, err
	}
	pace := meter.counts.pace()
	if pace.Median > usualStep || pace.Median < usualStep && j.hasBridged {
		j = newJudge(pace)
		if err := t(func(p *Point) error { j.add(p); return nil }); err != nil {
			return Report{}, err
		}
	}
	j.pace = pace
	return j.finish(), nil
}

type judge struct {
	pace   Pace
	report Report
	listed map[FindingKind]int

	first, last nmea.Optional[nmea.Instant]
	untimed     int   // points since the last that had a time
	hasBridged  bool  // such points have stood between two that had one
	previous    Point // only its time and position
	jumps       JumpDetector

	// Each is the stretch now running; a Count of zero means none.
	noFix, notFixed, noHeading, backwards, jump Finding
	// These three span the whole track.
	unverified, assumed, rolledOver Finding
}

func newJudge(pace Pace) *judge {
	return &judge{
		pace:       pace,
		report:     Report{Findings: []Finding{}},
		listed:     map[FindingKind]int{},
		noFix:      Finding{Kind: NoFix},
		notFixed:   Finding{Kind: NotRTKFixed},
		noHeading:  Finding{Kind: NoHeading},
		backwards:  Finding{Kind: TimeBackwards},
		jump:       Finding{Kind: PositionJump},
		unverified: Finding{Kind: UnverifiedChecksum},
		assumed:    Finding{Kind: AssumedDate},
		rolledOver: Finding{Kind: DateCorrected, Detail: "rollover"},
	}
}

func (j *judge) add(p *Point) {
	j.report.Points++
	if p.Composed {
		j.report.ComposedPoints++
	}
	j.addStep(p)
	if j.pace.Joins(&j.previous, p) {
		j.report.DistanceM += j.jumps.movedM
	}
	j.lasts(&j.noFix, !p.HasFix() || !p.Time.Valid)
	j.lasts(&j.notFixed, p.HasFix() && p.Quality != nmea.RTKFixed)
	j.lasts(&j.noHeading, !p.Heading.Valid)
	if p.Unverified {
		j.unverified.extend(j.last, j.last)
	}
	if p.DateAssumed {
		j.assumed.extend(j.last, j.last)
	}
	if p.Rollovers > 0 {
		j.rolledOver.extend(j.last, j.last)
	}
	j.previous.Time, j.previous.Position = p.Time, p.Position
}

// addStep judges the way from the last timed point to p.
func (j *judge) addStep(p *Point) {
	if !p.Time.Valid {
		j.untimed++
		return
	}
	if j.last.Valid {
		step := p.Time.Value.Sub(j.last.Value)
		// Points with no time fill part of the step; they are reported as no fix.
		if j.pace.IsGap(step - time.Duration(j.untimed)*j.pace.Median) {
			j.list(Finding{Kind: Gap, Start: j.last, End: p.Time})
		}
		j.hasBridged = j.hasBridged || j.untimed > 0
		j.steps(&j.backwards, step <= 0, p)
	} else {
		j.first = p.Time
	}
	j.steps(&j.jump, j.jumps.Jumped(p), p)
	j.last, j.untimed = p.Time, 0
}

// lasts follows a state, which ends at the first point that is free of it.
func (j *judge) lasts(run *Finding, troubled bool) {
	switch {
	case troubled:
		run.extend(j.last, j.last)
	case run.Count > 0:
		// Across a gap, nobody knows how long it lasted.
		if !j.previous.Time.Valid || !j.pace.IsGap(j.last.Value.Sub(run.End.Value)) {
			run.End = j.last
		}
		j.close(run)
	}
}

// steps follows a trouble that lies between two points.
func (j *judge) steps(run *Finding, troubled bool, p *Point) {
	if troubled {
		run.extend(j.last, p.Time)
	} else {
		j.close(run)
	}
}

func (f *Finding) extend(start, end nmea.Optional[nmea.Instant]) {
	if f.Count == 0 {
		f.Start = start
	}
	f.End = end
	f.Count++
}

func (j *judge) close(run *Finding) {
	if run.Count > 0 {
		j.list(*run)
		*run = Finding{Kind: run.Kind}
	}
}

func (j *judge) list(f Finding) {
	j.listed[f.Kind]++
	if j.listed[f.Kind] > maxFindings {
		j.report.Omitted++
		return
	}
	f.measure()
	f.Message = j.describe(f)
	j.report.Findings = append(j.report.Findings, f)
}

func (j *judge) describe(f Finding) string {
	points := plural(f.Count, "point")
	switch f.Kind {
	case Gap:
		return fmt.Sprintf("no point for %g s", f.DurationS)
	case NoFix:
		return "no position, or no time, in " + points
	case NotRTKFixed:
		return "the position is not RTK fixed in " + points
	case NoHeading:
		return "no heading in " + points
	case TimeBackwards:
		return "time repeats or goes back in " + points
	case PositionJump:
		return "the position moves further than the speed can explain in " + points
	case UnverifiedChecksum:
		return "no checksum vouches for " + points
	case AssumedDate:
		return "the receiver gave no date for " + points + ", so the date is assumed"
	case DateCorrected:
		return "the receiver missed a rollover of the GPS week, so the date of " + points + " is corrected; its own KSXT lines stay as they are"
	}
	if j.pace.Median == 0 {
		return "too few points with a time to show a rate of 5 Hz"
	}
	return fmt.Sprintf("the rate is %g Hz, and the exam rule asks for 5 Hz or more", j.pace.RateHz)
}

func (j *judge) finish() Report {
	if j.report.Points > 0 && j.pace.Low() {
		j.list(Finding{Kind: LowRate, Start: j.first, End: j.last})
	}
	for _, run := range []*Finding{&j.noFix, &j.backwards, &j.notFixed, &j.noHeading, &j.jump, &j.unverified, &j.assumed, &j.rolledOver} {
		j.close(run)
	}
	if j.first.Valid {
		j.report.DurationS = round(max(j.last.Value.Sub(j.first.Value), 0).Seconds(), 3)
	}
	j.report.RateHz = j.pace.RateHz
	j.report.DistanceM = round(j.report.DistanceM, 2)
	j.report.Add()
	return j.report
}
