package recorder_test

import (
	"bytes"
	"slices"
	"testing"
	"time"

	"github.com/google/uuid"

	"examtrack/exam"
	"examtrack/internal/format/trackfile"
	"examtrack/internal/receiver/sim"
	. "examtrack/internal/testkit"
)

func TestStartAndStopDecideWhichPointsBelong(t *testing.T) {
	withRig(t, sim.Config{}, func(r *rig) {
		r.play(0, 5)
		straddling := r.receiver.AppendEpoch(nil, 5)
		r.send(straddling[:30])
		r.start()
		r.send(straddling[30:])
		want := slices.Concat(straddling, r.play(6, 20))
		Equal(r, "rate", r.Status().Receiver.RateHz, 5.0)
		r.stop()
		r.play(20, 25)
		Equal(r, "file", r.file(), want)
		Equal(r, "raw", r.raw(), want)
		Equal(r, "findings", Kinds(r.report()), "")
	})
}

func TestLiveGivesTheTrackOfTheFileHoweverLateASentenceIs(t *testing.T) {
	for _, dialect := range []string{"gga-hdt", "ksxt-nmea", "gll", "logs"} {
		t.Run(dialect, func(t *testing.T) {
			withRig(t, sim.Config{Dialect: dialect}, func(r *rig) {
				r.start()
				stream := Epochs(r.receiver, 0, 12)
				for line := range bytes.Lines(stream) {
					r.send(line)
					time.Sleep(45 * time.Millisecond)
				}
				r.stop()
				var want bytes.Buffer
				OK(r, trackfile.Text.Write(&want, exam.TrackOf(Assemble(stream)), ""))
				Equal(r, dialect, r.file(), want.Bytes())
				Equal(r, "points", r.stored().Points, 12)
			})
		})
	}
}

func TestAComposedPointDoesNotWaitForTheNextEpoch(t *testing.T) {
	withRig(t, sim.Config{Dialect: "gga-hdt"}, func(r *rig) {
		r.start()
		r.send(r.receiver.AppendEpoch(nil, 0))
		time.Sleep(25 * time.Millisecond)
		Equal(r, "points on disk", r.stored().Points, 1)
	})
}

func TestAStopInsideAnEpochWaitsForItsKSXT(t *testing.T) {
	withRig(t, sim.Config{Dialect: "ksxt-nmea"}, func(r *rig) {
		r.start()
		sent := r.play(0, 3)
		last := Epochs(r.receiver, 3, 4)
		split := bytes.Index(last, []byte("$KSXT"))
		r.send(last[:split])
		go func() {
			time.Sleep(10 * time.Millisecond)
			Must(r.wire.w.Write(append(bytes.Clone(last[split:]), Epochs(r.receiver, 4, 5)...)))
		}()
		r.stop()
		Equal(r, "file", string(r.file()), KSXTLines(append(sent, last...)))
	})
}

func TestSilenceAtEitherEndIsAGap(t *testing.T) {
	withRig(t, sim.Config{}, func(r *rig) {
		r.start()
		time.Sleep(2 * time.Second)
		r.play(10, 20)
		time.Sleep(600 * time.Millisecond)
		Equal(r, "alarms within a second", r.alarms(), "receiver_silent")
		time.Sleep(2200 * time.Millisecond)
		r.stop()
		report := r.report()
		Equal(r, "findings", Kinds(report), "gap gap")
		Equal(r, "lengths", []float64{report.Findings[0].DurationS, report.Findings[1].DurationS}, []float64{2, 3})
	})
}

func TestOnlyOneCandidateIsRecordedAtATime(t *testing.T) {
	withRig(t, sim.Config{}, func(r *rig) {
		r.start()
		again, created, err := r.Start(r.Context(), First, "", "tester")
		OK(r, err)
		Equal(r, "a repeated start", []any{again.ID, created}, []any{r.session.ID, false})

		otherSerial := First
		otherSerial.Serial = "7"
		for _, other := range []exam.Candidate{Second, otherSerial} {
			_, _, err = r.Start(r.Context(), other, "", "tester")
			Equal(r, "another's start", exam.CodeOf(err), exam.Conflict)
		}
		OK(r, r.Stop(r.Context(), uuid.New(), nil, "tester"))
		Equal(r, "after a stop of another session", r.stored().State, exam.Recording)
	})
}

func TestUpToASecondOfSilenceAtEitherEndIsNoGap(t *testing.T) {
	for silence, want := range map[time.Duration]string{time.Second: "", 1200 * time.Millisecond: "gap gap"} {
		t.Run(silence.String(), func(t *testing.T) {
			withRig(t, sim.Config{}, func(r *rig) {
				r.start()
				time.Sleep(silence)
				r.play(5, 15)
				time.Sleep(silence - r.step)
				r.stop()
				Equal(r, "findings", Kinds(r.report()), want)
			})
		})
	}
}
