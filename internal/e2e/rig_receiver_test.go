//go:build linux

package e2e

import (
	"context"
	"io"
	"math"
	"math/rand/v2"
	"sync/atomic"
	"testing"
	"time"

	"examtrack/exam"
	"examtrack/internal/clock"
	"examtrack/internal/receiver/sim"
	. "examtrack/internal/testkit"
	"examtrack/internal/testkit/rig"
	"examtrack/nmea"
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

// steeredCar sends RTK-fixed KSXT at 10 Hz in real time. It stands until it is told to drive, and then goes in a circle.
type steeredCar struct {
	*Port
	driving, unplugged atomic.Bool
}

func newSteeredCar(t testing.TB) *steeredCar {
	c := &steeredCar{Port: NewPort(t)}
	rig.Run(t, func(ctx context.Context) {
		const step, radiusM, speedMS = 100 * time.Millisecond, 20, 4
		angle := 6 * rand.Float64() // so that no two cars repeat each other's positions
		for at := time.Now().UTC().Truncate(step); clock.Wait(ctx, max(time.Until(at), 1)); at = at.Add(step) {
			speed := 0.0
			if c.driving.Load() {
				speed = speedMS
			}
			angle += speed * step.Seconds() / radiusM
			p := exam.Point{}
			p.Time, p.Quality, p.HeadingQuality = nmea.Some(nmea.Instant{UTC: at}), nmea.RTKFixed, nmea.RTKFixed
			p.Latitude, p.Longitude = nmea.Some(31+radiusM*math.Cos(angle)/110_900), nmea.Some(117+radiusM*math.Sin(angle)/95_500)
			p.Heading, p.SpeedKMH = nmea.Some(math.Mod(angle*180/math.Pi+90, 360)), nmea.Some(3.6*speed)
			if !c.unplugged.Load() {
				_, _ = c.Write(append(p.AppendKSXT(nil), "\r\n"...)) // the recorder may have been killed
			}
		}
	})
	return c
}
