package car_test

import (
	"context"
	"fmt"
	"log/slog"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"examtrack/internal/archive"
	"examtrack/internal/car"
	. "examtrack/internal/testkit"
	"examtrack/internal/testkit/rig"
	"examtrack/recorder"
)

// hear gives the car a stream, and lets the line fall quiet so that its last epoch counts.
// It must run under synctest, whose sleeps take no real time.
func hear(c *rig.Car, stream []byte) {
	c.Send(stream)
	time.Sleep(200 * time.Millisecond)
}

func kinds(notices []recorder.Notice) (all []string) {
	for _, n := range notices {
		all = append(all, n.Kind)
	}
	return all
}

func TestOnlyWhatNeedsAPersonAtTheCentreIsAWarning(t *testing.T) {
	t.Parallel()
	c := newCar(t)
	Equal(t, "the link of a car with no centre", c.Status().Centre, nil)
	for name, link := range map[string]struct {
		status car.CentreStatus
		want   []string
	}{
		"connected":      {car.CentreStatus{Connected: true}, nil},
		"an outage":      {car.CentreStatus{Error: "no answer", Backlog: 40}, nil},
		"a changed key":  {car.CentreStatus{Connected: true, KeyPending: true}, []string{"key_pending"}},
		"a refused exam": {car.CentreStatus{Connected: true, Refused: 1}, []string{"refused"}},
	} {
		t.Run(name, func(t *testing.T) {
			c.SetCentre(link.status)
			Equal(t, "link", c.Status().Centre, &link.status)
			Equal(t, "warnings", kinds(c.Status().Warnings), link.want)
		})
	}
}

func TestARateBelowTheAskedOneIsAWarning(t *testing.T) {
	for name, c := range map[string]struct {
		askedHz int
		stream  []byte
		want    bool
	}{
		"5 Hz, as asked":           {5, rig.Exam{}.Stream(), false},
		"5 Hz, with nothing asked": {0, rig.Exam{}.Stream(), false},
		"5 Hz, and not 10":         {10, rig.Exam{}.Stream(), true},
		"no points, so no rate":    {10, []byte("OK\r\n"), false},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			synctest.Test(t, func(t *testing.T) {
				vehicle := newCar(t)
				vehicle.AskedRateHz = c.askedHz
				hear(vehicle, c.stream)
				Equal(t, "warned", slices.Contains(kinds(vehicle.Status().Warnings), "rate_not_as_asked"), c.want)
			})
		})
	}
}

func TestTheStatusHoldsTheArchivesDiskAndEachCheck(t *testing.T) {
	t.Parallel()
	c := newCar(t)
	c.Checks = append(c.Checks, func(n *recorder.Notices) { n.Alarm("smoke", "there is smoke") })
	Equal(t, "alarmed", slices.Contains(kinds(c.Status().Alarms), "smoke"), true)

	rig.Run(t, c.Archive.Run)
	Eventually(t, "the disk's size shows", func() bool { return c.Status().Disk.TotalBytes > 0 })
}

func TestANoticeIsLoggedOnceEachTimeThatItBegins(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var log Buffer
		c := rig.NewCar(t, rig.Archive(t, archive.Config{Logger: slog.New(slog.NewTextHandler(&log, nil))}), "01")
		rig.Run(t, func(ctx context.Context) { c.LogNotices(ctx, time.Second) })
		for _, step := range []struct {
			name           string
			refused, lines int
		}{
			{"before it begins", 0, 0},
			{"once it has begun", 1, 1},
			{"after its message has changed", 2, 1},
			{"after it has ended", 0, 1},
			{"once it has begun again", 1, 2},
		} {
			c.SetCentre(car.CentreStatus{Refused: step.refused})
			time.Sleep(3 * time.Second)
			Equal(t, "lines "+step.name, strings.Count(log.String(), "kind=refused"), step.lines)
		}
		Equal(t, "lines of an alarm that stood throughout", strings.Count(log.String(), "kind=receiver_silent"), 1)
	})
}

func TestTheStatusSaysWhenCorrectionsLastWentIn(t *testing.T) {
	for name, c := range map[string]struct {
		frames int64
		quiet  time.Duration
		lastAt *time.Time
		warns  bool
	}{
		"none yet":      {0, time.Second, nil, false},
		"none for long": {0, 11 * time.Second, nil, true},
		"lately":        {7, 10 * time.Second, new(Start.Add(-10 * time.Second)), false},
		"long ago":      {7, time.Minute, new(Start.Add(-time.Minute)), true},
	} {
		t.Run(name, func(t *testing.T) {
			relay := newCar(t)
			relay.Corrections = func() (int64, time.Duration) { return c.frames, c.quiet }
			s := relay.Status()
			Equal(t, "corrections", *s.Corrections, car.CorrectionsStatus{Frames: c.frames, LastAt: c.lastAt})
			Equal(t, "warns", strings.Contains(fmt.Sprint(s.Warnings), "no_corrections"), c.warns)
		})
	}
}
