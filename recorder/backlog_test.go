package recorder_test

import (
	"bytes"
	"fmt"
	"testing"
	"time"

	"examtrack/exam"
	"examtrack/internal/receiver/sim"
	. "examtrack/internal/testkit"
)

func TestHalfAnHourAt20HzWaitsForTheDisk(t *testing.T) {
	withRig(t, sim.Config{RateHz: 20, Dialect: "ksxt-terminal"}, func(r *rig) {
		r.start()
		r.disk.failing.Store(true)
		epochs := 30 * 60 * 20
		if testing.Short() {
			epochs /= 30
		}
		var sent []byte
		for n := 0; n < epochs; n += 100 {
			piece := Epochs(r.receiver, n, n+100)
			r.send(piece)
			sent = append(sent, piece...)
		}
		Equal(r, "alarms", r.alarms(), "storage_failing")
		Equal(r, "counted", r.Status().Session.Points, 0)

		err := r.Stop(r.Context(), r.session.ID, new(80), "")
		Contains(r, err.Error(), fmt.Sprint(epochs, " of its points wait in memory"), "no space left")
		_, _, err = r.Start(r.Context(), Second, "", "tester")
		Equal(r, "a start meanwhile", exam.CodeOf(err), exam.Unavailable)

		r.disk.failing.Store(false)
		r.stop()
		Equal(r, "file", r.file(), sent)
		Equal(r, "raw", r.raw(), sent)
		Equal(r, "score", *r.stored().Score, 80)
	})
}

func TestWhatMemoryCannotHoldIsReported(t *testing.T) {
	Slow(t)
	withRig(t, sim.Config{}, func(r *rig) {
		r.start()
		r.disk.failing.Store(true)
		r.play(0, 10)
		filler := append(bytes.Repeat([]byte("x"), 64<<10-1), '\n')
		for range 800 {
			r.send(filler)
			time.Sleep(time.Millisecond)
		}
		r.play(10, 15)
		Contains(r, r.alarms(), "storage_overflow")
		r.disk.failing.Store(false)
		time.Sleep(500 * time.Millisecond)
		r.stop()
		report := r.report()
		Equal(r, "points", report.Points, 10)
		Equal(r, "findings", Kinds(report), "gap")
		Contains(r, report.Findings[0].Message, "5 points")
	})
}
