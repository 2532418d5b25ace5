package car_test

import (
	"cmp"
	"errors"
	"testing"
	"time"

	"github.com/google/uuid"

	"examtrack/exam"
	"examtrack/internal/archive"
	"examtrack/internal/car"
	. "examtrack/internal/testkit"
	"examtrack/internal/testkit/rig"
)

// newCar returns vehicle 01, whose computer's clock stands at Start.
func newCar(t *testing.T) *rig.Car {
	return rig.NewCar(t, rig.Archive(t, archive.Config{Clock: NewClock(Start)}), "01")
}

func start(t *testing.T, c *rig.Car) uuid.UUID {
	t.Helper()
	s, _, err := c.Start(t.Context(), First, "", "li")
	OK(t, err)
	return s.ID
}

// reasonOf returns the stable name of an error's cause, or "" for no error.
func reasonOf(err error) string {
	if known, ok := errors.AsType[*exam.Error](err); ok {
		return known.Reason
	} else if err != nil {
		return err.Error()
	}
	return ""
}

func TestOnlyACarWithNoCentreRecordsUnderAnotherNumber(t *testing.T) {
	t.Parallel()
	c := newCar(t)
	for _, step := range []struct {
		name         string
		joined       bool
		asked        string
		want, reason string
	}{
		{"alone, with no number", false, "", "01", ""},
		{"alone, as another", false, "02", "02", ""},
		{"joined, with no number", true, "", "01", ""},
		{"joined, as itself in full-width digits", true, "０１", "01", ""},
		{"joined, as another", true, "02", "", "own_vehicle"},
	} {
		t.Run(step.name, func(t *testing.T) {
			if step.joined {
				c.SetCentre(car.CentreStatus{})
			}
			s, created, err := c.Start(t.Context(), First, step.asked, "li")
			if created {
				Must(c.Stop(t.Context(), s.ID, nil, "li"))
			}
			Equal(t, "reason", reasonOf(err), step.reason)
			Equal(t, "vehicle", s.Vehicle, step.want)
		})
	}
}

func TestAStopWithAScoreLeavesASealedExam(t *testing.T) {
	t.Parallel()
	c := newCar(t)
	id := start(t, c)
	c.Send(rig.Exam{}.Stream())

	s := Must(c.Stop(t.Context(), id, new(90), "li"))
	Equal(t, "file", s.FileName, First.CandidateID+"-"+First.Serial+"-01-90.txt")
	Equal(t, "points", s.Points, 10)
	Equal(t, "stored", Must(c.Session(t.Context(), id)), s)
	Contains(t, string(Must(c.Archive.DB.Revisions(t.Context(), id))[0].Seal), id.String())
}

func TestASecondStopMayGiveAScoreButNeverChangesOne(t *testing.T) {
	t.Parallel()
	c := newCar(t)
	for name, stops := range map[string]struct {
		first, second, want *int
		reason              string
	}{
		"no score twice":        {nil, nil, nil, ""},
		"no score, then one":    {nil, new(90), new(90), ""},
		"no score, then zero":   {nil, new(0), new(0), ""},
		"no score, then 101":    {nil, new(101), nil, "score_range"},
		"a score, then none":    {new(90), nil, new(90), ""},
		"the same score twice":  {new(90), new(90), new(90), ""},
		"a score, then another": {new(90), new(80), new(90), "already_scored"},
	} {
		t.Run(name, func(t *testing.T) {
			id := start(t, c)
			Must(c.Stop(t.Context(), id, stops.first, "li"))
			_, err := c.Stop(t.Context(), id, stops.second, "li")
			Equal(t, "reason", reasonOf(err), stops.reason)
			Equal(t, "score", Must(c.Session(t.Context(), id)).Score, stops.want)
			Equal(t, "has a second revision", len(Must(c.Archive.DB.Revisions(t.Context(), id))) > 1, false)
		})
	}
}

func TestAStopOfAnotherSessionLeavesTheRunningOneAlone(t *testing.T) {
	t.Parallel()
	c := newCar(t)
	earlier := Must(c.Stop(t.Context(), start(t, c), nil, "li"))
	running := start(t, c)

	_, err := c.Stop(t.Context(), uuid.New(), new(90), "li")
	Equal(t, "an unknown session", exam.CodeOf(err), exam.NotFound)
	Equal(t, "an earlier session", Must(c.Stop(t.Context(), earlier.ID, new(90), "li")).State, exam.Scored)
	Equal(t, "running", cmp.Or(c.Status().Session, &exam.Session{}).ID, running)
}

func TestMarksAndScoresCarrySatelliteTime(t *testing.T) {
	t.Parallel()
	c := newCar(t)
	const ahead = 240 * time.Hour // of the computer, and far more than the test takes
	c.Send(rig.Exam{Start: Start.Add(ahead)}.Stream())
	Eventually(t, "the car has a fix", func() bool { return c.Now().After(Start) })
	id, callersTime := start(t, c), Start.Add(-ahead)

	mark := Must(c.Mark(t.Context(), id, exam.Mark{Kind: exam.Deduction, Code: "D7", Deduction: 10, At: callersTime}))
	Equal(t, "the mark's time", mark.At.Sub(Start).Round(time.Hour), ahead)
	Equal(t, "stored marks", Must(c.Archive.DB.Marks(t.Context(), id)), []exam.Mark{mark})

	Must(c.Stop(t.Context(), id, nil, "li"))
	Must(c.Revise(t.Context(), id, exam.Revision{Score: new(90), Actor: "li", At: callersTime}))
	Equal(t, "the score's time", Must(c.Archive.DB.Revisions(t.Context(), id))[0].At.Sub(Start).Round(time.Hour), ahead)

	_, err := c.Mark(t.Context(), id, mark)
	Equal(t, "a mark after the score", reasonOf(err), "closed")
}
