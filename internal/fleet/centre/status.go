package centre

import (
	"time"

	"examtrack/internal/archive/alarm"
	"examtrack/internal/archive/datadir"
	"examtrack/internal/archive/seal"
	"examtrack/internal/car"
	"examtrack/internal/host/logging"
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
	Unseen  *alarm.Unseen     `json:"unseen"` // nil unless the centre's own alarms wait for an admin
}

// CarStatus is one car as the centre sees it.
type CarStatus struct {
	Vehicle    string       `json:"vehicle"`
	Stale      bool         `json:"stale"`
	SilentS    float64      `json:"silent_s"`    // since it was last heard; 0 if it never was
	Status     *car.Status  `json:"status"`      // the last that it sent since the centre started
	OfferedKey string       `json:"offered_key"` // a changed seal key that waits for an admin
	Breaks     []seal.Break `json:"breaks"`
	Problem    string       `json:"problem"` // with its login or its key
}

// Status returns the present state.
func (c *Centre) Status() Status {
	s := Status{Time: c.Now(), Notices: recorder.NoNotices(), Cars: c.cars.statuses(), Refused: c.lists.Load().refusals}
	s.Disk, s.Unseen = c.archive.Health(&s.Notices), alarm.Summarise(c.archive.Alarms())
	trouble := c.cars.trouble()
	if stall := c.stall.Load(); stall != nil {
		trouble = *stall
	}
	switch {
	case !c.conn.IsConnected():
		s.Alarm("nats_lost", "there is no link to the NATS cluster")
	case trouble != nil:
		s.Alarm("inbox_failing", "exams from the cars wait: %s", logging.Mask(trouble.Error()))
	}
	if err := c.outOfDate.Load(); err != nil && *err != nil {
		s.Alarm("fleet_failing", "the list of cars, the roster or the chains cannot be read: %v", *err)
	}
	return s
}
