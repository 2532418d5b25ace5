package web

import (
	"testing"

	"examtrack/exam"
	. "examtrack/internal/testkit"
	"examtrack/internal/testkit/rig"
)

func TestTheKioskSeesOnlyTheRunningExamsPoints(t *testing.T) {
	t.Parallel()
	f := inCar(t)
	void := f.stored(t, rig.Exam{})
	Must(f.station.Revise(t.Context(), void.ID, exam.Revision{Reason: "a stand-in drove"}))
	finished := map[string]exam.Session{"stopped": f.stored(t, rig.Exam{}), "scored": f.stored(t, rig.Exam{Score: new(90)}), "void": void}
	running := f.newExam(t, exam.Recording)
	rows := func(t *testing.T, s exam.Session, who trait) int {
		return len(decode[struct{ Rows [][]any }](t, f.get(t, pathOf(s)+"/points", who).is(t, "200")).Rows)
	}

	t.Run("recording", func(t *testing.T) {
		Eventually(t, "the kiosk sees every point", func() bool { return rows(t, running, asKiosk) == 10 })
	})
	for state, s := range finished {
		t.Run(state, func(t *testing.T) {
			f.get(t, pathOf(s)+"/points", asKiosk).is(t, "403 role")
			Equal(t, "rows for an auditor", rows(t, s, asAuditor), 10)
		})
	}
}
