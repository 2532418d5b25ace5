// Package car joins a recorder to its archive: it carries out an operator's
// commands and tells the state of the whole.
package car

import (
	"cmp"
	"context"
	"sync"
	"sync/atomic"
	"time"

	"github.com/google/uuid"

	"examtrack/exam"
	"examtrack/internal/archive"
	"examtrack/internal/clock"
	"examtrack/recorder"
)

// Car is the recorder in one vehicle. Recorder, Archive and Clock are required.
type Car struct {
	Recorder    *recorder.Recorder
	Archive     *archive.Archive
	Clock       clock.Clock
	AskedRateHz int // what the receiver is told to send; zero if it is told nothing
	// Corrections, if set, says how many RTCM frames have gone to the receiver, and for how long none has.
	Corrections func() (frames int64, quiet time.Duration)
	Checks      []func(*recorder.Notices) // add to the status what else can go wrong

	centre   atomic.Pointer[CentreStatus]
	deciding sync.Mutex                // one decision at a time
	decided  atomic.Pointer[uuid.UUID] // whose it is: no mark may slip in between a score and the marks that it seals
}

// Start begins a session, or returns the candidate's running one. It fails as
// [recorder.Recorder.Start] does, and with exam.Invalid if a car that has joined a centre is given another's number.
func (c *Car) Start(ctx context.Context, candidate exam.Candidate, vehicle, actor string) (s exam.Session, created bool, err error) {
	if own := c.Recorder.Status().Vehicle; c.centre.Load() != nil && vehicle != "" && exam.Tidy(vehicle) != own {
		return s, false, exam.FieldErrorf("vehicle", "own_vehicle", "must be %s: a car that has joined a centre records only as itself", own)
	}
	return c.Recorder.Start(ctx, candidate, vehicle, actor)
}

// Stop ends a session, and gives it the score if there is one. It is safe to repeat.
// It fails with exam.NotFound for an unknown session, and with exam.Conflict if that has another score.
func (c *Car) Stop(ctx context.Context, id uuid.UUID, score *int, actor string) (exam.Session, error) {
	if err := c.Recorder.Stop(ctx, id, score, actor); err != nil {
		return exam.Session{}, err
	}
	s, err := c.Archive.Settle(ctx, id)
	first := exam.Revision{Score: score, Actor: actor}
	switch {
	case score == nil || first.Repeats(s) || exam.CodeOf(err) == exam.NotFound:
		return s, err
	case s.State == exam.Scored:
		return s, exam.Errorf(exam.Conflict, "already_scored", "the session has the score %d; changing it needs a reason", *s.Score)
	}
	return c.Revise(ctx, id, first)
}

// Revise scores, rescores or voids a finished session. It fails with exam.NotFound, or as [exam.Revision.Check] does.
func (c *Car) Revise(ctx context.Context, id uuid.UUID, r exam.Revision) (exam.Session, error) {
	c.deciding.Lock()
	defer c.deciding.Unlock()
	c.decided.Store(&id)
	defer c.decided.Store(nil)
	if err := c.Recorder.AwaitMarks(ctx, id); err != nil {
		return exam.Session{}, err
	}
	r.At = c.Now()
	return c.Archive.Revise(ctx, id, r)
}

// Mark notes what the judging software reports, at the present satellite time. It waits out a failing disk as points do.
// It fails with exam.Invalid for a bad mark, and with exam.Conflict once the session is scored or void.
func (c *Car) Mark(ctx context.Context, id uuid.UUID, m exam.Mark) (exam.Mark, error) {
	return c.Recorder.Mark(ctx, id, m, func() (exam.State, int, error) {
		decided := c.decided.Load()
		s, sessionErr := c.Archive.DB.Session(ctx, id)
		if decided != nil && *decided == id && s.State == exam.Stopped {
			s.State = exam.Scored
		}
		marks, marksErr := c.Archive.DB.Marks(ctx, id)
		return s.State, len(marks), cmp.Or(sessionErr, marksErr, clock.Overdue(ctx))
	})
}

// Now returns satellite time, or the computer's until there has been a fix.
func (c *Car) Now() time.Time { return c.Recorder.Now() }

// ReadClocks returns satellite time, beside the computer's if that has ever been set.
// It is sure only while the receiver gives fixes with their date.
func (c *Car) ReadClocks() (now clock.Reading, sure bool) {
	now.Time, sure = c.Recorder.SatelliteTime()
	if computer := c.Clock.Now(); computer.Year() > 2000 {
		now.Second = computer
	}
	return now, sure
}

// Session returns the session with that ID, or fails with exam.NotFound.
func (c *Car) Session(ctx context.Context, id uuid.UUID) (exam.Session, error) {
	return c.Archive.DB.Session(ctx, id)
}
