package exam_test

import (
	"fmt"
	"math"
	"slices"
	"testing"
	"time"

	"examtrack/exam"
	"examtrack/internal/receiver/sim"
	. "examtrack/internal/testkit"
	"examtrack/nmea"
)

func judge(points []exam.Point) exam.Report { return Must(exam.TrackOf(points).Judge()) }

func TestACleanLapHasNoFindings(t *testing.T) {
	const lapM = 237.4 // the sum of the course's arcs; noise adds a little
	for _, rate := range []int{5, 20, 30, 50} {
		receiver := Receiver(sim.Config{RateHz: rate})
		report := judge(Assemble(receiver.Bytes(receiver.Lap())))
		Equal(t, "findings", Kinds(report), "")
		Equal(t, "complete", report.Complete, true)
		if math.Abs(report.RateHz-float64(rate)) > 0.05 || report.DistanceM < lapM || report.DistanceM > lapM*1.02 {
			t.Errorf("at %d Hz: %v Hz and %v m", rate, report.RateHz, report.DistanceM)
		}
	}
}

func TestEachFaultGivesItsFinding(t *testing.T) {
	for fault, want := range map[string]struct {
		kinds     string
		durationS float64
		complete  bool
	}{
		"gap@5s+3s":        {"gap", 3.2, false},
		"gap@5s+200ms":     {"gap", 0.4, false},
		"no-fix@5s+2s":     {"no_fix no_heading", 2, false},
		"float@5s+2s":      {"not_rtk_fixed", 2, true},
		"no-heading@5s+2s": {"no_heading", 2, true},
		"jump@5s+200ms":    {"position_jump", 0.4, true},
		"repeat@5s+200ms":  {"time_backwards", 0, false},
	} {
		t.Run(fault, func(t *testing.T) {
			report := judge(Assemble(Receiver(sim.Config{}, fault).Bytes(12 * time.Second)))
			Equal(t, fault, Kinds(report), want.kinds)
			Equal(t, fault+" duration", report.Findings[0].DurationS, want.durationS)
			Equal(t, fault+" complete", report.Complete, want.complete)
		})
	}
}

func stepped(stepsMS ...int) []exam.Point {
	point := Assemble(Epochs(Receiver(sim.Config{}), 0, 1))[0]
	points := []exam.Point{point}
	for _, ms := range stepsMS {
		point.Time.Value.UTC = point.Time.Value.UTC.Add(time.Duration(ms) * time.Millisecond)
		points = append(points, point)
	}
	return points
}

func TestThresholds(t *testing.T) {
	for _, c := range []struct {
		steps []int
		want  string
	}{
		{[]int{190, 210, 200, 210, 210}, ""},
		{[]int{211, 211, 211}, "low_rate"},
		{nil, "low_rate"},
		{[]int{200, 200, 300}, ""},
		{[]int{200, 200, 301}, "gap"},
		{[]int{50, 50, 50, 300}, ""},
		{[]int{1000, 1000, 1500}, "low_rate"},
		{[]int{200, 200, 400, 400, 200}, "gap gap"},
		{[]int{200, 200, -100, 0, 200}, "time_backwards"},
	} {
		t.Run(fmt.Sprint(c.steps), func(t *testing.T) {
			Equal(t, "findings", Kinds(judge(stepped(c.steps...))), c.want)
		})
	}
	Equal(t, "no points", judge(nil).Complete, false)
}

func TestPointsWithNoTimeAreNoFixAndNoGap(t *testing.T) {
	points := stepped(200, 200, 200, 200, 200, 200)
	points[3].Solution, points[4].Solution = nmea.Solution{}, nmea.Solution{}
	Equal(t, "findings", Kinds(judge(points)), "no_fix no_heading")

	points = stepped(200, 200, 200, 200)
	points[3].Time, points[4].Time = nmea.Optional[nmea.Instant]{}, nmea.Optional[nmea.Instant]{}
	Equal(t, "a position alone", Kinds(judge(points)), "no_fix")
}

func TestFindingsAreBoundedAndTheRestCounted(t *testing.T) {
	report := judge(stepped(slices.Repeat([]int{200, 200, 900}, 1200)...))
	Equal(t, "listed and omitted", []int{len(report.Findings), report.Omitted}, []int{1000, 200})
}

func TestEventsBecomeFindings(t *testing.T) {
	report := judge(stepped(200, 200))
	report.AddEvents([]exam.Event{
		{Kind: exam.EventStart},
		{Kind: exam.EventDamage, At: Start, Count: 2},
		{Kind: exam.EventRestart, At: Start.Add(time.Second)},
		{Kind: exam.EventResume, At: Start.Add(time.Second), Duration: 4 * time.Second},
		{Kind: exam.EventDamage, At: Start.Add(6 * time.Second), Count: 1},
		{Kind: exam.EventSilentStop, At: Start.Add(7 * time.Second), Duration: 2 * time.Second},
	})
	Equal(t, "findings", Kinds(report), "damaged_lines restart gap")
	Equal(t, "damaged", report.Findings[0].Count, 3)
	Equal(t, "off for", report.Findings[1].DurationS, 4.0)
	Equal(t, "complete", report.Complete, false)
}

func TestTheDistanceLeavesOutWhatWasDrivenInAGap(t *testing.T) {
	points := Assemble(Receiver(sim.Config{}).Bytes(20 * time.Second))
	before, after := points[:30], points[60:]
	got, want := judge(slices.Concat(before, after)).DistanceM, judge(before).DistanceM+judge(after).DistanceM
	Equal(t, fmt.Sprint(got, " m is ", want, " m"), math.Abs(got-want) < 0.02, true)
}

func TestATrackIsReadAgainOnlyWhereItsPaceChangesWhatAGapIs(t *testing.T) {
	for name, c := range map[string]struct {
		stepMS, longStepMS, passes int
		kinds                      string
	}{
		"20 Hz":            {50, 300, 1, ""},
		"20 Hz with a gap": {50, 350, 1, "gap"},
		"5 Hz with a gap":  {200, 400, 1, "gap"},
		"1 Hz":             {1000, 1400, 2, "low_rate"},
		"1 Hz with a gap":  {1000, 2000, 2, "low_rate gap"},
	} {
		points, passes := stepped(append(slices.Repeat([]int{c.stepMS}, 100), c.longStepMS, c.stepMS)...), 0
		report := Must(exam.Track(func(visit func(*exam.Point) error) error {
			passes++
			return exam.TrackOf(points)(visit)
		}).Judge())
		Equal(t, name, []any{passes, Kinds(report)}, []any{c.passes, c.kinds})
	}
}
