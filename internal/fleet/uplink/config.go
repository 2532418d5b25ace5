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
	Beat    time.Duration // between two statuses
	Idle    time.Duration // between two polls while there is nothing to send
	Retry   time.Duration // after the connection or the disk has failed
	News    time.Duration // for the answer to a poll; longer than the centre holds one
	Publish time.Duration // for the queue to take a chunk
	Resend  time.Duration // for a receipt, before the queue is taken to have lost a chunk
	Repack  time.Duration // for which a session that cannot be packed stands aside for the others
}

// DefaultIntervals are the product's.
var DefaultIntervals = Intervals{
	Beat:    250 * time.Millisecond,
	Idle:    time.Second,
	Retry:   time.Second,
	News:    4 * time.Second,
	Publish: 4 * time.Second,
	Resend:  time.Minute,
	Repack:  10 * time.Second,
}
