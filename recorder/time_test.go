package recorder_test

import (
	"sync/atomic"
	"testing"
	"time"

	"examtrack/exam"
	"examtrack/internal/receiver/sim"
	. "examtrack/internal/testkit"
)

func TestAComputerThatSleptOvernightEndsTheSession(t *testing.T) {
	withRig(t, sim.Config{}, func(r *rig) {
		var slept atomic.Int64
		r.config.Clock = func() time.Time { return time.Now().Add(time.Duration(slept.Load())) }
		r.reboot(0)
		r.start()
		const aDay = 24 * 3600 * 5
		r.play(0, 10)
		r.play(aDay, aDay+1) // one wrong stamp ends nothing
		r.play(11, 20)
		slept.Store(int64(24 * time.Hour))
		r.play(aDay+20, aDay+30)
		Equal(r, "state and points", []any{r.stored().State, r.stored().Points}, []any{exam.Stopped, 20})
	})
}

func TestASessionThatNobodyStopsEndsAndSaysSo(t *testing.T) {
	withRig(t, sim.Config{}, func(r *rig) {
		r.config.TimeLimit = 10 * time.Second
		r.reboot(0)
		r.start()
		r.play(0, 60)
		Equal(r, "state", r.stored().State, exam.Stopped)
		Equal(r, "length", r.stored().StoppedAt.Sub(r.stored().StartedAt), 10*time.Second)
		Equal(r, "findings", Kinds(r.report()), "time_limit")
	})
}

func TestAWrongOrSteppingClockChangesNoTime(t *testing.T) {
	withRig(t, sim.Config{}, func(r *rig) {
		var offset atomic.Int64
		offset.Store(int64(time.Until(time.Unix(0, 0))))
		r.config.Clock = func() time.Time { return time.Now().Add(time.Duration(offset.Load())) }
		r.reboot(0)
		r.start()
		Equal(r, "before any fix", r.session.StartedAt.Year(), 1970)
		r.play(0, 10)
		offset.Store(0)
		r.play(10, 20)
		offset.Store(int64(time.Hour))
		r.play(20, 30)
		r.stop()
		s := r.stored()
		Equal(r, "start", s.StartedAt, r.receiver.State(0).Time)
		Equal(r, "length", s.StoppedAt.Sub(s.StartedAt), 6*time.Second)
		Equal(r, "findings", Kinds(r.report()), "clock_mismatch clock_mismatch")
	})
}

func TestTheComputersClockMayBeHalfAMinuteOff(t *testing.T) {
	for ahead, want := range map[time.Duration]string{29 * time.Second: "", 31 * time.Second: "clock_mismatch", -31 * time.Second: "clock_mismatch"} {
		t.Run(ahead.String(), func(t *testing.T) {
			withRig(t, sim.Config{}, func(r *rig) {
				r.config.Clock = func() time.Time { return time.Now().Add(ahead) }
				r.reboot(0)
				r.start()
				r.play(0, 15)
				Equal(r, "warnings", r.warnings(), want)
				r.stop()
				Equal(r, "findings", Kinds(r.report()), want)
			})
		})
	}
}
