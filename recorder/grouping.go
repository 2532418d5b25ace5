package recorder

import "time"

const (
	// longestHold keeps the promise that a crash loses at most the last 200 ms, with room for a late timer.
	longestHold = 175 * time.Millisecond
	// An epoch may come this much later than its step says.
	usualJitter = 5 * time.Millisecond
)

// grouping lets the epochs of a fast receiver share a commit, which writes whole pages however little has changed.
type grouping struct {
	deadline time.Time   // for what waits; zero if nothing does
	due      *time.Timer // fires then
}

func newGrouping() grouping {
	due := time.NewTimer(time.Hour)
	due.Stop()
	return grouping{due: due}
}

func (g *grouping) isHolding() bool { return !g.deadline.IsZero() }

// hold notes that something which arrived at that moment waits. The time that a commit takes counts against it.
func (g *grouping) hold(arrived time.Time, commitTime time.Duration) {
	if !g.isHolding() {
		g.deadline = arrived.Add(longestHold - commitTime)
		g.due.Reset(time.Until(g.deadline))
	}
}

// isWorthWaiting reports whether the epoch after one that arrived at that moment should come in time. At 5 Hz it never does.
func (g *grouping) isWorthWaiting(arrived time.Time, step time.Duration) bool {
	return step > 0 && step < longestHold && arrived.Add(step+usualJitter).Before(g.deadline)
}

func (g *grouping) release() {
	g.deadline = time.Time{}
	g.due.Stop()
}
