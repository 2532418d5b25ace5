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

// Link is what a car asks and tells its centre.
type Link interface {
	// Admit has the archive learn of the candidate's attempts in other cars. For a start, it fails with
	// exam.Conflict if they are driving one now. It fails for no other cause: a car never depends on its centre.
	Admit(ctx context.Context, candidate exam.Candidate, starts bool) error
	// Tell passes on how a session stands. It does not wait.
	Tell(exam.Session)
}

// Car is the recorder in one vehicle. Recorder, Archive and Clock are required.
type Car struct {
	Recorder    *recorder.Recorder
	Archive     *archive.Archive
	Clock       clock.Clock
	AskedRateHz int // what the receiver is told to send; zero if it is told nothing
	// Corrections, if set, says how many RTCM frames have gone to the receiver, and for how long none has.
	Corrections func() (frames int64, quiet time.Duration)
	Checks      []func(*recorder.Notices) // add to the status what else can go wrong

	// Link is set once the car has joined a centre.
	Link Link

	running  running
	claims   atomic.Int32 // starts in the past that are under way
	centre   atomic.Pointer[CentreStatus]
	deciding sync.Mutex                // one decision at a time
	decided  atomic.Pointer[uuid.UUID] // whose it is: no mark may slip in between a score and the marks that it seals
}

// Start begins a session now. See [Car.StartWith].
func (c *Car) Start(ctx context.Context, candidate exam.Candidate, vehicle, actor string) (s exam.Session, created bool, err error) {
	return c.StartWith(ctx, recorder.Opening{Candidate: candidate, Vehicle: vehicle, Actor: actor})
}

// StartWith begins a session, or returns the candidate's running one. It fails as [recorder.Recorder.StartWith]
// and [Link.Admit] do, and with exam.Invalid if a car that has joined a centre is given another's number.
func (c *Car) StartWith(ctx context.Context, o recorder.Opening) (s exam.Session, created bool, err error) {
	status := c.Recorder.Status()
	if c.centre.Load() != nil && o.Vehicle != "" && exam.Tidy(o.Vehicle) != status.Vehicle {
		return s, false, exam.FieldErrorf("vehicle", "own_vehicle", "must be %s: a car that has joined a centre records only as itself", status.Vehicle)
	}
	if o.Candidate, err = o.Candidate.Tidy(); err != nil {
		return s, false, err
	}
	defer c.Archive.MakeWay()()
	if c.Link != nil && status.Session == nil {
		if err := c.Link.Admit(ctx, o.Candidate, true); err != nil {
			return s, false, err
		}
	}
	if !o.Since.IsZero() {
		o.Marks = c.marksToKeep(ctx, status.Cancelled, o)
		c.claims.Add(1)
		defer c.claims.Add(-1)
	}
	s, created, err = c.Recorder.StartWith(ctx, o)
	if created {
		s, err = c.told(s, err)
	}
	return s, created, err
}

// Stop ends a session, and gives it the score if there is one. It is safe to repeat.
// It fails with exam.NotFound for an unknown session, and with exam.Conflict if that has another score.
func (c *Car) Stop(ctx context.Context, id uuid.UUID, score *int, actor string) (exam.Session, error) {
	if err := c.Recorder.Stop(ctx, id, score, actor); err != nil {
		return exam.Session{}, err
	}
	s, err := c.told(c.Archive.Settle(ctx, id))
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
	return c.revise(ctx, id, r)
}

func (c *Car) revise(ctx context.Context, id uuid.UUID, r exam.Revision) (exam.Session, error) {
	c.decided.Store(&id)
	defer c.decided.Store(nil)
	if err := c.Recorder.AwaitMarks(ctx, id); err != nil {
		return exam.Session{}, err
	}
	r.At = c.Now()
	s, err := c.told(c.Archive.Revise(ctx, id, r))
	if s.IsCancelled() {
		c.Recorder.Release(s)
	}
	if s.State == exam.Void {
		c.renumberRunning(ctx, s.AsAttempt())
	}
	return s, err
}

// told passes a command's result through, and tells the centre of it.
func (c *Car) told(s exam.Session, err error) (exam.Session, error) {
	if c.Link != nil && s.ID != uuid.Nil {
		c.Link.Tell(s)
	}
	return s, err
}

// Mark notes what the judging software reports, at the present satellite time. It waits out a failing disk as points do.
// It fails with exam.Invalid for a bad mark, and with exam.Conflict once the session is scored or void.
func (c *Car) Mark(ctx context.Context, id uuid.UUID, m exam.Mark) (exam.Mark, error) {
	c.recallRunning(ctx, c.Recorder.Status().Session)
	m, err := c.Recorder.Mark(ctx, id, m, func() (exam.State, int, error) {
		decided := c.decided.Load()
		s, sessionErr := c.Archive.DB.Session(ctx, id)
		if decided != nil && *decided == id && s.State == exam.Stopped {
			s.State = exam.Scored
		}
		marks, marksErr := c.Archive.DB.Marks(ctx, id)
		return s.State, len(marks), cmp.Or(sessionErr, marksErr, clock.Overdue(ctx))
	})
	if err == nil {
		c.running.addMark(id, m)
	}
	return m, err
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
