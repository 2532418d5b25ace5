package fleet

import (
	"context"
	"crypto/rand"
	"errors"
	"log/slog"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"examtrack/exam"
	"examtrack/internal/car"
	"examtrack/internal/pause"
	"examtrack/internal/seal"
)

// Link is a car's end. It only reads what the recorder has stored, so the centre can never delay recording.
type Link struct {
	join   Join
	car    *car.Car
	logger *slog.Logger
	run    string
	began  time.Time
	wake   chan struct{}
	plain  atomic.Bool

	conn *nats.Conn
	js   jetstream.JetStream

	// Only the outbox's goroutine touches these.
	status        car.CentreStatus
	rosterVersion string
	centreRun     string
	unpackable    map[string]time.Time
}

// NewLink joins a car to a centre. From then on retention spares what the centre does not have.
func NewLink(join Join, c *car.Car) *Link {
	c.Archive.KeepUndelivered = true
	c.SetCentre(car.CentreStatus{})
	return &Link{
		join: join, car: c, logger: c.Archive.Logger, run: rand.Text(), began: time.Now(),
		wake: make(chan struct{}, 1), unpackable: map[string]time.Time{},
	}
}

// Run keeps the link until ctx ends. Nothing that goes wrong with it ends the recorder.
func (l *Link) Run(ctx context.Context) {
	for ok := true; ok; ok = pause.For(ctx, time.Second) {
		if err := l.runConnection(ctx); err != nil {
			l.logger.Error("no link to the centre", "error", err)
		}
	}
}

func (l *Link) runConnection(ctx context.Context) (err error) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	number, pinned, plain := l.join.Vehicle, l.join.Certificate, l.plain.Load()
	if plain {
		pinned = ""
	}
	failed := func(err error) {
		l.logger.Warn("no link to the centre", "error", err)
		// Only a server on loopback may go without TLS, and only while it offers none.
		if errors.Is(err, nats.ErrSecureConnWanted) && onLoopback(l.join.URL) || errors.Is(err, nats.ErrTLS) && plain {
			l.plain.Store(!plain)
			cancel()
		}
	}
	l.conn, err = dial(l.join.URL, pinned, failed,
		nats.UserInfo(userOf(number), l.join.Secret.password()), nats.CustomInboxPrefix(down(number, "inbox")))
	if err != nil {
		return err
	}
	l.conn.SetClosedHandler(func(*nats.Conn) { cancel() })  // the client gives up after an error that it does not know
	defer func(conn *nats.Conn) { go conn.Close() }(l.conn) // on a dead link Close can outlast the time to exit
	if l.js, err = jetstream.New(l.conn); err != nil {
		return err
	}
	if _, err := l.conn.Subscribe(down(number, kindCommand), func(msg *nats.Msg) { l.obey(ctx, msg) }); err != nil {
		return err
	}
	go l.beat(ctx, l.conn)
	for ok := true; ok; ok = pause.For(ctx, time.Second) { // while the disk fails, the beats still tell of it
		if l.rosterVersion, err = l.car.Archive.DB.Join(ctx, seal.Hash(l.join.Secret.derive("outbox"))); err == nil {
			break
		}
	}
	for ctx.Err() == nil {
		l.turn(ctx)
	}
	return nil
}

func (l *Link) uptime() uptime { return uptime{l.run, time.Since(l.began)} }

func (l *Link) beat(ctx context.Context, conn *nats.Conn) {
	subject := up(l.join.Vehicle, kindBeat)
	for pause.For(ctx, beatEvery) {
		b := beat{l.uptime(), l.car.Status()}
		b.Status.Receiver.Sky = nil
		if data, err := l.join.Secret.wrap(subject, b); err == nil {
			_ = conn.Publish(subject, data) // the next beat makes up for it
		}
	}
}

func (l *Link) obey(ctx context.Context, msg *nats.Msg) {
	var cmd command
	if err := l.join.Secret.unwrap(msg.Subject, msg.Data, &cmd); err != nil {
		l.logger.Warn("a command that is not from the centre is ignored")
		return
	}
	result, err := l.carryOut(ctx, cmd)
	if result.Error, _ = errors.AsType[*exam.Error](err); err != nil && result.Error == nil {
		l.logger.Error("a command from the centre failed", "error", err)
		result.Error = exam.Errorf(exam.Unavailable, "car_failed", "the command failed in vehicle %s; its log has the cause", l.join.Vehicle)
	}
	if err := l.join.Secret.respond(msg, result); err != nil {
		l.logger.Warn("the centre did not get a command's answer", "error", err)
	}
	select {
	case l.wake <- struct{}{}:
	default:
	}
}

func (l *Link) carryOut(ctx context.Context, cmd command) (o outcome, err error) {
	switch now := l.uptime(); {
	case cmd.Deadline.Run != now.Run || now.Elapsed > cmd.Deadline.Elapsed:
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
