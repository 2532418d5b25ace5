package archive

import (
	"context"
	"errors"
	"strings"

	"examtrack/internal/archive/datadir"
	"examtrack/internal/archive/seal"
	"examtrack/internal/clock"
	"examtrack/internal/host/logging"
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

// OpenDespiteDamage opens the archive for the process that holds the data
// folder's lock. It sets a damaged database or key aside, with an alarm, so that the car can still record.
func OpenDespiteDamage(ctx context.Context, data datadir.Dir, config Config) (*Archive, error) {
	var found recorder.Notices
	db, aside, err := data.OpenOrSetAside(ctx)
	if err != nil {
		return nil, err
	}
	if aside != "" {
		found.Alarm("database_damaged", "the database was damaged and is set aside in %s; new exams go to a new one", aside)
	}
	a, err := New(db, data, config)
	if errors.Is(err, seal.ErrDamagedKey) {
		aside, err = data.MoveAside(data.Key())
		if err == nil {
			found.Alarm("key_damaged", "the seal key was damaged and is set aside in %s; new seals have a new key", aside)
			a, err = New(db, data, config)
		}
	}
	if err != nil {
		return nil, errors.Join(err, db.Close())
	}
	for _, alarm := range found.Alarms {
		a.Logger.Error(alarm.Message)
	}
	a.damage = found.Alarms
	return a, nil
}

// watchDisk measures in the background, so that a disk that hangs never holds up the status.
func (a *Archive) watchDisk(ctx context.Context) {
	clock.Repeat(ctx, a.Intervals.Upkeep, func() {
		if space, err := a.Data.Space(); err == nil {
			a.disk.Store(&diskState{space, a.Data.SetAside()})
		}
	})
}

// Health adds the archive's alarms and warnings, and returns the disk's space.
func (a *Archive) Health(n *recorder.Notices) datadir.Space {
	n.Alarms = append(n.Alarms, a.damage...)
	if err := a.failure.Load(); err != nil && *err != nil {
		n.Alarm("export_failing", "%s", logging.Mask((*err).Error()))
	}
	a.checkRetention(n)
	disk := a.disk.Load()
	if disk == nil {
		return datadir.Space{}
	}
	if free := disk.space.FreeBytes; free < fullDisk {
		n.Alarm("disk_full", "the disk is full: %d MB are left", free>>20)
	} else if free < lowDisk {
		n.Warn("disk_low", "the disk is nearly full: %d MB are left", free>>20)
	}
	if len(a.damage) == 0 && len(disk.setAside) > 0 {
		n.Warn("database_set_aside", "a damaged database or key waits in %s", strings.Join(disk.setAside, ", "))
	}
	return disk.space
}
