package rig

import (
	"context"
	"io"
	"testing"

	"examtrack/internal/archive"
	"examtrack/internal/car"
	. "examtrack/internal/testkit"
	"examtrack/recorder"
)

// Car is a running recorder on an archive, whose receiver is the test.
type Car struct {
	*car.Car
	t     testing.TB
	cable cable
}

// NewCar starts a recorder that shares the archive's clock. The archive's own background work is not started.
func NewCar(t testing.TB, a *archive.Archive, vehicle string) *Car {
	t.Helper()
	c := &Car{t: t, cable: make(cable)}
	r := Must(recorder.New(t.Context(), recorder.Config{Source: c.cable, Store: a.DB, Vehicle: vehicle, Clock: a.Clock.Now, Logger: a.Logger}))
	c.Car = &car.Car{Recorder: r, Archive: a, Clock: a.Clock}
	Run(t, func(ctx context.Context) {
		if err := r.Run(ctx); err != nil {
			t.Error(err)
		}
	})
	Eventually(t, "the cable is open", func() bool { return r.Status().Receiver.Connected })
	return c
}

// Send gives the recorder up to 64 kB from the receiver, and returns once it has read them.
func (c *Car) Send(stream []byte) {
	c.t.Helper()
	want := c.Status().Receiver.Bytes + int64(len(stream))
	c.cable <- stream
	Eventually(c.t, "the recorder has read the bytes", func() bool { return c.Status().Receiver.Bytes >= want })
}

// cable is a source that loses nothing when it is opened again.
type cable chan []byte

func (cable) String() string { return "cable" }

func (c cable) Open(context.Context) (io.ReadCloser, error) {
	return plug{cable: c, pulled: make(chan struct{})}, nil
}

type plug struct {
	cable  cable
	pulled chan struct{}
}

func (p plug) Read(b []byte) (int, error) {
	select {
	case piece := <-p.cable:
		return copy(b, piece), nil
	case <-p.pulled:
		return 0, io.ErrClosedPipe
	}
}

func (p plug) Close() error {
	close(p.pulled)
	return nil
}
