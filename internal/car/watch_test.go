package car_test

import (
	"testing"

	"examtrack/exam"
	"examtrack/internal/car"
	"examtrack/internal/receiver/sim"
	. "examtrack/internal/testkit"
	"examtrack/internal/testkit/rig"
)

func TestTheStatusKeepsSayingThatTheTrackHasAGap(t *testing.T) {
	t.Parallel()
	c, receiver := newCar(t), Receiver(sim.Config{})
	rig.Run(t, c.WatchTrack)
	id := start(t, c)
	c.Send(Epochs(receiver, 0, 20))
	Equal(t, "before the gap", c.Status().Running.Incomplete, false)
	c.Send(Epochs(receiver, 25, 40))
	Eventually(t, "it is incomplete", func() bool { return c.Status().Running.Incomplete })
	Equal(t, "the report", *Must(c.Stop(t.Context(), id, nil, "li")).Complete, false)

	start(t, c)
	Equal(t, "the next exam", c.Status().Running, &car.RunningStatus{})
}

func TestTheStatusCountsTheMarksAlsoFromBeforeARestart(t *testing.T) {
	t.Parallel()
	c := newCar(t)
	id := start(t, c)
	OK(t, c.Archive.DB.AddMark(t.Context(), id, exam.Mark{Kind: exam.Deduction, Deduction: 10, At: Start}))
	last := Must(c.Mark(t.Context(), id, exam.Mark{Kind: exam.Deduction, Label: "熄火", Deduction: 5}))
	Equal(t, "status", c.Status().Running, &car.RunningStatus{Marks: 2, Deducted: 15, LastMark: &last})
}
