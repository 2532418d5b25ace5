package centre

import (
	"cmp"
	"slices"
	"sync"

	"github.com/google/uuid"

	"examtrack/exam"
)

const (
	// resultsAtOnce keeps one poll's news small enough for a slow link.
	resultsAtOnce = 40
	// maxResults bounds what is kept of results that are gone. It is twice a full roster with its retakes.
	maxResults = 20_000
)

// results are the attempts of the roster's candidates, in the order in which they last changed, so that a car takes only what is new to it.
type results struct {
	mu      sync.Mutex
	entries []result
	last    int64
}

type result struct {
	exam.Attempt
	number int64
}

// follow takes the attempts as they stand now. One that is gone stays as an entry with no state.
func (r *results) follow(attempts []exam.Attempt) {
	r.mu.Lock()
	defer r.mu.Unlock()
	unseen := make(map[uuid.UUID]exam.Attempt, len(attempts))
	for _, a := range attempts {
		unseen[a.Session] = a
	}
	var changed []exam.Attempt
	r.entries = slices.DeleteFunc(r.entries, func(before result) bool {
		now, isThere := unseen[before.Session]
		if !isThere && before.State != "" {
			changed = append(changed, exam.Attempt{Session: before.Session, Vehicle: before.Vehicle})
			return true
		}
		if !isThere {
			return r.last-before.number > maxResults
		}
		if now.Equal(before.Attempt) {
			delete(unseen, before.Session)
			return false
		}
		return true
	})
	for _, a := range attempts {
		if _, isNew := unseen[a.Session]; isNew {
			changed = append(changed, a)
		}
	}
	for _, a := range changed {
		r.last++
		r.entries = append(r.entries, result{a, r.last})
	}
}

// after returns the next results of other cars, and the number to ask after the next time.
func (r *results) after(number int64, vehicle string) (attempts []exam.Attempt, through int64) {
	r.mu.Lock()
	defer r.mu.Unlock()
	from, _ := slices.BinarySearchFunc(r.entries, number+1, func(e result, n int64) int { return cmp.Compare(e.number, n) })
	for _, e := range r.entries[from:] {
		if e.Vehicle != vehicle {
			attempts = append(attempts, e.Attempt)
		}
		if len(attempts) == resultsAtOnce {
			return attempts, e.number
		}
	}
	return attempts, r.last
}
