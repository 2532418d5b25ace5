package centre

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/google/uuid"
	"github.com/nats-io/nats.go"

	"examtrack/exam"
	"examtrack/internal/clock"
	"examtrack/internal/fleet"
	"examtrack/recorder"
)

// The commands below fail with exam.Unavailable if the car is offline or does not
// answer, and otherwise with whatever error the car gives.

// lookEvery is the pause between two looks while a command waits for something.
const lookEvery = 20 * time.Millisecond

// Now returns the centre's time.
func (c *Centre) Now() time.Time { return c.clock.Now() }

// Start has a car begin a session now. See [Centre.StartWith].
func (c *Centre) Start(ctx context.Context, candidate exam.Candidate, vehicle, actor string) (s exam.Session, created bool, err error) {
	return c.StartWith(ctx, recorder.Opening{Candidate: candidate, Vehicle: vehicle, Actor: actor})
}

// StartWith has a car begin a session. It fails with exam.Conflict if the candidate is driving another.
func (c *Centre) StartWith(ctx context.Context, o recorder.Opening) (s exam.Session, created bool, err error) {
	if o.Candidate, err = o.Candidate.Tidy(); err != nil {
		return s, false, err
	}
	if o.Vehicle, err = exam.TidyVehicle(o.Vehicle); err != nil {
		return s, false, err
	}
	admitted := c.admit(ctx, o.Vehicle, o.Candidate, true)
	if admitted.Refusal != nil {
		return s, false, admitted.Refusal
	}
	outcome, err := c.command(ctx, o.Vehicle, fleet.Command{Start: &o.Candidate, Actor: o.Actor, Since: o.Since, Elsewhere: admitted.Elsewhere})
	known, _ := errors.AsType[*exam.Error](err)
	if mayHaveStarted := outcome.Created || known != nil && known.Reason == "no_answer"; !mayHaveStarted {
		c.cars.unreserve(o.Vehicle, o.Candidate.CandidateID)
	}
	return outcome.Session, outcome.Created, err
}

// Stop has the session's car end it.
func (c *Centre) Stop(ctx context.Context, id uuid.UUID, score *int, actor string) (exam.Session, error) {
	return c.change(ctx, fleet.Command{Session: id, Stop: true, Score: score, Actor: actor})
}

// Revise has the session's car score or void it, because only that car can seal
// the change. The centre revises only what it has imported itself.
func (c *Centre) Revise(ctx context.Context, id uuid.UUID, r exam.Revision) (exam.Session, error) {
	if s, err := c.Session(ctx, id); err == nil {
		if err := c.archive.Rules().Check(s, r); err != nil { // a car of the first release does not know the rules
			return s, err
		}
	}
	return c.decide(ctx, fleet.Command{Session: id, Revise: &r}, func() (exam.Session, error) {
		r.At = c.Now()
		return c.archive.Revise(ctx, id, r)
	})
}

// Cancel has the session's car end and void it, unless it has a score.
func (c *Centre) Cancel(ctx context.Context, id uuid.UUID, reason, actor string) (exam.Session, error) {
	void := exam.Revision{Reason: reason, Actor: actor, At: c.Now()}
	if err := void.Check(exam.Session{State: exam.Stopped}); err != nil {
		return exam.Session{}, err
	}
	if s, _ := c.Session(ctx, id); s.Score != nil { // which needs no car to say
		return s, s.CheckUndecided()
	}
	return c.decide(ctx, fleet.Command{Session: id, Cancel: reason, Actor: actor}, func() (exam.Session, error) { return c.archive.Revise(ctx, id, void) })
}

// Move has the session's car give it to another candidate, unless it has a score.
func (c *Centre) Move(ctx context.Context, id uuid.UUID, to exam.Candidate, actor string) (exam.Session, error) {
	to, tidyErr := to.Tidy()
	s, sessionErr := c.Session(ctx, id)
	if err := cmp.Or(tidyErr, sessionErr, s.CheckUndecided()); err != nil {
		return s, err
	}
	cmd := fleet.Command{Session: id, Move: &to, Actor: actor, Elsewhere: c.admit(ctx, s.Vehicle, to, false).Elsewhere}
	return c.decide(ctx, cmd, func() (exam.Session, error) { return c.archive.Move(ctx, id, to, actor, c.Now()) })
}

// decide sends a command to the session's car, or calls here for a session that the centre has imported itself.
func (c *Centre) decide(ctx context.Context, cmd fleet.Command, here func() (exam.Session, error)) (exam.Session, error) {
	if s, err := c.archive.DB.Session(ctx, cmd.Session); err == nil {
		own, ownErr := c.archive.Owns(ctx, s)
		revisions, revisionsErr := c.archive.DB.Revisions(ctx, s.ID)
		if err := cmp.Or(ownErr, revisionsErr); err != nil {
			return s, err
		}
		if own {
			return here()
		}
		cmd.Decisions = len(revisions)
	}
	return c.change(ctx, cmd)
}

