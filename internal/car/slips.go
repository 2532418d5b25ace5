package car

import (
	"cmp"
	"context"
	"slices"

	"github.com/google/uuid"

	"examtrack/exam"
	"examtrack/recorder"
)

// Cancel ends and voids a session that has no score, and keeps its track. It is safe to repeat.
// It fails with exam.NotFound, with exam.Invalid for a bad reason, and with exam.Conflict once the session has a score.
func (c *Car) Cancel(ctx context.Context, id uuid.UUID, reason, actor string) (exam.Session, error) {
	void := exam.Revision{Reason: reason, Actor: actor}
	if err := void.Check(exam.Session{State: exam.Stopped}); err != nil { // before anything is stopped
		return exam.Session{}, err
	}
	c.deciding.Lock()
	defer c.deciding.Unlock()
	if err := c.Recorder.Stop(ctx, id, nil, actor); err != nil {
		return exam.Session{}, err
	}
	s, err := c.Archive.Undecided(ctx, id)
	if err != nil && !s.IsCancelled() { // a repeat is no failure
		return s, err
	}
	return c.revise(ctx, id, void)
}

// Move gives a session that has no score to another candidate, while it records or afterwards. It is safe to repeat.
// It fails with exam.Invalid for a bad candidate, and as [archive.Archive.Move] does.
func (c *Car) Move(ctx context.Context, id uuid.UUID, to exam.Candidate, actor string) (exam.Session, error) {
	to, err := to.Tidy()
	if err != nil {
		return exam.Session{}, err
	}
	c.deciding.Lock()
	defer c.deciding.Unlock()
	s, err := c.Archive.Undecided(ctx, id)
	if running := c.Recorder.Status().Session; running != nil && running.ID == id {
		s = *running // which is ahead of the database while the disk fails
	}
	if isSame := s.CandidateID == to.CandidateID && s.Serial == to.Serial; isSame {
		to.Name = cmp.Or(to.Name, s.Name)
	}
	if err != nil || to == s.Candidate {
		return s, err
	}
	// They may be driving another car just now: two exams that were swapped are put right one after the other.
	if c.Link != nil {
		_ = c.Link.Admit(ctx, to, false)
	}
	attempt, err := c.Archive.AttemptAfterMove(ctx, s, to)
	if err != nil {
		return s, err
	}
	wasRunning, err := c.Recorder.Move(ctx, id, to, attempt, actor)
	switch {
	case err != nil:
		return s, err
	case wasRunning:
		return c.told(c.Session(ctx, id))
	}
	if err := c.Recorder.Stop(ctx, id, nil, actor); err != nil { // it has ended, and this waits until that is on disk
		return s, err
	}
	defer c.renumberRunning(ctx, s.AsAttempt())
	return c.told(c.Archive.Move(ctx, id, to, actor, c.Now()))
}

// NoteElsewhere takes what the centre tells of attempts in other cars. It fails if they cannot be stored.
func (c *Car) NoteElsewhere(ctx context.Context, attempts []exam.Attempt) error {
	if err := c.Archive.DB.NoteElsewhere(ctx, attempts); err != nil {
		return err
	}
	for _, a := range attempts {
		if a.State == exam.Void {
			c.deciding.Lock()
			c.renumberRunning(ctx, a)
			c.deciding.Unlock()
		}
	}
	return nil
}

// renumberRunning gives back the attempt that an earlier exam no longer uses, if its candidate has been started again meanwhile.
func (c *Car) renumberRunning(ctx context.Context, earlier exam.Attempt) {
	running := c.Recorder.Status().Session
	if running == nil || running.CandidateID != earlier.CandidateID || running.Serial != earlier.Serial {
		return
	}
	if attempt, err := c.Archive.DB.AttemptFor(ctx, *running); err == nil && attempt < running.Attempt {
		_, _ = c.Recorder.Move(ctx, running.ID, running.Candidate, attempt, "") // it waits out a failing disk
	}
}

// marksToKeep returns those of a cancelled exam, if its candidate takes up the same drive again.
func (c *Car) marksToKeep(ctx context.Context, cancelled *recorder.CancelledDrive, o recorder.Opening) []exam.Mark {
	if cancelled == nil || cancelled.CandidateID != o.Candidate.CandidateID {
		return nil
	}
	marks, err := c.Archive.DB.Marks(ctx, cancelled.Session)
	if err != nil { // the drive matters more, and damage has its own alarm
		c.Archive.Logger.Error("the marks of a cancelled exam cannot be read", "session", cancelled.Session, "error", err)
	}
	return slices.DeleteFunc(marks, func(m exam.Mark) bool { return m.At.Before(o.Since) })
}
