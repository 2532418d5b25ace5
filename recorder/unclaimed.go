package recorder

import (
	"slices"
	"time"

	"github.com/google/uuid"

	"examtrack/exam"
	"examtrack/internal/clock"
)

// maxEndings is more sessions than could be cancelled in a row within half an hour.
const maxEndings = 1000

// unclaimed knows which part of the past belongs to no exam, and whether the car has driven in it.
type unclaimed struct {
	endings  []ending  // of this run's sessions, oldest first
	heldFrom time.Time // zero unless the history is too full to hold all of its time
	driving  driving
}

// ending is where a session has ended. The zero value stands for no session.
type ending struct {
	id        uuid.UUID
	nextEpoch int // the first that is not the session's
	startedAt time.Time
	stoppedAt time.Time
	lastStamp time.Time

	cancelledOf string // the candidate's ID, once it has been cancelled
}

func (u *unclaimed) end(e ending) {
	u.endings = append(u.endings[max(len(u.endings)-maxEndings+1, 0):], e)
}

func (u *unclaimed) release(s exam.Session) {
	if at := slices.IndexFunc(u.endings, func(e ending) bool { return e.id == s.ID }); at >= 0 {
		u.endings[at].cancelledOf = s.CandidateID
	}
}

func anyEnding(ending) bool { return true }

func (e ending) counts() bool { return e.cancelledOf == "" }

// lastEnding returns the last that is wanted. It leaves out the times that lie in the future, which a wrong clock has given.
func (u *unclaimed) lastEnding(now time.Time, wanted func(ending) bool) (last ending) {
	for _, e := range u.endings {
		if wanted(e) {
			last = e
		}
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

func latest(times ...time.Time) time.Time { return slices.MaxFunc(times, time.Time.Compare) }

// over returns the first moment that is not the session's.
func (e ending) over() time.Time { return latest(e.stoppedAt, e.lastStamp.Add(time.Millisecond)) }

// describe says from when a session could start.
func (u *unclaimed) describe(s *Status) {
	last := u.lastEnding(s.Time, anyEnding)
	if last.id != uuid.Nil {
		s.LastSession = &last.id
	}
	if u.driving.first.IsZero() {
		return
	}
	held := latest(s.Time.Add(-lookBack), unlessFuture(u.heldFrom, s.Time), unlessFuture(u.driving.first, s.Time))
	s.HeldSince = &held
	if s.Session != nil {
		return
	}
	if drive := u.driving.lastDrive(latest(held, last.over()), s.Time.Add(clock.Agreement)); drive.metres > 0 {
		s.UnrecordedSince = &drive.from
	}
	// A start that is pressed a moment after the first fix may carry a time just before it.
	if !last.counts() && held.Sub(last.startedAt) <= edgeSilence {
		s.Cancelled = u.cancelledDrive(last, held, s.Time)
	}
}

func (u *unclaimed) cancelledDrive(last ending, held, now time.Time) *CancelledDrive {
	start := latest(held, u.lastEnding(now, ending.counts).over(), last.startedAt.Truncate(time.Millisecond))
	drive := &CancelledDrive{Session: last.id, CandidateID: last.cancelledOf, StartedAt: start, Since: start}

	// It may have been started too late. What was driven in another's name is not offered, even if that was cancelled.
	others := u.lastEnding(now, func(e ending) bool { return e.cancelledOf != last.cancelledOf })
	before := u.driving.lastDrive(latest(held, others.over()), last.startedAt.Add(2*time.Second))
	if last.startedAt.Sub(before.to) <= longestHalt && before.from.Before(start) {
		drive.Since = before.from
	}
	return drive
}
