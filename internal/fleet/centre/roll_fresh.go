package centre

import (
	"cmp"
	"slices"

	"examtrack/internal/fleet"
)

// keptRuns of each car are remembered: some years of days, if the centre runs that long.
const keptRuns = 1000

// newest is how far each run of a car has counted in one kind of message, oldest run first.
type newest []countInRun

type countInRun struct {
	run   string
	count int64
}

// advance reports whether a message counts further than all earlier ones of its run, and notes it.
func (n *newest) advance(run string, count int64) bool {
	for i, known := range slices.Backward(*n) {
		if known.run == run {
			(*n)[i].count = max(count, known.count)
			return count > known.count
		}
	}
	*n = append((*n)[max(len(*n)-keptRuns+1, 0):], countInRun{run, count})
	return true
}

// isFreshBeat goes by the car's uptime for the first release, which does not count. The caller holds the lock.
func (car *peer) isFreshBeat(beat fleet.Beat) bool {
	if beat.Stamp.Protocol == 0 {
		return car.beats.advance(runOf(beat), int64(beat.Uptime.Elapsed))
	}
	return car.beats.advance(runOf(beat), beat.Stamp.Count)
}

func runOf(beat fleet.Beat) string { return cmp.Or(beat.Stamp.Run, beat.Uptime.Run) }

// isFreshPoll reports whether a poll is no copy of an earlier one.
func (r *roll) isFreshPoll(car *peer, stamp fleet.Stamp, message []byte) bool {
	if stamp.Protocol == 0 {
		return r.isFresh(car, message)
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	return car.polls.advance(stamp.Run, stamp.Count)
}

// isFresh reports whether a message is no copy of a recent one.
func (r *roll) isFresh(car *peer, message []byte) bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	return car.seen.Add(message)
}
