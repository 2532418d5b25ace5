package centre

import (
	"time"

	"examtrack/internal/clock"
)

// Config says how cars reach a centre.
type Config struct {
	Listen string // the embedded server's address
	URL    string // an existing cluster's, to use in its place
	CA     string // PEM; what to trust of that cluster

	Clock     clock.Clock // default: the system's
	Intervals Intervals   // default: DefaultIntervals
}

// Intervals are how long the centre waits.
type Intervals struct {
	Refresh     time.Duration // between two readings of the registry, the roster and the chains
	Retry       time.Duration // after the queue or the disk has failed
	Stale       time.Duration // of silence, after which a car shows as stale and gets no commands
	LongestPoll time.Duration // for which a request that waits for a receipt is held
	CommandLife time.Duration // after which a car no longer carries a command out; longer on a slow link
	Answer      time.Duration // for a command's outcome
	Arrival     time.Duration // for a command's effect to reach the centre's own records
	Crossing    time.Duration // for the news of a stop in one car, when its candidate starts in another
}

// DefaultIntervals are the product's. Answer outlasts a command's life and the car's
// patience with its disk, so nothing is carried out after the centre has given up.
var DefaultIntervals = Intervals{
	Refresh:     time.Second,
	Retry:       time.Second,
	Stale:       3 * time.Second,
	LongestPoll: 2 * time.Second,
	CommandLife: 2 * time.Second,
	Answer:      8 * time.Second,
	Arrival:     2 * time.Second,
	Crossing:    300 * time.Millisecond,
}
