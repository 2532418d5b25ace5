package fleet

import (
	"maps"
	"slices"
	"time"

	"examtrack/internal/car"
	"examtrack/internal/datadir"
	"examtrack/internal/seal"
	"examtrack/recorder"
	"examtrack/storage"
)

// Status is the centre at one moment.
type Status struct {
	Time time.Time `json:"time"`
	recorder.Notices
	Disk    datadir.Space     `json:"disk"`
	Cars    []CarStatus       `json:"cars"`
	Refused []storage.Refusal `json:"refused"`
}

// CarStatus is one car as the centre sees it.
type CarStatus struct {
	Vehicle    string       `json:"vehicle"`
	Stale      bool         `json:"stale"`
	SilentS    float64      `json:"silent_s"`    // since it was last heard; 0 if it never was
	Status     *car.Status  `json:"status"`      // the last that it sent since the centre started
	OfferedKey string       `json:"offered_key"` // a changed seal key that waits for an admin
	Breaks     []seal.Break `json:"breaks"`
}

// Status returns the present state.
func (c *Centre) Status() Status {
	s := Status{Time: c.Now(), Notices: recorder.NoNotices(), Cars: []CarStatus{}}
	s.Disk = c.archive.Health(&s.Notices)
	connected := c.conn.IsConnected()

	c.mu.Lock()
	defer c.mu.Unlock()
	if s.Refused = c.refusals; !connected {
		s.Alarm("nats_lost", "there is no link to the NATS cluster")
	} else if c.inboxFailure != nil {
		s.Alarm("inbox_failing", "exams from the cars wait: %v", c.inboxFailure)
	}
	for _, number := range slices.Sorted(maps.Keys(c.cars)) {
		p := c.cars[number]
		view := CarStatus{Vehicle: number, Stale: time.Since(p.heardAt) > staleAfter, OfferedKey: p.offeredKey, Breaks: append([]seal.Break{}, p.breaks...)}
		if !p.heardAt.IsZero() {
			view.SilentS, view.Status = time.Since(p.heardAt).Round(time.Millisecond).Seconds(), new(p.beat.Status)
		}
		s.Cars = append(s.Cars, view)
	}
	return s
}
