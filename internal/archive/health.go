package archive

import (
	"context"
	"strings"

	"examtrack/internal/archive/datadir"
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
	damaged  bool  // a bad page has stopped new work since the start
	heldLog  int64 // the size of the write-ahead log, if a reader has made it grow
}

// watchDisk measures in the background, so that a disk that hangs never holds up the status.
func (a *Archive) watchDisk(ctx context.Context) {
	var heldBefore bool
	clock.OnEachBeat(ctx, a.Intervals.Upkeep, func() {
		a.alarms.Refresh()
		a.raiseLostFiles(ctx)
		held := a.DB.HeldLog(ctx)
		if space, err := a.Data.Space(); err == nil {
			state := diskState{space: space, setAside: a.Data.SetAside(), damaged: a.Data.IsNotedDamaged()}
			if heldBefore { // one look may meet a reader of our own
				state.heldLog = held
			}
			a.disk.Store(&state)
		}
		heldBefore = held > 0
	})
}

// raiseLostFiles raises an alarm for each file that only a backup can bring back.
func (a *Archive) raiseLostFiles(ctx context.Context) {
	for _, lost := range a.Data.TakeStock() {
		a.Raise(ctx, "file_lost", "%s is missing, so %s. Stop examtrack, and 'examtrack restore' takes it from a backup", lost.Name, lost.Effect)
	}
}

// Health adds the archive's alarms and warnings, and returns the disk's space.
func (a *Archive) Health(n *recorder.Notices) datadir.Space {
	waiting := a.addAlarms(n)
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
	if disk.damaged {
		n.Alarm("restart_needed", "the database has a damaged page that new exams need; restart examtrack between two exams, which copies the rest to a new database")
	}
	if disk.heldLog > 0 {
		n.Warn("database_held", "another program, such as sqlite3 or a database viewer, keeps a read of examtrack.db open, "+
			"so its write-ahead log (WAL) has grown to %d MB; close that reader", disk.heldLog>>20)
	}
	if waiting["database_damaged"]+waiting["key_damaged"]+waiting["key_changed"] == 0 && len(disk.setAside) > 0 {
		n.Warn("database_set_aside", "a damaged database or key waits in %s", strings.Join(disk.setAside, ", "))
	}
	return disk.space
}
