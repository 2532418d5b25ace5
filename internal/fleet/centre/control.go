package fleet

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/google/uuid"
	"github.com/nats-io/nats.go"

	"examtrack/exam"
	"examtrack/internal/pause"
)

const (
	// answerTime outlasts a command's life and the car's patience with its disk,
	// so nothing is carried out after the centre has given up.
	answerTime = 8 * time.Second
	// arrivalTime is how long a command waits for its effect to reach the centre's own records.
	arrivalTime  = 2 * time.Second
	keptSessions = 8
)

// Now returns the centre's time.
func (c *Centre) Now() time.Time { return time.Now().UTC() }

// Start has a car begin a session.
func (c *Centre) Start(ctx context.Context, candidate exam.Candidate, vehicle, actor string) (s exam.Session, created bool, err error) {
	if candidate, err = candidate.Tidy(); err != nil {
		return s, false, err
	}
	if vehicle, err = exam.TidyVehicle(vehicle); err != nil {
		return s, false, err
	}
	o, err := c.command(ctx, vehicle, command{Start: &candidate, Actor: actor})
	return o.Session, o.Created, err
}

// Stop has the session's car end it.
func (c *Centre) Stop(ctx context.Context, id uuid.UUID, score *int, actor string) (exam.Session, error) {
	return c.change(ctx, command{Session: id, Stop: true, Score: score, Actor: actor})
}

// Revise has the session's car score or void it, because only that car can seal
// the change. The centre revises only what it has imported itself.
func (c *Centre) Revise(ctx context.Context, id uuid.UUID, r exam.Revision) (exam.Session, error) {
	if s, err := c.archive.DB.Session(ctx, id); err == nil {
		own, err := c.archive.Owns(ctx, s)
		if err != nil {
			return s, err
		}
		if r.At = c.Now(); own {
			return c.archive.Revise(ctx, id, r)
		}
	}
	return c.change(ctx, command{Session: id, Revise: &r})
}

// Mark has the session's car note a mark.
func (c *Centre) Mark(ctx context.Context, id uuid.UUID, m exam.Mark) (exam.Mark, error) {
	s, err := c.Session(ctx, id)
	if err != nil {
		return m, err
	}
	o, err := c.command(ctx, s.Vehicle, command{Session: id, Mark: &m})
	return o.Mark, err
}

// Session returns a session that has arrived, or else what its car last said of it.
func (c *Centre) Session(ctx context.Context, id uuid.UUID) (exam.Session, error) {
	s, err := c.archive.DB.Session(ctx, id)
	if exam.CodeOf(err) != exam.NotFound {
		return s, err
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	for number, p := range c.cars {
		if at := slices.IndexFunc(p.sessions, func(s exam.Session) bool { return s.ID == id && s.Vehicle == number }); at >= 0 {
			return p.sessions[at], nil
		}
	}
	return s, err
}

func (p *peer) remember(s exam.Session) {
	at := slices.IndexFunc(p.sessions, func(known exam.Session) bool { return known.ID == s.ID })
	switch {
	case at < 0:
		p.sessions = append(p.sessions[max(len(p.sessions)-keptSessions+1, 0):], s)
	case s.State != exam.Recording || p.sessions[at].State == exam.Recording: // a beat can cross the stop's answer
		p.sessions[at] = s
	}
}

func (c *Centre) change(ctx context.Context, cmd command) (exam.Session, error) {
	s, err := c.Session(ctx, cmd.Session)
	if err != nil {
		return s, err
	}
	o, err := c.command(ctx, s.Vehicle, cmd)
	if exam.CodeOf(err) == exam.NotFound {
		return s, exam.Errorf(exam.Conflict, "gone_from_car", "vehicle %s no longer has this exam, and only its car can seal a change", s.Vehicle)
	} else if err != nil {
		return s, err
	}
	// It is done either way, but a caller usually reads it back at once.
	arriving, cancel := context.WithTimeout(ctx, arrivalTime)
	defer cancel()
	for pause.For(arriving, 20*time.Millisecond) {
		if here, err := c.archive.DB.Session(ctx, s.ID); err == nil && here.State == o.Session.State && here.FileName == o.Session.FileName {
			_, _ = c.archive.Settle(ctx, s.ID) // waits for its files
			break
		}
	}
	return o.Session, nil
}

func (c *Centre) command(ctx context.Context, number string, cmd command) (o outcome, err error) {
	var p *peer
	var silence time.Duration
	c.locked(func() {
		if p = c.cars[number]; p != nil {
			// The car's clock is at least this far on, so a slow beat only shortens the command's life.
			silence, cmd.Deadline = time.Since(p.heardAt), p.beat.Uptime
		}
	})
	offline := exam.Errorf(exam.Unavailable, "offline", "vehicle %s is offline; nothing was done", number)
	switch {
	case p == nil:
		return o, exam.FieldErrorf("vehicle", "no_vehicle", "%s is not one of this centre's", number)
	case silence > staleAfter:
		return o, offline
	}
	cmd.Deadline.Elapsed += silence + commandLife

	ctx, cancel := context.WithTimeout(ctx, answerTime)
	defer cancel()
	switch err := p.Secret.request(ctx, c.conn, down(number, kindCommand), cmd, &o); {
	case errors.Is(err, nats.ErrNoResponders):
		return o, offline
	case err != nil:
		return o, exam.Errorf(exam.Unavailable, "no_answer",
			"vehicle %s went offline and did not answer; it will not carry the command out later, but may have done so at once", number)
	case o.Error != nil:
		return o, o.Error
	case cmd.Mark == nil:
		c.locked(func() { p.remember(o.Session) })
	}
	return o, nil
}
