package clock_test

import (
	"context"
	"testing"
	"testing/synctest"
	"time"

	"examtrack/internal/clock"
	. "examtrack/internal/testkit"
)

func TestUptimeCountsFromWhenTheClockWasMade(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c := clock.System()
		Equal(t, "waited", clock.Wait(t.Context(), time.Minute), true)
		Equal(t, "uptime", c.Uptime(), time.Minute)
	})
}

func TestRepeatBeginsAtOnceAndEndsWithItsContext(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ctx, cancel := context.WithTimeout(t.Context(), 2500*time.Millisecond)
		defer cancel()
		c := clock.System()
		var calls []time.Duration
		clock.Repeat(ctx, time.Second, func() { calls = append(calls, c.Uptime()) })
		Equal(t, "calls", calls, []time.Duration{0, time.Second, 2 * time.Second})
		Equal(t, "ended at", c.Uptime(), 2500*time.Millisecond)
	})
}

func TestChoresThatBeganApartWakeTogether(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		woke := make(chan time.Time)
		clock.Beat(t.Context(), time.Second)
		began := time.Now()
		for range 2 {
			time.Sleep(300 * time.Millisecond)
			go func() {
				clock.Beat(t.Context(), time.Second)
				woke <- time.Now()
			}()
		}
		Equal(t, "woke after", []time.Duration{(<-woke).Sub(began), (<-woke).Sub(began)}, []time.Duration{time.Second, time.Second})
	})
}
