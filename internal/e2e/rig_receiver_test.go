//go:build linux

package e2e

import (
	"io"
	"sync/atomic"
	"testing"

	"examtrack/internal/receiver/sim"
	. "examtrack/internal/testkit"
)

// drive returns the first epochs of a simulated drive that begins at testkit.Start.
func drive(seed uint64, epochs int) []byte {
	return Epochs(Receiver(sim.Config{Seed: seed}), 0, epochs)
}

// play sends a drive in real time until the test ends.
func play(t testing.TB, w io.Writer, config sim.Config, faults ...string) {
	for _, text := range faults {
		config.Faults = append(config.Faults, Must(sim.ParseFault(text)))
	}
	done := make(chan struct{})
	go func() {
		defer close(done)
		_ = Must(sim.NewLive(config)).Play(t.Context(), w)
	}()
	t.Cleanup(func() { <-done })
}

// liveReceiver is the simulator on a pty, with a cable to pull.
type liveReceiver struct {
	*Port
	plugged atomic.Bool
}

// newLiveReceiver plays a drive into a pty in real time.
func newLiveReceiver(t testing.TB, dialect string) *liveReceiver {
	r := &liveReceiver{Port: NewPort(t)}
	r.plugged.Store(true)
	play(t, r, sim.Config{Dialect: dialect, RateHz: 10})
	return r
}

func (r *liveReceiver) Write(p []byte) (int, error) {
	if !r.plugged.Load() {
		return len(p), nil
	}
	return r.Port.Write(p)
}
