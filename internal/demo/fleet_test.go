package demo

import (
	"context"
	"os"
	"testing"
	"time"

	"examtrack/exam"
	"examtrack/internal/archive"
	"examtrack/internal/fleet/centre"
	. "examtrack/internal/testkit"
	"examtrack/internal/testkit/rig"
)

func TestEachCandidateOfTheFleetIsValidAndHasAnOwnSerial(t *testing.T) {
	serials := map[string]bool{}
	for vehicle := range 50 {
		for n := range 40 {
			c := candidate(vehicle, n)
			Equal(t, "tidied", Must(c.Tidy()), c)
			serials[c.Serial] = true
		}
	}
	Equal(t, "serials", len(serials), 50*40)
}

func TestASimulatedCarDeliversItsSampleAndLeavesNoFolder(t *testing.T) {
	a, folders := rig.Archive(t, archive.Config{}), t.TempDir()
	for _, variable := range []string{"TMPDIR", "TMP"} {
		t.Setenv(variable, folders)
	}
	intervals := centre.DefaultIntervals
	intervals.Refresh = 5 * time.Millisecond
	hub := Must(centre.New(t.Context(), a, centre.Config{Listen: "127.0.0.1:0", Intervals: intervals}))
	run := func(task func(context.Context) error) (stop func()) {
		return rig.Run(t, func(ctx context.Context) {
			if err := task(ctx); err != nil {
				t.Error(err)
			}
		})
	}
	run(hub.Run)
	stopCars := run(Fleet{Centre: a, URL: hub.URL(), Cars: 1}.Run)

	Eventually(t, "the sample is at the centre", func() bool {
		return len(Must(a.DB.Sessions(t.Context(), exam.Filter{Vehicle: "01", State: exam.Scored})).Sessions) == 1
	})
	Equal(t, "folders while it drives", len(Must(os.ReadDir(folders))), 1)
	stopCars()
	Equal(t, "folders afterwards", len(Must(os.ReadDir(folders))), 0)
}

func TestAHistoryCanBeMadeForAnyFleetOnAnyWeekday(t *testing.T) {
	for cars := 1; cars <= historyCars; cars++ {
		for day := range 7 {
			today := Start.AddDate(0, 0, day)
			exams := plainHistory(today, Vehicles(cars))
			plant(exams)
			ofLast, loose := 0, 0
			for _, e := range exams {
				if e.vehicle == Vehicles(cars)[cars-1] {
					ofLast, loose = ofLast+1, loose+len(e.config.Faults)/2
				}
				Equal(t, "tidied", Must(e.candidate.Tidy()), e.candidate)
				Equal(t, "it is in the past", e.config.Start.Before(today), true)
			}
			Equal(t, "the loose antenna spoils a third of its car's exams", 3*loose >= ofLast, true)
		}
	}
}
