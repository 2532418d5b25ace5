package uplink

import (
	"time"

	"examtrack/internal/clock"
	"examtrack/internal/fleet"
)

// Config says which centre a car reports to.
type Config struct {
	Join      fleet.Join
	Clock     clock.Clock // default: the system's
	Intervals Intervals   // default: DefaultIntervals
}

// Intervals are how long a car waits.
type Intervals struct {
	Beat   time.Duration // between two statuses; up to four times that on a slow link
	Idle   time.Duration // between two polls, and two looks for something to send
	Retry  time.Duration // after the connection or a disk has failed
	Answer time.Duration // for any answer, beside some round trips; longer than the centre holds a request
	Admit  time.Duration // for the centre's word before a start; up to four times that on a slow link
	Repack time.Duration // for which a session that cannot be packed stands aside for the others
}

// DefaultIntervals are the product's.
var DefaultIntervals = Intervals{
	Beat:   250 * time.Millisecond,
	Idle:   time.Second,
	Retry:  time.Second,
	Answer: 4 * time.Second,
	Admit:  time.Second,
	Repack: 10 * time.Second,
}
