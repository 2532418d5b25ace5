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
	DateCorrected      FindingKind = "date_corrected"
	SecondSender       FindingKind = "second_sender"
	AssumedOrder       FindingKind = "assumed_order"
	UnreadLines        FindingKind = "unread_lines"
	LateStart          FindingKind = "late_start"
	CandidateChanged   FindingKind = "candidate_changed"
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
	Detail    string                      `json:"detail,omitempty"` // a gap's event, "rollover" for a date, the replayed session's ID, or who started late or moved it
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

// FindingsOf returns the findings of one kind.
func (r Report) FindingsOf(kind FindingKind) []Finding {
	return slices.DeleteFunc(slices.Clone(r.Findings), func(f Finding) bool { return f.Kind != kind })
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
