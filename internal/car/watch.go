package car

import (
	"context"
	"slices"
	"time"

	"github.com/google/uuid"

	"examtrack/exam"
)

// WatchTrack finds, until ctx ends, when the running session's track has become incomplete. Only the report can
// say so for certain, and that reads the whole track, so it is made only after a point that looks amiss.
func (c *Car) WatchTrack(ctx context.Context) {
	const lookEvery = 500 * time.Millisecond
	tick := time.NewTicker(lookEvery)
	defer tick.Stop()
	points, unsubscribe := c.Recorder.Subscribe()
	defer func() { unsubscribe() }()
	var watch trackWatch
	for {
		select {
		case <-ctx.Done():
			return
		case p, open := <-points:
			watch.add(p)
			if !open { // it has fallen behind
				points, unsubscribe = c.Recorder.Subscribe()
			}
		case <-tick.C:
			c.lookAtTrack(ctx, &watch)
		}
	}
}

// trackWatch counts down the looks at which a report is due. There are two, because the first may come before the point is on disk.
type trackWatch struct {
	last      exam.Point
	session   uuid.UUID
	due       int
	restUntil time.Time
}

func (w *trackWatch) suspect() { w.due = 2 }

func (w *trackWatch) add(p exam.Point) {
	step := p.Time.Value.Sub(w.last.Time.Value)
	if !p.HasFix() || !p.Time.Valid || p.Index > w.last.Index && step <= 0 || (exam.Pace{}).IsGap(step) {
		w.suspect()
	}
	if p.Index >= w.last.Index || step > 0 {
		w.last = p
	}
}

func (c *Car) lookAtTrack(ctx context.Context, w *trackWatch) {
	status := c.Recorder.Status()
	s := status.Session
	c.recallRunning(ctx, s)
	if s == nil || s.Points == 0 || c.running.of(s.ID).Incomplete || c.isCatchingUp(status) {
		return
	}
	if s.ID != w.session {
		w.session = s.ID
		w.suspect()
	}
	if w.due == 0 || status.Storage.Error != "" || time.Now().Before(w.restUntil) {
		return
	}
	began := time.Now()
	report, err := c.Archive.Report(ctx, s.ID)
	w.due, w.restUntil = w.due-1, time.Now().Add(20*time.Since(began))
	// A low rate has its own warning, and the first few points of any track may seem to have one.
	lasting := func(f exam.Finding) bool { return f.Kind.BreaksRule() && f.Kind != exam.LowRate }
	if err == nil && slices.ContainsFunc(report.Findings, lasting) {
		c.running.change(s.ID, func(r *RunningStatus) { r.Incomplete = true })
	}
}
