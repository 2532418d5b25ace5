package car

import (
	"context"
	"slices"
	"time"

	"examtrack/internal/archive/alarm"
	"examtrack/internal/archive/datadir"
	"examtrack/internal/clock"
	"examtrack/recorder"
)

// Status is the recorder's status, with the archive's and the link's.
type Status struct {
	recorder.Status
	Disk   datadir.Space `json:"disk"`
	Centre *CentreStatus `json:"centre"` // nil unless the car has joined one

	Corrections *CorrectionsStatus `json:"corrections"` // nil unless the car forwards them
	Unseen      *alarm.Unseen      `json:"unseen"`      // nil unless alarms wait for an admin
	Running     *RunningStatus     `json:"running"`     // nil unless a session is
}

// CorrectionsStatus describes the RTK corrections that go from the car's computer to its receiver.
type CorrectionsStatus struct {
	Frames int64      `json:"frames"`
	LastAt *time.Time `json:"last_at"` // by the status's own time; nil until one has gone in
}

// correctionsLate is when a receiver is about to lose its RTK fix. A base station sends every second.
const correctionsLate = 10 * time.Second

// CentreStatus describes the link to the centre. An outage is no warning: a car does not depend on it.
type CentreStatus struct {
	Connected  bool      `json:"connected"`
	Error      string    `json:"error"`
	Backlog    int       `json:"backlog"` // sessions that wait to be sent
	Refused    int       `json:"refused"` // sessions that failed the centre's verification
	KeyPending bool      `json:"key_pending"`
	Hindrance  Hindrance `json:"hindrance"` // what kind of trouble Error is; empty for a mere outage
}

// Hindrance is what keeps exams from the centre, and will not pass by itself as an outage does. It is also the kind of its notice.
type Hindrance string

// The hindrances.
const (
	CentreOutdated Hindrance = "centre_outdated" // it runs a release that cannot check this car's exams
	CentreFailing  Hindrance = "centre_failing"  // it cannot store them
	LinkFailing    Hindrance = "link_failing"    // the trouble is in this car, or with its join file or key
)

// SetCentre notes how the link to the centre stands.
func (c *Car) SetCentre(s CentreStatus) { c.centre.Store(&s) }

// Status returns the present state.
func (c *Car) Status() Status {
	s := Status{Status: c.Recorder.Status(), Centre: c.centre.Load()}
	s.Disk, s.Unseen = c.Archive.Health(&s.Notices), alarm.Summarise(c.Archive.Alarms())
	if s.Session != nil {
		s.Running = new(c.running.of(s.Session.ID))
		s.Running.CatchingUp = c.isCatchingUp(s.Status)
	}
	for _, check := range c.Checks {
		check(&s.Notices)
	}
	if rate := s.Receiver.RateHz; rate > 0 && rate < 0.9*float64(c.AskedRateHz) {
		s.Warn("rate_not_as_asked", "the receiver was asked for %d Hz, and sends %g Hz", c.AskedRateHz, rate)
	}
	if c.Corrections != nil {
		s.addCorrections(c.Corrections())
	}
	if s.Centre != nil {
		s.addLink(*s.Centre)
	}
	return s
}

func (s *Status) addLink(link CentreStatus) {
	switch link.Hindrance {
	case CentreFailing:
		s.Alarm(string(link.Hindrance), "%s", link.Error)
	case CentreOutdated, LinkFailing:
		s.Warn(string(link.Hindrance), "%s", link.Error)
	}
	if link.KeyPending {
		s.Warn("key_pending", "this car's seal key has changed, and exams wait until an admin accepts it at the centre")
	}
	if link.Refused > 0 {
		s.Warn("refused", "exams that the centre's verification refused: %d", link.Refused)
	}
}

func (s *Status) addCorrections(frames int64, quiet time.Duration) {
	s.Corrections = &CorrectionsStatus{Frames: frames}
	if frames > 0 {
		s.Corrections.LastAt = new(s.Time.Add(-quiet).Truncate(time.Millisecond))
	}
	if quiet > correctionsLate {
		s.Warn("no_corrections", "no RTK correction has gone to the receiver for %.0f s", quiet.Seconds())
	}
}

// LogNotices looks at the status after each pause, until ctx ends, and logs each alarm and warning as it begins.
func (c *Car) LogNotices(ctx context.Context, pause time.Duration) {
	var before []recorder.Notice
	for clock.Beat(ctx, pause) {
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
