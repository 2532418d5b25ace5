package archive

import (
	"log/slog"
	"time"

	"examtrack/internal/clock"
)

// Config describes an archive. Zone and Logger are required.
type Config struct {
	Zone      *time.Location // of the folders' dates
	Logger    *slog.Logger
	Clock     clock.Clock // default: the system's
	Intervals Intervals   // default: DefaultIntervals

	OwnRules Rules

	// CarKeys, at a centre, returns the keys that it has pinned, by vehicle.
	CarKeys func() (map[string][]string, error)
}

// Intervals are the pauses of the archive's background work.
type Intervals struct {
	Upkeep  time.Duration // between two looks at the disk, at unsettled sessions, or at the clock
	Retry   time.Duration // before missing files, or seals that the database lacks, are tried again
	Recheck time.Duration // at the least, between two exams that are held against their seals
	Rest    time.Duration // at the most, after such an exam or after a whole pass
	Retain  time.Duration // between two passes of retention
	Remove  time.Duration // between two removals of one pass, which leaves the database to the recorder
}

// DefaultIntervals are the product's.
var DefaultIntervals = Intervals{
	Upkeep:  time.Second,
	Retry:   time.Minute,
	Recheck: 200 * time.Millisecond,
	Rest:    24 * time.Hour,
	Retain:  10 * time.Minute,
	Remove:  100 * time.Millisecond,
}
