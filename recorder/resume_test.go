package recorder_test

import (
	"bytes"
	"testing"
	"time"

	"examtrack/exam"
	"examtrack/internal/receiver/sim"
	. "examtrack/internal/testkit"
)

func TestASessionGoesOnAfterARestart(t *testing.T) {
	for _, dialect := range []string{"ksxt", "gga-hdt"} {
		t.Run(dialect, func(t *testing.T) {
			withRig(t, sim.Config{Dialect: dialect}, func(r *rig) {
				r.start()
				sent := r.play(0, 10)
				r.reboot(9 * time.Minute)
				sent = append(sent, r.play(2710, 2720)...)
				r.stop()
				Equal(r, "points", r.stored().Points, 20)
				Equal(r, "raw", r.raw(), sent)
				report := r.report()
				Equal(r, "findings", Kinds(report), "gap restart")
				Equal(r, "off for", report.Findings[1].DurationS, 540.2)
			})
		})
	}
}

func TestTheNextDriveNeverEntersTheTrack(t *testing.T) {
	withRig(t, sim.Config{}, func(r *rig) {
		r.start()
		sent := r.play(0, 10)
		r.reboot(time.Second) // a clock that knows nothing of the night between
		r.send([]byte(sim.Line("KSXT,0.00,0,0,0,0,0,0,0,,0,0,0,0,,,,,,,,")))
		r.send(Epochs(Receiver(sim.Config{Start: r.session.StartedAt}, "no-fix@0s+1h"), 11, 12)) // its saved time
		r.play(3020, 3030)
		s := r.stored()
		Equal(r, "state", s.State, exam.Stopped)
		Equal(r, "stopped at", *s.StoppedAt, r.receiver.State(9).Time)
		Equal(r, "file", r.file(), sent)
		Equal(r, "raw", r.raw(), sent)
		Equal(r, "findings", Kinds(r.report()), "restart gap")
	})
}

func TestAFactoryDateBeforeARestartDoesNotEndTheExam(t *testing.T) {
	withRig(t, sim.Config{}, func(r *rig) {
		r.start()
		r.play(0, 10)
		r.send(Epochs(Receiver(sim.Config{}, "no-fix@0s+1h"), 0, 1))
		r.reboot(time.Second)
		r.play(20, 30)
		Equal(r, "state and points", []any{r.stored().State, r.stored().Points}, []any{exam.Recording, 21})
	})
}

func TestAStopRightAfterARestartStillShowsTheGap(t *testing.T) {
	withRig(t, sim.Config{}, func(r *rig) {
		r.start()
		r.play(0, 10)
		r.reboot(time.Minute)
		r.send(Epochs(Receiver(sim.Config{}, "no-fix@0s+1h"), 0, 10)) // of which drive, nobody knows
		r.stop()
		Equal(r, "points", r.stored().Points, 10)
		Equal(r, "findings", Kinds(r.report()), "restart gap")
	})
}

func TestSimulatedPointsNeverJoinARealSession(t *testing.T) {
	withRig(t, sim.Config{}, func(r *rig) {
		r.start()
		r.play(0, 10)
		r.config.Origin = exam.FromSimulator
		r.reboot(time.Second)
		r.play(15, 20)
		Equal(r, "state and points", []any{r.stored().State, r.stored().Points}, []any{exam.Stopped, 10})
	})
}

func TestARestartResumesIfTwoWitnessesSayThatTheBreakWasShort(t *testing.T) {
	const day = 24 * time.Hour
	for name, c := range map[string]struct {
		before, after, computer time.Duration // how far the stamps on each side are off, and the computer throughout
		want                    exam.State
	}{
		"nine minutes on":                   {0, 9 * time.Minute, 0, exam.Recording},
		"eleven minutes on":                 {0, 11 * time.Minute, 0, exam.Stopped},
		"a minute back":                     {0, -time.Minute, 0, exam.Recording},
		"eleven minutes back":               {0, -11 * time.Minute, 0, exam.Stopped},
		"a day back":                        {0, -day, 0, exam.Stopped},
		"a day on, to the computer's date":  {-day, 0, 0, exam.Recording},
		"a day on, with no computer to ask": {-day, 0, 400 * day, exam.Stopped},
	} {
		t.Run(name, func(t *testing.T) {
			withRig(t, sim.Config{}, func(r *rig) {
				r.config.Clock = func() time.Time { return time.Now().Add(c.computer) }
				r.reboot(0)
				r.start()
				r.playFrom(stamped("ksxt", c.before), 0, 10)
				r.reboot(time.Second)
				r.playFrom(stamped("ksxt", c.after), 15, 27)
				Equal(r, "state", r.stored().State, c.want)
				if c.want == exam.Recording {
					Equal(r, "points", r.stored().Points, 22)
				}
			})
		})
	}
}

func TestABreakThatOnlyTheComputerHasMeasuredIsAlwaysAGap(t *testing.T) {
	withRig(t, sim.Config{}, func(r *rig) {
		r.start()
		r.playFrom(stamped("ksxt", -24*time.Hour), 0, 10)
		r.config.Clock = func() time.Time { return time.Now().Add(-time.Second) } // which hides the whole break
		r.reboot(time.Second)
		r.play(15, 25)
		r.stop()
		Equal(r, "points and complete", []any{r.stored().Points, r.report().Complete}, []any{20, false})
	})
}

func TestANightsBreakIsNotShortBecauseTheDateWasWrongBeforeIt(t *testing.T) {
	withRig(t, sim.Config{}, func(r *rig) {
		r.start()
		r.playFrom(stamped("ksxt", -24*time.Hour), 0, 10)
		r.reboot(14 * time.Hour)
		r.playFrom(stamped("ksxt", 14*time.Hour), 10, 22)
		Equal(r, "state and points", []any{r.stored().State, r.stored().Points}, []any{exam.Stopped, 10})
	})
}

func TestALoneFixAfterARestartIsKeptAtTheStop(t *testing.T) {
	withRig(t, sim.Config{}, func(r *rig) {
		r.start()
		r.play(0, 10)
		r.reboot(time.Second)
		r.play(600, 601) // two minutes on, which the computer does not bear out
		Equal(r, "points before the stop", r.stored().Points, 10)
		r.stop()
		Equal(r, "points", r.stored().Points, 11)
	})
}

func TestASessionIsClosedIfNoFixComesAfterARestart(t *testing.T) {
	withRig(t, sim.Config{}, func(r *rig) {
		r.start()
		r.play(0, 10)
		r.reboot(time.Second)
		time.Sleep(9 * time.Minute)
		Equal(r, "after nine minutes", r.stored().State, exam.Recording)
		time.Sleep(2 * time.Minute)
		Equal(r, "after eleven", r.stored().State, exam.Stopped)
	})
}

func TestARestartWaitsForADateToTellTodayFromTomorrow(t *testing.T) {
	withRig(t, sim.Config{Dialect: "gga-hdt"}, func(r *rig) {
		r.start()
		r.play(0, 10)
		r.reboot(time.Second) // a clock that knows nothing of the day between
		r.receiver = Receiver(sim.Config{Dialect: "gga-hdt", Start: r.session.StartedAt.Add(24 * time.Hour)})
		undated, _, _ := bytes.Cut(r.receiver.AppendEpoch(nil, 15), []byte("$GPRMC"))
		r.send(undated)
		time.Sleep(r.step)
		r.play(16, 40)
		Equal(r, "state and points", []any{r.stored().State, r.stored().Points}, []any{exam.Stopped, 10})
	})
}
