package car_test

import (
	"testing"
	"testing/synctest"
	"time"

	"examtrack/internal/receiver/sim"
	. "examtrack/internal/testkit"
)

func TestSureTimeIsTheEarlierOfTwoClocks(t *testing.T) {
	synctest.Test(t, func(t *testing.T) { // in which the last point never grows old
		c := newCar(t)
		hear(c, Epochs(Receiver(sim.Config{}), 0, 6))
		satellite := Start.Add(time.Second)
		for _, clocks := range []struct {
			name           string
			computer, want time.Time
		}{
			{"the computer is ahead", Start.AddDate(10, 0, 0), satellite},
			{"the computer is behind", Start.AddDate(-1, 0, 0), Start.AddDate(-1, 0, 0)},
			{"the computer was never set", time.Unix(0, 0), satellite},
		} {
			c.Clock.(*Clock).Set(clocks.computer)
			got, sure := c.SureTime()
			Equal(t, clocks.name+": sure", sure, true)
			Equal(t, clocks.name, got, clocks.want)
		}
	})
}

func TestNoTimeIsSureWithoutAFix(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c := newCar(t)
		_, sure := c.SureTime()
		Equal(t, "sure before any point", sure, false)

		hear(c, Epochs(Receiver(sim.Config{}, "no-fix@0s+10s"), 0, 6))
		Equal(t, "receiving", c.Status().Receiver.Receiving, true)
		_, sure = c.SureTime()
		Equal(t, "sure with no fix", sure, false)
	})
}
