package uplink

import (
	"context"
	"errors"

	"github.com/nats-io/nats.go"

	"examtrack/exam"
	"examtrack/internal/fleet"
)

// obey carries out a command from the centre, and answers it.
func (l *Link) obey(ctx context.Context, msg *nats.Msg) {
	var cmd fleet.Command
	if err := l.join.Secret.Unwrap(msg.Subject, msg.Data, &cmd); err != nil {
		l.logger.Warn("a command that is not from the centre is ignored")
		return
	}
	outcome, err := l.carryOut(ctx, cmd)
	if err != nil {
		outcome.Error = l.explain(err)
	}
	if err := l.join.Secret.Respond(msg, outcome); err != nil {
		l.logger.Warn("the centre did not get a command's answer", "error", err)
	}
	l.outbox.wakeUp()
}

func (l *Link) carryOut(ctx context.Context, cmd fleet.Command) (o fleet.Outcome, err error) {
	switch {
	case cmd.Deadline.Passed(l.uptime()):
		l.logger.Warn("a command from the centre came too late, and is not carried out")
		err = exam.Errorf(exam.Unavailable, "late", "the command reached vehicle %s too late, and was not carried out", l.join.Vehicle)
	case cmd.Start != nil:
		o.Session, o.Created, err = l.car.Start(ctx, *cmd.Start, "", cmd.Actor)
	case cmd.Stop:
		o.Session, err = l.car.Stop(ctx, cmd.Session, cmd.Score, cmd.Actor)
	case cmd.Revise != nil:
		o.Session, err = l.car.Revise(ctx, cmd.Session, *cmd.Revise)
	case cmd.Mark != nil:
		o.Mark, err = l.car.Mark(ctx, cmd.Session, *cmd.Mark)
	default:
		err = exam.Errorf(exam.Unavailable, "car_failed", "vehicle %s does not know this command; upgrade it", l.join.Vehicle)
	}
	return o, err
}

// explain returns what the centre may show of an error. Any but an [exam.Error] may hold an ID number, and stays in the car's log.
func (l *Link) explain(err error) *exam.Error {
	if known, ok := errors.AsType[*exam.Error](err); ok {
		return known
	}
	l.logger.Error("a command from the centre failed", "error", err)
	return exam.Errorf(exam.Unavailable, "car_failed", "the command failed in vehicle %s; its log has the cause", l.join.Vehicle)
}
