package recorder

import (
	"slices"
	"time"

	"github.com/google/uuid"

	"examtrack/internal/clock"
)

// maxEndings is more sessions than could be cancelled in a row within half an hour.
const maxEndings = 1000

// unclaimed knows which part of the past belongs to no exam, and whether the car has driven in it.
type unclaimed struct {
	endings  []ending  // of this run's sessions, oldest first, without the cancelled ones
	heldFrom time.Time // zero unless the history is too full to hold all of its time
	driving  driving
}

// ending is where a session has ended. The zero value stands for no session.
type ending struct {
	id        uuid.UUID
	nextEpoch int // the first that is not the session's
	stoppedAt time.Time
	lastStamp time.Time
}

func (u *unclaimed) end(e ending) {
	u.endings = append(u.endings[max(len(u.endings)-maxEndings+1, 0):], e)
}

func (u *unclaimed) release(id uuid.UUID) {
	u.endings = slices.DeleteFunc(u.endings, func(e ending) bool { return e.id == id })
}

// lastEnding leaves out the times that lie in the future, which a wrong clock has given.
func (u *unclaimed) lastEnding(now time.Time) (last ending) {
	if len(u.endings) > 0 {
		last = u.endings[len(u.endings)-1]
	}
	last.stoppedAt, last.lastStamp = unlessFuture(last.stoppedAt, now), unlessFuture(last.lastStamp, now)
	return last
}

func unlessFuture(t, now time.Time) time.Time {
	if t.Sub(now) > clock.Agreement {
		return time.Time{}
	}
	return t
}

// movedOff returns when the car moved off in that part, or nil.
func (u *unclaimed) movedOff(now time.Time) *time.Time {
	last := u.lastEnding(now)
	limits := []time.Time{now.Add(-lookBack), unlessFuture(u.heldFrom, now), last.stoppedAt, last.lastStamp.Add(time.Millisecond)}
	at, moved := u.driving.movedOff(slices.MaxFunc(limits, time.Time.Compare), now)
	if !moved {
		return nil
	}
	return &at
}
