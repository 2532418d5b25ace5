package car

import (
	"context"
	"slices"
	"time"

	"examtrack/internal/archive/datadir"
	"examtrack/internal/clock"
	"examtrack/recorder"
)

// Status is the recorder's status, with the archive's and the link's.
type Status struct {
	recorder.Status
	Disk   datadir.Space `json:"disk"`
	Centre *CentreStatus `json:"centre"` // nil unless the car has joined one
}

// CentreStatus describes the link to the centre. An outage is no warning: a car does not depend on it.
type CentreStatus struct {
	Connected  bool   `json:"connected"`
	Error      string `json:"error"`
	Backlog    int    `json:"backlog"` // sessions that wait to be sent
	Refused    int    `json:"refused"` // sessions that failed the centre's verification
	KeyPending bool   `json:"key_pending"`
}

// SetCentre notes how the link to the centre stands.
func (c *Car) SetCentre(s CentreStatus) { c.centre.Store(&s) }

// Status returns the present state.
func (c *Car) Status() Status {
	s := Status{Status: c.Recorder.Status(), Centre: c.centre.Load()}
	s.Disk = c.Archive.Health(&s.Notices)
	for _, check := range c.Checks {
		check(&s.Notices)
	}
	if rate := s.Receiver.RateHz; rate > 0 && rate < 0.9*float64(c.AskedRateHz) {
		s.Warn("rate_not_as_asked", "the receiver was asked for %d Hz, and sends %g Hz", c.AskedRateHz, rate)
	}
	if s.Centre != nil && s.Centre.KeyPending {
		s.Warn("key_pending", "this car's seal key has changed, and exams wait until an admin accepts it at the centre")
	}
	if s.Centre != nil && s.Centre.Refused > 0 {
		s.Warn("refused", "the centre's verification refused %d exams", s.Centre.Refused)
	}
	return s
}

// LogNotices looks at the status after each pause, until ctx ends, and logs each alarm and warning as it begins.
func (c *Car) LogNotices(ctx context.Context, pause time.Duration) {
	var before []recorder.Notice
	for clock.Wait(ctx, pause) {
		s := c.Status()
		now := slices.Concat(s.Alarms, s.Warnings)
		for _, n := range now {
			if !slices.ContainsFunc(before, func(b recorder.Notice) bool { return b.Kind == n.Kind }) {
				c.Archive.Logger.Warn(n.Message, "kind", n.Kind)
			}
		}
		before = now
	}
}
