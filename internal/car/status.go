package car

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"examtrack/internal/datadir"
	"examtrack/recorder"
)

const (
	// lowDisk is about ten days of exams at 5 Hz, files included.
	lowDisk = 500 << 20
	// fullDisk may not last the next exam.
	fullDisk  = 10 << 20
	diskEvery = time.Second
)

// Status is the recorder's status, with the disk's and the archive's.
type Status struct {
	recorder.Status
	Disk datadir.Space `json:"disk"`
}

type diskState struct {
	space    datadir.Space
	setAside []string
}

// Watch measures the disk until ctx ends, so that a disk that hangs never holds
// up the status. It also logs each alarm and warning as it begins.
func (c *Car) Watch(ctx context.Context) {
	tick := time.NewTicker(diskEvery)
	defer tick.Stop()
	var before []recorder.Notice
	for {
		if space, err := c.Archive.Data.Space(); err == nil {
			c.disk.Store(&diskState{space, c.Archive.Data.SetAside()})
		}
		select {
		case <-tick.C:
		case <-ctx.Done():
			return
		}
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

// Status returns the present state.
func (c *Car) Status() Status {
	s := Status{Status: c.Recorder.Status()}
	if c.SetAside != "" {
		s.Alarms = notice(s.Alarms, "database_damaged", "the database was damaged and is set aside in %s; new exams go to a new one", c.SetAside)
	}
	if rate := s.Receiver.RateHz; rate > 0 && rate < 0.9*float64(c.AskedRateHz) {
		s.Warnings = notice(s.Warnings, "rate_not_as_asked", "the receiver was asked for %d Hz, and sends %g Hz", c.AskedRateHz, rate)
	}
	if err := c.Archive.Failure(); err != nil {
		s.Alarms = notice(s.Alarms, "export_failing", "%v", err)
	}
	disk := c.disk.Load()
	if disk == nil {
		return s
	}
	switch s.Disk = disk.space; {
	case s.Disk.FreeBytes < fullDisk:
		s.Alarms = notice(s.Alarms, "disk_full", "the disk is full: %d MB are left", s.Disk.FreeBytes>>20)
	case s.Disk.FreeBytes < lowDisk:
		s.Warnings = notice(s.Warnings, "disk_low", "the disk is nearly full: %d MB are left", s.Disk.FreeBytes>>20)
	}
	if c.SetAside == "" && len(disk.setAside) > 0 {
		s.Warnings = notice(s.Warnings, "database_set_aside", "a damaged database waits in %s", strings.Join(disk.setAside, ", "))
	}
	return s
}

func notice(list []recorder.Notice, kind, format string, args ...any) []recorder.Notice {
	return append(list, recorder.Notice{Kind: kind, Message: fmt.Sprintf(format, args...)})
}
