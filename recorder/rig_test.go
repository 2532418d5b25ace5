package recorder_test

import (
	"bytes"
	"context"
	"errors"
	"io"
	"log/slog"
	"path/filepath"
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
	"examtrack/internal/testkit/database"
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
	opened    []time.Time
}

func (w *wire) String() string { return "wire" }

func (w *wire) Open(context.Context) (io.ReadCloser, error) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.unplugged {
		return nil, errors.New("unplugged")
	}
	r, writer := io.Pipe()
	w.w, w.opened = writer, append(w.opened, time.Now())
	return r, nil
}

func (w *wire) plug(in bool) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.unplugged = !in
	if !in {
		w.w.Close()
	}
}

// disk is the real store behind a switch.
type disk struct {
	*storage.DB
	failing             atomic.Bool
	commitTime, commits atomic.Int64
}

func (d *disk) Append(ctx context.Context, b *exam.Batch) (int, error) {
	if d.failing.Load() {
		return 0, errors.New("no space left")
	}
	time.Sleep(time.Duration(d.commitTime.Load()))
	d.commits.Add(1)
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
	t.Parallel()
	path := database.Empty(t, filepath.Join(QuickDir(t), "test.db"))
	synctest.Test(t, func(t *testing.T) {
		time.Sleep(time.Until(Start))
		config.Start = time.Now()
		r := &rig{T: t, wire: &wire{}, receiver: Receiver(config)}
		r.step = r.receiver.State(1).Time.Sub(r.receiver.State(0).Time)
		r.disk = &disk{DB: Must(storage.Open(t.Context(), path))}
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
	return Must(r.stored().Judge(r.disk.Track(r.Context(), r.session.ID), Must(r.disk.Events(r.Context(), r.session.ID))))
}

func (r *rig) alarms() string {
	synctest.Wait()
	return kindsOf(r.Status().Alarms)
}

func (r *rig) warnings() string {
	synctest.Wait()
	return kindsOf(r.Status().Warnings)
}

func kindsOf(notices []recorder.Notice) string {
	var kinds []string
	for _, notice := range notices {
		kinds = append(kinds, notice.Kind)
	}
	return strings.Join(kinds, " ")
}
