package exam_test

import (
	"testing"
	"time"

	"examtrack/exam"
	. "examtrack/internal/testkit"
)

func TestOnlyFourKindsOfFindingBreakTheExamRule(t *testing.T) {
	for kind, breaks := range map[exam.FindingKind]bool{
		exam.LowRate: true, exam.Gap: true, exam.NoFix: true, exam.TimeBackwards: true,
		exam.NotRTKFixed: false, exam.NoHeading: false, exam.PositionJump: false, exam.DamagedLines: false,
		exam.UnverifiedChecksum: false, exam.AssumedDate: false, exam.Restart: false, exam.TimeLimit: false,
		exam.ClockMismatch: false, exam.ReplayedTrack: false,
	} {
		t.Run(string(kind), func(t *testing.T) {
			report := exam.Report{Points: 10}
			report.Add(exam.Finding{Kind: kind})
			Equal(t, "complete", report.Complete, !breaks)
		})
	}
}

func TestEachEventGivesItsFinding(t *testing.T) {
	for kind, want := range map[exam.EventKind]string{
		exam.EventStart: "", exam.EventStop: "", exam.EventSourceLost: "", exam.EventSourceBack: "",
		exam.EventSilentStart: "gap", exam.EventSilentStop: "gap", exam.EventCutShort: "gap", exam.EventOverflow: "gap",
		exam.EventDamage: "damaged_lines", exam.EventRestart: "restart", exam.EventTimeLimit: "time_limit", exam.EventClock: "clock_mismatch",
	} {
		t.Run(string(kind), func(t *testing.T) {
			report := exam.Report{Points: 10}
			report.AddEvents([]exam.Event{{Kind: kind, At: Start, Duration: time.Second, Count: 1}})
			Equal(t, "findings", Kinds(report), want)
		})
	}
}
