package exam_test

import (
	"testing"
	"time"

	"examtrack/exam"
	. "examtrack/internal/testkit"
)

func TestTheSessionThatStartedLaterIsTheCopy(t *testing.T) {
	early, late := exam.Session{Vehicle: "early", StartedAt: Start}, exam.Session{Vehicle: "late", StartedAt: Start.Add(time.Hour)}
	for name, c := range map[string]struct{ arrived, stored exam.Session }{
		"the original arrives first": {late, early},
		"the copy arrives first":     {early, late},
	} {
		t.Run(name, func(t *testing.T) {
			copied, original := exam.CopyAndOriginal(c.arrived, c.stored)
			Equal(t, "copy and original", []string{copied.Vehicle, original.Vehicle}, []string{"late", "early"})
		})
	}
}

func TestAReplayIsNamedByTheCarOrByTheCentre(t *testing.T) {
	replay := exam.Finding{Kind: exam.ReplayedTrack}
	for name, c := range map[string]struct {
		summary exam.Summary
		want    bool
	}{
		"by neither":    {exam.Summary{Report: exam.Report{Findings: []exam.Finding{{Kind: exam.Gap}}}}, false},
		"by the car":    {exam.Summary{Report: exam.Report{Findings: []exam.Finding{replay}}}, true},
		"by the centre": {exam.Summary{Remark: &replay}, true},
	} {
		t.Run(name, func(t *testing.T) { Equal(t, "named", c.summary.NamesReplay(), c.want) })
	}
}