// Mark has the session's car note a mark.
func (c *Centre) Mark(ctx context.Context, id uuid.UUID, m exam.Mark) (exam.Mark, error) {
	s, err := c.Session(ctx, id)
	if err != nil {
		return m, err
	}
	outcome, err := c.command(ctx, s.Vehicle, fleet.Command{Session: id, Mark: &m})
	return outcome.Mark, err
}

// SeeAlarms tells a car that an admin has seen its alarms up to and including that ID.
func (c *Centre) SeeAlarms(ctx context.Context, vehicle string, through int64, actor string) error {
	_, err := c.command(ctx, vehicle, fleet.Command{Seen: through, Actor: actor})
	return err
}

// Session returns a session that has arrived, or else what its car last said of it.
func (c *Centre) Session(ctx context.Context, id uuid.UUID) (exam.Session, error) {
	s, err := c.archive.DB.Session(ctx, id)
	if exam.CodeOf(err) == exam.NotFound {
		if told, ok := c.cars.session(id); ok {
			return told, nil
		}
	}
	return s, err
}

// change sends a command that changes a session which exists.
func (c *Centre) change(ctx context.Context, cmd fleet.Command) (exam.Session, error) {
	s, err := c.Session(ctx, cmd.Session)
	if err != nil {
		return s, err
	}
	outcome, err := c.command(ctx, s.Vehicle, cmd)
	switch {
	case exam.CodeOf(err) == exam.NotFound:
		return s, exam.Errorf(exam.Conflict, "gone_from_car", "vehicle %s no longer has this exam, and only its car can seal a change", s.Vehicle)
	case err != nil:
		return s, err
	}
	if outcome.Session.State != exam.Recording {
		c.awaitArrival(ctx, s.ID, outcome.Session)
	}
	return outcome.Session, nil
}

// awaitArrival gives a change a moment to reach the centre's own records. It is
// done either way, but a caller usually reads it back at once.
func (c *Centre) awaitArrival(ctx context.Context, id uuid.UUID, changed exam.Session) {
	waiting, cancel := context.WithTimeout(ctx, c.intervals.Arrival)
	defer cancel()
	for clock.Wait(waiting, lookEvery) {
		here, err := c.archive.DB.Session(ctx, id)
		if err == nil && here.State == changed.State && here.FileName == changed.FileName && here.Candidate == changed.Candidate {
			_, _ = c.archive.Settle(ctx, id) // waits for its files
			return
		}
	}
}

func (c *Centre) command(ctx context.Context, number string, cmd fleet.Command) (outcome fleet.Outcome, err error) {
	car, deadline, forLink, err := c.awaitCommandable(ctx, number)
	if err != nil {
		return outcome, err
	}
	if cmd.NeedsProtocol2() && c.cars.isFirstRelease(car) {
		return outcome, exam.Errorf(exam.Conflict, "car_outdated", "vehicle %s runs an older release, which cannot do that; nothing was done", number)
	}
	cmd.Deadline = deadline

	ctx, cancel := context.WithTimeout(ctx, c.intervals.Answer+2*forLink)
	defer cancel()
	err = car.secret.Request(ctx, c.conn, fleet.Down(number, fleet.Commands), cmd, &outcome)
	switch {
	case errors.Is(err, nats.ErrNoResponders):
		return outcome, errOffline(number)
	case err != nil:
		return outcome, exam.Errorf(exam.Unavailable, "no_answer",
			"vehicle %s went offline and did not answer; it will not carry the command out later, but may have done so at once", number)
	case outcome.Error != nil:
		return outcome, outcome.Error
	}
	if outcome.Session.ID != uuid.Nil { // the outcome of a mark holds none
		c.cars.hearOf(car, outcome.Session)
		c.noteTold(ctx)
	}
	return outcome, nil
}

// awaitCommandable gives a car that has only just been heard a moment to show its key.
func (c *Centre) awaitCommandable(ctx context.Context, number string) (car *peer, deadline fleet.Uptime, forLink time.Duration, err error) {
	waiting, cancel := context.WithTimeout(ctx, c.intervals.Arrival)
	defer cancel()
	for {
		car, deadline, forLink, err = c.cars.commandable(number)
		if !errors.Is(err, errUnpolled) {
			return car, deadline, forLink, err
		}
		if !clock.Wait(waiting, lookEvery) {
			return nil, deadline, 0, errOffline(number)
		}
	}
}

func errOffline(number string) error {
	return exam.Errorf(exam.Unavailable, "offline", "vehicle %s is offline; nothing was done", number)
}
