package centre

import (
	"slices"
	"time"

	"github.com/google/uuid"

	"examtrack/exam"
	"examtrack/internal/fleet"
)

// keptSessions of each car are remembered, so that they can be commanded before they have arrived.
const keptSessions = 8

// reservation holds a candidate for a car that is about to start them, until its beats show that session.
type reservation struct {
	candidateID string
	until       time.Duration // of the centre's uptime
	session     uuid.UUID     // zero until the car has told of it
}

// followSessions is given a beat before that becomes the car's newest.
func (car *peer) followSessions(beat fleet.Beat) {
	running := beat.Status.Session
	if before := car.running(); before != nil && (running == nil || running.ID != before.ID) {
		if at := car.sessionAt(before.ID); at >= 0 && car.sessions[at].State == exam.Recording {
			car.sessions[at].State, car.unnoted = exam.Stopped, true
		}
	}
	for _, s := range beat.Changed {
		car.remember(s)
	}
	if running != nil {
		car.remember(*running)
	}
}

func (car *peer) running() *exam.Session {
	if car.beat == nil {
		return nil
	}
	return car.beat.Status.Session
}

func (car *peer) sessionAt(id uuid.UUID) int {
	return slices.IndexFunc(car.sessions, func(known exam.Session) bool { return known.ID == id })
}

// hearOf takes a session as a command's outcome gave it.
func (r *roll) hearOf(car *peer, s exam.Session) {
	r.mu.Lock()
	defer r.mu.Unlock()
	car.remember(s)
}

func (car *peer) remember(s exam.Session) {
	switch at := car.sessionAt(s.ID); {
	case s.Vehicle != car.number: // a car speaks only as itself
	case at < 0:
		car.sessions, car.unnoted = append(car.sessions[max(len(car.sessions)-keptSessions+1, 0):], s), true
		if car.reserved.session == uuid.Nil && s.CandidateID == car.reserved.candidateID {
			car.reserved.session = s.ID
		}
	case s.State == exam.Recording && car.sessions[at].State != exam.Recording:
		// This beat crossed the answer to the stop, and is out of date.
	default:
		car.unnoted = car.unnoted || !s.AsAttempt().Equal(car.sessions[at].AsAttempt())
		car.sessions[at] = s
	}
}

// session returns what a car last said of one of its own sessions.
func (r *roll) session(id uuid.UUID) (exam.Session, bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, car := range r.byNumber {
		if at := car.sessionAt(id); at >= 0 {
			return car.sessions[at], true
		}
	}
	return exam.Session{}, false
}

// reserve holds a candidate for a car, or returns the other car that they are driving. A car that is stale holds
// nobody: it may have broken down, and its candidate must then be able to drive another.
func (r *roll) reserve(number, candidateID string) (drivenElsewhere string) {
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, other := range r.byNumber {
		if _, stale := r.silence(other); !stale && other.number != number && other.isDrivenBy(candidateID, r.clock.Uptime()) {
			return other.number
		}
	}
	if car := r.byNumber[number]; car != nil && car.beat != nil {
		life := r.intervals.Stale + min(max(2*car.beat.RoundTrip, 0), slowestLink)
		car.reserved = reservation{candidateID: candidateID, until: r.clock.Uptime() + life}
	}
	return ""
}

func (r *roll) unreserve(number, candidateID string) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if car := r.byNumber[number]; car != nil && car.reserved.candidateID == candidateID {
		car.reserved = reservation{}
	}
}

func (car *peer) isDrivenBy(candidateID string, now time.Duration) bool {
	isTheirs := func(id uuid.UUID) bool {
		at := car.sessionAt(id)
		return at >= 0 && car.sessions[at].State == exam.Recording && car.sessions[at].CandidateID == candidateID
	}
	if running := car.running(); running != nil && isTheirs(running.ID) {
		return true
	}
	held := car.reserved
	return now < held.until && held.candidateID == candidateID && (held.session == uuid.Nil || isTheirs(held.session))
}

// takeUnnoted returns the sessions that the database has yet to be told of. If that fails, again makes them due once more.
func (r *roll) takeUnnoted() (attempts []exam.Attempt, again func()) {
	r.mu.Lock()
	defer r.mu.Unlock()
	var cars []*peer
	for _, car := range r.byNumber {
		if !car.unnoted || car.key == nil || !car.key.accepted {
			continue
		}
		car.unnoted, cars = false, append(cars, car)
		for _, s := range car.sessions {
			attempts = append(attempts, s.AsAttempt())
		}
	}
	return attempts, func() {
		r.mu.Lock()
		defer r.mu.Unlock()
		for _, car := range cars {
			car.unnoted = true
		}
	}
}
