package recorder_test

import (
	"bytes"
	"context"
	"errors"
	"io"
	"log/slog"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"examtrack/exam"
	"examtrack/internal/format/trackfile"
	"examtrack/internal/receiver/sim"
	. "examtrack/internal/testkit"
	"examtrack/recorder"
	"examtrack/storage"
)

// These tests run in synctest's virtual time, on a real database. A sleep there
// takes no time: it is the receiver's pace.

// wire is a source that the test can unplug.
type wire struct {
	mu        sync.Mutex
	w         *io.PipeWriter
	unplugged bool
}

func (w *wire) String() string { return "wire" }

func (w *wire) Open(context.Context) (io.ReadCloser, error) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.unplugged {
		return nil, errors.New("unplugged")
	}
	r, writer := io.Pipe()
	w.w = writer
	return r, nil
}

func (w *wire) plug(in bool) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.unplugged = !in; !in {
		w.w.Close()
	}
}

// disk is the real store behind a switch.
type disk struct {
	*storage.DB
	failing atomic.Bool
}

func (d *disk) Append(ctx context.Context, b *exam.Batch) (int, error) {
	if d.failing.Load() {
		return 0, errors.New("no space left")
	}
	return d.DB.Append(ctx, b)
}

type rig struct {
	*testing.T
	*recorder.Recorder
	config   recorder.Config
	wire     *wire
	disk     *disk
	receiver *sim.Receiver
	step     time.Duration
	shutDown func()
	session  exam.Session
}

func withRig(t *testing.T, config sim.Config, test func(*rig)) {
	synctest.Test(t, func(t *testing.T) {
		config.Start = time.Now()
		r := &rig{T: t, wire: &wire{}, receiver: Receiver(config)}
		r.step = r.receiver.State(1).Time.Sub(r.receiver.State(0).Time)
		r.disk = &disk{DB: Must(storage.Open(t.Context(), filepath.Join(t.TempDir(), "test.db")))}
		defer r.disk.Close()
		r.config = recorder.Config{Source: r.wire, Store: r.disk, Vehicle: "01", Logger: slog.New(slog.DiscardHandler)}
		r.boot()
		defer func() { r.shutDown() }()
		test(r)
	})
}

func (r *rig) boot() {
	r.Recorder = Must(recorder.New(r.Context(), r.config))
	ctx, cancel := context.WithCancel(r.Context())
	done := make(chan error)
	go func() { done <- r.Recorder.Run(ctx) }()
	r.shutDown = func() { cancel(); OK(r, <-done) }
	synctest.Wait()
}

func (r *rig) reboot(after time.Duration) {
	r.shutDown()
	time.Sleep(after)
	r.boot()
}

func (r *rig) send(data []byte) {
	r.wire.mu.Lock()
	w := r.wire.w
	r.wire.mu.Unlock()
	Must(w.Write(data))
	synctest.Wait()
}

// play sends epochs at the receiver's pace, and returns their bytes.
func (r *rig) play(from, to int) []byte {
	for n := from; n < to; n++ {
		r.send(r.receiver.AppendEpoch(nil, n))
		time.Sleep(r.step)
	}
	return Epochs(r.receiver, from, to)
}

func (r *rig) start() {
	s, created, err := r.Start(r.Context(), First, "", "tester")
	OK(r, err)
	Equal(r, "created", created, true)
	r.session = s
}

func (r *rig) stop() { OK(r, r.Stop(r.Context(), r.session.ID, nil, "")) }

func (r *rig) stored() exam.Session {
	synctest.Wait()
	return Must(r.disk.Session(r.Context(), r.session.ID))
}

func (r *rig) file() []byte {
	var file bytes.Buffer
	OK(r, trackfile.Text.Write(&file, r.disk.Lines(r.Context(), r.session.ID), ""))
	return file.Bytes()
}

func (r *rig) raw() []byte {
	var raw bytes.Buffer
	OK(r, r.disk.WriteRaw(r.Context(), &raw, r.session.ID))
	return raw.Bytes()
}

func (r *rig) report() exam.Report {
	report := Must(r.disk.Track(r.Context(), r.session.ID).Judge())
	report.AddEvents(Must(r.disk.Events(r.Context(), r.session.ID)))
	return report
}

func (r *rig) alarms() string {
	synctest.Wait()
	var kinds []string
	for _, alarm := range r.Status().Alarms {
		kinds = append(kinds, alarm.Kind)
	}
	return strings.Join(kinds, " ")
}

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

func TestHalfALineIsNeverJoinedAcrossALoss(t *testing.T) {
	withRig(t, sim.Config{}, func(r *rig) {
		r.start()
		before := r.play(0, 5)
		halved := r.receiver.AppendEpoch(nil, 5)
		r.send(halved[:60])
		r.wire.plug(false)
		Equal(r, "alarms", r.alarms(), "receiver_lost")
		Equal(r, "connected", r.Status().Receiver.Connected, false)
		time.Sleep(3 * time.Second)
		r.wire.plug(true)
		time.Sleep(400 * time.Millisecond)
		r.send(halved[60:])
		after := r.play(22, 30)
		r.stop()
		Equal(r, "file", r.file(), append(before, after...))
		Equal(r, "findings", Kinds(r.report()), "gap damaged_lines")
		Contains(r, string(r.raw()), string(halved))
	})
}

func TestNorAcrossASilenceThatGivesNoError(t *testing.T) {
	withRig(t, sim.Config{Dialect: "ksxt-document"}, func(r *rig) {
		r.start()
		before := r.play(0, 5)
		r.send(r.receiver.AppendEpoch(nil, 5)[:30])
		time.Sleep(time.Second)
		r.send(r.receiver.AppendEpoch(nil, 10)[30:])
		after := r.play(11, 15)
		r.stop()
		Equal(r, "file", r.file(), append(before, after...))
	})
}

func TestASessionGoesOnAfterARestart(t *testing.T) {
	for _, dialect := range []string{"ksxt", "gga-hdt"} {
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

func TestHalfAnHourAt20HzWaitsForTheDisk(t *testing.T) {
	withRig(t, sim.Config{RateHz: 20, Dialect: "ksxt-terminal"}, func(r *rig) {
		r.start()
		r.disk.failing.Store(true)
		const epochs = 30 * 60 * 20
		var sent []byte
		for n := 0; n < epochs; n += 100 {
			piece := Epochs(r.receiver, n, n+100)
			r.send(piece)
			sent = append(sent, piece...)
		}
		Equal(r, "alarms", r.alarms(), "storage_failing")
		Equal(r, "counted", r.Status().Session.Points, 0)

		err := r.Stop(r.Context(), r.session.ID, new(80), "")
		Contains(r, err.Error(), "36000 of its points wait in memory", "no space left")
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
	withRig(t, sim.Config{}, func(r *rig) {
		r.start()
		r.disk.failing.Store(true)
		r.play(0, 10)
		for range 800 {
			r.send(make([]byte, 64<<10))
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

func TestASlowSubscriberIsDroppedAndDelaysNothing(t *testing.T) {
	withRig(t, sim.Config{}, func(r *rig) {
		points, cancel := r.Subscribe()
		defer cancel()
		r.start()
		r.send(Epochs(r.receiver, 0, 2000))
		Equal(r, "points", r.stored().Points, 2000)
		got := 0
		for range points {
			got++
		}
		Equal(r, "it got only the first", got > 0 && got < 2000, true)
	})
}
