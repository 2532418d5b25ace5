package exam

import (
	"fmt"
	"slices"
	"time"

	"examtrack/nmea"
)

// FindingKind names a trouble with a track.
type FindingKind string

// The kinds of finding. The first four break the exam rule.
const (
	LowRate       FindingKind = "low_rate"
	Gap           FindingKind = "gap"
	NoFix         FindingKind = "no_fix"
	TimeBackwards FindingKind = "time_backwards"

	NotRTKFixed        FindingKind = "not_rtk_fixed"
	NoHeading          FindingKind = "no_heading"
	PositionJump       FindingKind = "position_jump"
	DamagedLines       FindingKind = "damaged_lines"
	UnverifiedChecksum FindingKind = "unverified_checksum"
	AssumedDate        FindingKind = "assumed_date"
	Restart            FindingKind = "restart"
	TimeLimit          FindingKind = "time_limit"
	ClockMismatch      FindingKind = "clock_mismatch"
	ReplayedTrack      FindingKind = "replayed_track"
)

// BreaksRule reports whether a finding of this kind makes a track incomplete.
func (k FindingKind) BreaksRule() bool {
	return k == LowRate || k == Gap || k == NoFix || k == TimeBackwards
}

// Finding is one stretch of trouble. Start and End are absent where the track has no time.
type Finding struct {
	Kind      FindingKind                 `json:"kind"`
	Start     nmea.Optional[nmea.Instant] `json:"start"`
	End       nmea.Optional[nmea.Instant] `json:"end"`
	DurationS float64                     `json:"duration_s"`
	Message   string                      `json:"message"`
	Count     int                         `json:"count,omitempty"`  // of points or lines; for a clock, seconds ahead
	Detail    string                      `json:"detail,omitempty"` // a gap's event, or the replayed session's ID
}

// Report says whether a track meets the exam rule, and what is wrong with it.
type Report struct {
	Points         int       `json:"points"`
	ComposedPoints int       `json:"composed_points"`
	RateHz         float64   `json:"rate_hz"`
	DurationS      float64   `json:"duration_s"`
	DistanceM      float64   `json:"distance_m"`
	Complete       bool      `json:"complete"`
	Findings       []Finding `json:"findings"`
	Omitted        int       `json:"findings_omitted,omitempty"` // past the first 1,000 of their kind
}

// Add puts findings in their places by time, and answers the exam rule again.
func (r *Report) Add(findings ...Finding) {
	r.Findings = append(r.Findings, findings...)
	slices.SortStableFunc(r.Findings, func(a, b Finding) int { return a.Start.Value.UTC.Compare(b.Start.Value.UTC) })
	r.Complete = r.Points > 0 && !slices.ContainsFunc(r.Findings, func(f Finding) bool { return f.Kind.BreaksRule() })
}

// AddEvents adds the findings that only the recorder could see.
func (r *Report) AddEvents(events []Event) {
	var findings []Finding
	damage := Finding{Kind: DamagedLines}
	for _, e := range events {
		switch e.Kind {
		case EventDamage:
			damage.End = instant(e.At)
			if !damage.Start.Valid {
				damage.Start = damage.End
			}
			damage.Count += e.Count
		case EventResume:
			if last := len(findings) - 1; last >= 0 && findings[last].Kind == Restart {
				findings[last].End = instant(e.At.Add(e.Duration))
				findings[last].measure()
			}
		default:
			if f, ok := e.finding(); ok {
				findings = append(findings, f)
			}
		}
	}
	if damage.Count > 0 {
		damage.measure()
		damage.Message = plural(damage.Count, "damaged line") + " kept out of the track"
		if damage.Count > 3*r.Points {
			damage.Message += "; if this equipment never sends a right checksum, use --checksum lenient"
		}
		findings = append(findings, damage)
	}
	r.Add(findings...)
}

func (e Event) finding() (Finding, bool) {
	f := Finding{Kind: Gap, Start: instant(e.At), End: instant(e.At.Add(e.Duration)), Count: e.Count}
	f.measure()
	switch e.Kind {
	case EventSilentStart:
		f.Message = fmt.Sprintf("no point for %.1f s after the start", f.DurationS)
	case EventSilentStop:
		f.Message = fmt.Sprintf("no point for %.1f s before the stop", f.DurationS)
	case EventCutShort:
		f.Message = "the recorder went off before the exam was stopped, so whatever followed is missing"
	case EventOverflow:
		f.Message = plural(e.Count, "point") + " and their raw bytes lost: the disk failed for longer than memory could hold"
	case EventRestart:
		f.Kind, f.Message = Restart, "the recorder restarted"
	case EventTimeLimit:
		f.Kind, f.Message = TimeLimit, fmt.Sprintf("nobody stopped the session, so it ended at the limit of %s", e.Duration)
	case EventClock:
		f.Kind = ClockMismatch
		f.Message = fmt.Sprintf("the computer's clock is %+d s from satellite time; the track follows the satellites", e.Count)
	default:
		return Finding{}, false
	}
	if f.Kind == Gap {
		f.Detail = string(e.Kind)
	}
	return f, true
}

func (f *Finding) measure() {
	if f.Start.Valid && f.End.Valid {
		f.DurationS = round(f.End.Value.Sub(f.Start.Value).Abs().Seconds(), 3)
	}
}

func instant(t time.Time) nmea.Optional[nmea.Instant] {
	if t.IsZero() {
		return nmea.Optional[nmea.Instant]{}
	}
	return nmea.Some(nmea.Instant{UTC: t.UTC().Round(time.Millisecond)})
}

func plural(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
