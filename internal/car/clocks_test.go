package car_test

import (
	"regexp"
	"testing"
	"testing/synctest"
	"time"

	"examtrack/internal/clock"
	"examtrack/internal/receiver/sim"
	. "examtrack/internal/testkit"
)

func TestAComputersClockCountsOnlyOnceItHasBeenSet(t *testing.T) {
	synctest.Test(t, func(t *testing.T) { // in which the last point never grows old
		c := newCar(t)
		hear(c, Epochs(Receiver(sim.Config{}), 0, 11))
		satellite := Start.Add(2 * time.Second)
		for computer, want := range map[time.Time]clock.Reading{
			Start.AddDate(10, 0, 0): {Time: satellite, Second: Start.AddDate(10, 0, 0)},
			time.Unix(0, 0):         {Time: satellite},
		} {
			c.Clock.(*Clock).Set(computer)
			got, sure := c.ReadClocks()
			Equal(t, "sure", sure, true)
			got.Time = got.Time.Truncate(time.Second)
			Equal(t, "reading", got, want)
		}
	})
}

func TestNoTimeIsSureWithoutManyDatedFixes(t *testing.T) {
	for name, stream := range map[string][]byte{
		"no fix":       Epochs(Receiver(sim.Config{}, "no-fix@0s+10s"), 0, 20),
		"no date":      regexp.MustCompile(`.*RMC.*\n`).ReplaceAll(Epochs(Receiver(sim.Config{Dialect: "gga-hdt"}), 0, 20), nil),
		"only a few":   Epochs(Receiver(sim.Config{}), 0, 9),
		"the fix lost": Epochs(Receiver(sim.Config{}, "no-fix@3s+10s"), 0, 20),
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				c := newCar(t)
				hear(c, stream)
				Equal(t, "receiving", c.Status().Receiver.Receiving, true)
				_, sure := c.ReadClocks()
				Equal(t, "sure", sure, false)
			})
		})
	}
}
