package centre

import (
	"errors"
	"maps"
	"slices"
	"time"

	"examtrack/exam"
	"examtrack/internal/archive/seal"
	"examtrack/internal/fleet"
)

// slowestLink is the most that a command's life grows by, for the way to its car and that of the last beat.
const slowestLink = 5 * time.Second

// hear takes a car's status.
func (r *roll) hear(car *peer, beat fleet.Beat) {
	r.mu.Lock()
	defer r.mu.Unlock()
	runsBefore := len(car.beats)
	if !car.isFreshBeat(beat) {
		return
	}
	// A run that has ended never speaks again after the next one has.
	if car.beat != nil && runOf(*car.beat) != runOf(beat) && len(car.beats) == runsBefore && runsBefore < keptRuns {
		car.sharedUntil = r.clock.Uptime() + r.intervals.Stale
	}
	car.loginRefused = false
	beat.Status.Vehicle = car.number // a car speaks only as itself
	car.followSessions(beat)
	car.beat, car.heardAt = &beat, r.clock.Uptime()
}

// silence returns how long ago the car was heard, and whether that makes it stale. The caller holds the lock.
func (r *roll) silence(car *peer) (length time.Duration, stale bool) {
	if car.beat == nil {
		return 0, true
	}
	length = r.clock.Uptime() - car.heardAt
	return length, length > r.intervals.Stale
}

// isShared reports whether two computers have lately spoken as the car. The caller holds the lock.
func (r *roll) isShared(car *peer) bool { return r.clock.Uptime() < car.sharedUntil }

func (r *roll) isFirstRelease(car *peer) bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	return car.beat.Stamp.Protocol == 0
}

// errUnpolled means that a car is heard, but has yet to show its key.
var errUnpolled = errors.New("the car has not polled yet")

// commandable returns a car that may get a command now, that command's deadline, and how much of
// its life is for the car's slow link. It fails if the car is unknown or stale, or its key is not accepted.
func (r *roll) commandable(number string) (car *peer, deadline fleet.Uptime, forLink time.Duration, err error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	car = r.byNumber[number]
	if car == nil {
		return nil, deadline, 0, exam.FieldErrorf("vehicle", "no_vehicle", "%s is not one of this centre's", number)
	}
	silence, stale := r.silence(car)
	switch {
	case stale:
		return nil, deadline, 0, errOffline(number)
	case r.isShared(car):
		return nil, deadline, 0, exam.Errorf(exam.Unavailable, "two_computers", "two computers use the join file of vehicle %s; nothing was done", number)
	case car.key == nil || car.key.run != car.beat.Stamp.Run:
		return nil, deadline, 0, errUnpolled
	case !car.key.accepted:
		return nil, deadline, 0, exam.Errorf(exam.Unavailable, "key_pending", "vehicle %s has a seal key that is not accepted; nothing was done", number)
	}
	// The car's clock is at least this far on, so a slow beat only shortens the command's life.
	forLink = min(max(2*car.beat.RoundTrip, 0), slowestLink)
	deadline = car.beat.Uptime
	deadline.Elapsed += silence + r.intervals.CommandLife + forLink
	return car, deadline, forLink, nil
}

// problem says what is wrong with a car's link that the car cannot say itself. The caller holds the lock.
func (r *roll) problem(car *peer, stale bool) string {
	switch {
	case r.isShared(car):
		return "two computers use its join file; switch one off, and give that a number and a data folder of its own"
	case stale && car.loginRefused:
		return "its login is refused: its join file is not the newest one"
	case car.key != nil && car.key.problem != nil:
		return car.key.problem.Error()
	}
	return ""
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
			OfferedKey: car.key.offered(), Breaks: append([]seal.Break{}, car.breaks...), Problem: r.problem(car, stale),
		}
		if car.beat != nil {
			status.Status = new(car.beat.Status)
		}
		all = append(all, status)
	}
	return all
}
