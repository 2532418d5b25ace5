package centre

import (
	"maps"
	"slices"
	"time"

	"github.com/google/uuid"

	"examtrack/exam"
	"examtrack/internal/archive/seal"
	"examtrack/internal/fleet"
)

// keptSessions of each car are remembered, so that they can be commanded before they have arrived.
const keptSessions = 8

// hear takes a car's status.
func (r *roll) hear(car *peer, beat fleet.Beat) {
	r.mu.Lock()
	defer r.mu.Unlock()
	beat.Status.Vehicle = car.number // a car speaks only as itself
	car.beat, car.heardAt = &beat, r.clock.Uptime()
	if running := beat.Status.Session; running != nil {
		car.remember(*running)
	}
}

// hearOf takes a session as a command's outcome gave it.
func (r *roll) hearOf(car *peer, s exam.Session) {
	r.mu.Lock()
	defer r.mu.Unlock()
	car.remember(s)
}

func (car *peer) remember(s exam.Session) {
	at := slices.IndexFunc(car.sessions, func(known exam.Session) bool { return known.ID == s.ID })
	switch {
	case at < 0:
		car.sessions = append(car.sessions[max(len(car.sessions)-keptSessions+1, 0):], s)
	case s.State == exam.Recording && car.sessions[at].State != exam.Recording:
		// This beat crossed the answer to the stop, and is out of date.
	default:
		car.sessions[at] = s
	}
}

// session returns what a car last said of one of its own sessions.
func (r *roll) session(id uuid.UUID) (exam.Session, bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, car := range r.byNumber {
		for _, s := range car.sessions {
			if s.ID == id && s.Vehicle == car.number {
				return s, true
			}
		}
	}
	return exam.Session{}, false
}

// silence returns how long ago the car was heard, and whether that makes it stale. The caller holds the lock.
func (r *roll) silence(car *peer) (length time.Duration, stale bool) {
	if car.beat == nil {
		return 0, true
	}
	length = r.clock.Uptime() - car.heardAt
	return length, length > r.intervals.Stale
}

// commandable returns a car that may get a command now, and that command's
// deadline. It fails if the car is unknown or stale.
func (r *roll) commandable(number string) (*peer, fleet.Uptime, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	car := r.byNumber[number]
	if car == nil {
		return nil, fleet.Uptime{}, exam.FieldErrorf("vehicle", "no_vehicle", "%s is not one of this centre's", number)
	}
	silence, stale := r.silence(car)
	if stale {
		return nil, fleet.Uptime{}, errOffline(number)
	}
	// The car's clock is at least this far on, so a slow beat only shortens the command's life.
	deadline := car.beat.Uptime
	deadline.Elapsed += silence + r.intervals.CommandLife
	return car, deadline, nil
}

// statuses returns every car, in the order of their numbers.
func (r *roll) statuses() []CarStatus {
	r.mu.Lock()
	defer r.mu.Unlock()
	all := []CarStatus{}
	for _, number := range slices.Sorted(maps.Keys(r.byNumber)) {
		car := r.byNumber[number]
		silence, stale := r.silence(car)
		status := CarStatus{
			Vehicle: number, Stale: stale, SilentS: silence.Round(time.Millisecond).Seconds(),
			OfferedKey: car.offeredKey, Breaks: append([]seal.Break{}, car.breaks...),
		}
		if car.beat != nil {
			status.Status = new(car.beat.Status)
		}
		all = append(all, status)
	}
	return all
}
