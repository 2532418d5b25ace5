package exam_test

import (
	"testing"
	"time"

	"examtrack/exam"
	. "examtrack/internal/testkit"
	"examtrack/nmea"
)

func TestWhatHasExpired(t *testing.T) {
	rule := exam.Retention{Cutoff: Start}
	sparing := exam.Retention{Cutoff: Start, KeepUndelivered: true}
	patient := exam.Retention{Cutoff: Start, HeldFor: time.Hour}
	for name, c := range map[string]struct {
		rule    exam.Retention
		change  func(*exam.Holding)
		expired bool
	}{
		"an old exam":                 {rule, func(*exam.Holding) {}, true},
		"one with no score":           {rule, func(h *exam.Holding) { h.State = exam.Stopped }, true},
		"one from the cutoff itself":  {rule, func(h *exam.Holding) { h.StartedAt = Start }, false},
		"one that is recording":       {rule, func(h *exam.Holding) { h.State = exam.Recording }, false},
		"one that is not yet settled": {rule, func(h *exam.Holding) { h.Settled = false }, false},
		"one dated 1970":              {rule, func(h *exam.Holding) { h.StartedAt = time.Unix(60, 0) }, false},
		"one that the centre lacks":   {sparing, func(*exam.Holding) {}, false},
		"one held too briefly":        {patient, func(h *exam.Holding) { h.Held = nmea.Some(time.Hour - 1) }, false},
		"one held long enough":        {patient, func(h *exam.Holding) { h.Held = nmea.Some(time.Hour) }, true},
		"an import":                   {patient, func(*exam.Holding) {}, true},
		"one that the centre has":     {sparing, func(h *exam.Holding) { h.Delivered = true }, true},
	} {
		t.Run(name, func(t *testing.T) {
			held := exam.Holding{Session: exam.Session{State: exam.Scored, StartedAt: Start.Add(-time.Millisecond)}, Settled: true}
			c.change(&held)
			Equal(t, "expired", c.rule.Expired(held), c.expired)
		})
	}
}
