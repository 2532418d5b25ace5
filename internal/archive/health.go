package archive

import (
	"context"
	"strings"

	"examtrack/internal/datadir"
	"examtrack/internal/logging"
	"examtrack/internal/pause"
	"examtrack/recorder"
)

const (
	// lowDisk is about a week of one car's exams at 5 Hz, files included.
	lowDisk = 500 << 20
	// fullDisk may not last the next exam.
	fullDisk = 10 << 20
)

type diskState struct {
	space    datadir.Space
	setAside []string
}

// watchDisk measures in the background, so that a disk that hangs never holds up the status.
func (a *Archive) watchDisk(ctx context.Context) {
	for ok := true; ok; ok = pause.For(ctx, retryEvery) {
		if space, err := a.Data.Space(); err == nil {
			a.disk.Store(&diskState{space, a.Data.SetAside()})
		}
	}
}

// Health adds the archive's alarms and warnings, and returns the disk's space.
func (a *Archive) Health(n *recorder.Notices) datadir.Space {
	if a.SetAside != "" {
		n.Alarm("database_damaged", "the database was damaged and is set aside in %s; new exams go to a new one", a.SetAside)
	}
	if err := a.failure.Load(); err != nil && *err != nil {
		n.Alarm("export_failing", "%s", logging.Mask((*err).Error()))
	}
	disk := a.disk.Load()
	if disk == nil {
		return datadir.Space{}
	}
	if free := disk.space.FreeBytes; free < fullDisk {
		n.Alarm("disk_full", "the disk is full: %d MB are left", free>>20)
	} else if free < lowDisk {
		n.Warn("disk_low", "the disk is nearly full: %d MB are left", free>>20)
	}
	if a.SetAside == "" && len(disk.setAside) > 0 {
		n.Warn("database_set_aside", "a damaged database waits in %s", strings.Join(disk.setAside, ", "))
	}
	return disk.space
}
