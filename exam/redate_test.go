package exam_test

import (
	"testing"
	"time"

	"examtrack/exam"
	"examtrack/internal/receiver/sim"
	. "examtrack/internal/testkit"
)

// withLeap returns twenty points of which those from one place up to another are a day behind.
func withLeap(from, to int) []exam.Point {
	right, behind := Receiver(sim.Config{}), Receiver(sim.Config{Start: Start.Add(-24 * time.Hour)})
	return Assemble(Epochs(right, 0, from), Epochs(behind, from, to), Epochs(right, to, 20))
}

func leapAt(index int, step time.Duration) exam.Event {
	return exam.Event{Kind: exam.EventTimeLeap, Count: index, Duration: step}
}

func TestALeapIsExcusedOnlyAsFarAsTheRecorderMeasuredIt(t *testing.T) {
	const step = 200 * time.Millisecond
	session := exam.Session{StartedAt: Start, StoppedAt: new(Start.Add(time.Minute))}
	for name, c := range map[string]struct {
		points   []exam.Point
		events   []exam.Event
		complete bool
	}{
		"the first points":       {withLeap(0, 3), []exam.Event{leapAt(3, step)}, true},
		"some in the middle":     {withLeap(5, 8), []exam.Event{leapAt(5, step), leapAt(8, step)}, true},
		"a true gap at the leap": {withLeap(5, 8), []exam.Event{leapAt(5, 3*time.Second), leapAt(8, step)}, false},
		"nothing was measured":   {withLeap(5, 8), nil, false},
	} {
		t.Run(name, func(t *testing.T) {
			report := Must(session.Judge(exam.TrackOf(c.points), c.events))
			Equal(t, "complete", report.Complete, c.complete)
			Equal(t, "points", report.Points, 20)
			Contains(t, Kinds(report), "date_corrected")
		})
	}
}

func TestARedatedTrackMovesTimesAndNoLine(t *testing.T) {
	points, n := withLeap(0, 3), 0
	track := exam.Session{StartedAt: Start}.Redated(exam.TrackOf(points), []exam.Event{leapAt(3, 200*time.Millisecond)})
	OK(t, track(func(p *exam.Point) error {
		Equal(t, "time", p.Time.Value.UTC, Start.Add(time.Duration(n)*200*time.Millisecond))
		Equal(t, "line", p.Line, points[n].Line)
		n++
		return nil
	}))
	Equal(t, "points", n, 20)
	Equal(t, "the stored point's day", points[0].Time.Value.UTC.Day(), 4)
}
