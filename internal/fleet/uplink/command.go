package uplink

import (
	"cmp"
	"context"
	"errors"

	"github.com/nats-io/nats.go"

	"examtrack/exam"
	"examtrack/internal/clock"
	"examtrack/internal/fleet"
	"examtrack/recorder"
)

// obey carries out a command from the centre, and answers it.
func (l *Link) obey(ctx context.Context, msg *nats.Msg) {
	var cmd fleet.Command
	if err := l.join.Secret.Unwrap(msg.Subject, msg.Data, &cmd); err != nil {
		l.logger.Warn("a command that is not from the centre is ignored")
		return
	}
	if !l.isFresh(msg.Data) {
		l.logger.Warn("a command that has come before is ignored")
		return
	}
	outcome, err := l.carryOut(clock.WithDeadline(ctx, func() error { return l.checkDeadline(cmd) }), cmd)
	if err != nil {
		outcome.Error = l.explain(err)
	}
	if err := l.join.Secret.Respond(msg, outcome); err != nil {
		l.logger.Warn("the centre did not get a command's answer", "error", err)
	}
	l.courier.wakeUp()
}

func (l *Link) isFresh(message []byte) bool {
	l.commands.Lock()
	defer l.commands.Unlock()
	return l.commands.Add(message)
}

// checkDeadline runs when the command comes, and again where it takes effect.
func (l *Link) checkDeadline(cmd fleet.Command) error {
	if !cmd.Deadline.Passed(l.uptime()) {
		return nil
	}
	l.logger.Warn("a command from the centre came too late, and is not carried out")
	return exam.Errorf(exam.Unavailable, "late", "the command reached vehicle %s too late, and was not carried out", l.join.Vehicle)
}

func (l *Link) carryOut(ctx context.Context, cmd fleet.Command) (o fleet.Outcome, err error) {
	if err := clock.Overdue(ctx); err != nil {
		return o, err
	}
	ctx = context.WithValue(ctx, answeredKey{}, fleet.Admitted{Elsewhere: cmd.Elsewhere})
	if err := l.checkCaughtUp(ctx, cmd); err != nil {
		return o, err
	}
	switch {
	case cmd.Start != nil:
		o.Session, o.Created, err = l.car.StartWith(ctx, recorder.Opening{Candidate: *cmd.Start, Actor: cmd.Actor, Since: cmd.Since})
	case cmd.Cancel != "":
		o.Session, err = l.car.Cancel(ctx, cmd.Session, cmd.Cancel, cmd.Actor)
	case cmd.Move != nil:
		o.Session, err = l.car.Move(ctx, cmd.Session, *cmd.Move, cmd.Actor)
	case cmd.Stop:
		o.Session, err = l.car.Stop(ctx, cmd.Session, cmd.Score, cmd.Actor)
	case cmd.Revise != nil:
		o.Session, err = l.car.Revise(ctx, cmd.Session, *cmd.Revise)
	case cmd.Mark != nil:
		o.Mark, err = l.car.Mark(ctx, cmd.Session, *cmd.Mark)
	case cmd.Seen > 0:
		err = l.car.Archive.SeeAlarms(ctx, cmd.Seen, exam.AuditEntry{At: l.car.Now(), Actor: cmd.Actor})
	default:
		err = exam.Errorf(exam.Unavailable, "car_failed", "vehicle %s does not know this command; upgrade it", l.join.Vehicle)
	}
	return o, err
}

// checkCaughtUp refuses to change an exam while a restore has left the car without an earlier decision on it.
func (l *Link) checkCaughtUp(ctx context.Context, cmd fleet.Command) error {
	if cmd.Revise == nil && cmd.Cancel == "" && cmd.Move == nil {
		return nil
	}
	_, sessionErr := l.car.Session(ctx, cmd.Session)
	revisions, revisionsErr := l.car.Archive.DB.Revisions(ctx, cmd.Session)
	if err := cmp.Or(sessionErr, revisionsErr); err != nil || len(revisions) >= cmd.Decisions {
		return err
	}
	return exam.Errorf(exam.Unavailable, "car_behind", "vehicle %s is still getting this exam's decisions back from the centre; try again in a moment", l.join.Vehicle)
}

// explain returns what the centre may show of an error. Any but an [exam.Error] may hold an ID number, and stays in the car's log.
func (l *Link) explain(err error) *exam.Error {
	if known, ok := errors.AsType[*exam.Error](err); ok {
		return known
	}
	l.logger.Error("a command from the centre failed", "error", err)
	return exam.Errorf(exam.Unavailable, "car_failed", "the command failed in vehicle %s; its log has the cause", l.join.Vehicle)
}
