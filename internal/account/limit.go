package account

import (
	"maps"
	"sync"
	"time"
)

const (
	// LockoutTime is how long failed logins are held against a client.
	LockoutTime  = 5 * time.Minute
	triesPerName = 5
	// triesPerClient stops a client that walks through many names.
	triesPerClient = 20
	maxTracked     = 10_000
)

// Limiter limits login attempts. It counts for each client, so that nobody can
// lock another operator out. The zero value is ready for use.
type Limiter struct {
	mu    sync.Mutex
	tries map[attempt]tally
}

type attempt struct {
	client, name string
	anyName      bool
}

type tally struct {
	count int
	last  time.Time
}

// Allow counts an attempt before its password is checked, and reports whether it may go ahead.
func (l *Limiter) Allow(client, name string) bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.tries == nil {
		l.tries = map[attempt]tally{}
	}
	maps.DeleteFunc(l.tries, func(_ attempt, t tally) bool { return time.Since(t.last) > LockoutTime })
	one, all := attempt{client: client, name: HashSecret(name)}, attempt{client: client, anyName: true}
	if l.tries[one].count >= triesPerName || l.tries[all].count >= triesPerClient || len(l.tries) >= maxTracked {
		return false
	}
	for _, key := range []attempt{one, all} {
		l.tries[key] = tally{l.tries[key].count + 1, time.Now()}
	}
	return true
}

// Succeeded forgives the attempts at that name.
func (l *Limiter) Succeeded(client, name string) {
	l.mu.Lock()
	defer l.mu.Unlock()
	one, all := attempt{client: client, name: HashSecret(name)}, attempt{client: client, anyName: true}
	l.tries[all] = tally{l.tries[all].count - l.tries[one].count, l.tries[all].last}
	delete(l.tries, one)
}
