// Package uplink is a car's end of the fleet protocol: it reports the status, obeys
// the centre's commands and delivers finished exams. It only reads what the recorder
// has stored, so the centre can never delay recording.
package uplink

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"log/slog"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"

	"examtrack/internal/car"
	"examtrack/internal/clock"
	"examtrack/internal/fleet"
)

// Link joins one car to its centre.
type Link struct {
	join      fleet.Join
	car       *car.Car
	logger    *slog.Logger
	clock     clock.Clock
	intervals Intervals

	run        string        // tells this run's deadlines from an earlier one's
	began      time.Duration // the clock's uptime when this run began
	withoutTLS atomic.Bool
	outbox     *outbox
}

// New joins a car to a centre. From then on retention spares what the centre does not have.
func New(c *car.Car, config Config) *Link {
	c.Archive.KeepUndelivered = true
	c.SetCentre(car.CentreStatus{})
	l := &Link{
		join: config.Join, car: c, logger: c.Archive.Logger, run: rand.Text(),
		clock: cmp.Or(config.Clock, clock.System()), intervals: cmp.Or(config.Intervals, DefaultIntervals),
	}
	l.began = l.clock.Uptime()
	l.outbox = newOutbox(l)
	return l
}

// Run keeps the link until ctx ends. Nothing that goes wrong with it ends the recorder.
func (l *Link) Run(ctx context.Context) {
	clock.Repeat(ctx, l.intervals.Retry, func() {
		if err := l.runConnection(ctx); err != nil {
			l.logger.Error("no link to the centre", "error", err)
		}
	})
}

func (l *Link) runConnection(ctx context.Context) error {
	ctx, giveUp := context.WithCancel(ctx)
	defer giveUp()
	conn, err := l.dial(giveUp)
	if err != nil {
		return err
	}
	// On a dead link, Close can take longer than the process has to exit.
	defer func() { go conn.Close() }()
	// The client closes the connection after an error that it does not know.
	conn.SetClosedHandler(func(*nats.Conn) { giveUp() })

	_, err = conn.Subscribe(fleet.Down(l.join.Vehicle, fleet.Commands), func(msg *nats.Msg) { l.obey(ctx, msg) })
	if err != nil {
		return err
	}
	go l.beat(ctx, conn)
	return l.outbox.run(ctx, conn)
}

// dial calls giveUp when the next connection must differ from this one in its use
// of TLS. Only a server on loopback may go without, and only while it offers none.
func (l *Link) dial(giveUp func()) (*nats.Conn, error) {
	withoutTLS, pinned := l.withoutTLS.Load(), l.join.Certificate
	if withoutTLS {
		pinned = ""
	}
	failed := func(err error) {
		l.logger.Warn("no link to the centre", "error", err)
		offersNone := errors.Is(err, nats.ErrSecureConnWanted) && fleet.OnLoopback(l.join.URL)
		wantsTLS := errors.Is(err, nats.ErrTLS) && withoutTLS
		if offersNone || wantsTLS {
			l.withoutTLS.Store(!withoutTLS)
			giveUp()
		}
	}
	return fleet.Dial(l.join.URL, pinned, failed,
		nats.UserInfo(fleet.UserOf(l.join.Vehicle), l.join.Secret.Password()),
		nats.CustomInboxPrefix(fleet.Down(l.join.Vehicle, fleet.Replies)))
}

func (l *Link) uptime() fleet.Uptime {
	return fleet.Uptime{Run: l.run, Elapsed: l.clock.Uptime() - l.began}
}

func (l *Link) beat(ctx context.Context, conn *nats.Conn) {
	subject := fleet.Up(l.join.Vehicle, fleet.Beats)
	for clock.Wait(ctx, l.intervals.Beat) {
		beat := fleet.Beat{Uptime: l.uptime(), Status: l.car.Status()}
		beat.Status.Receiver.Sky = nil // it is large, and the centre does not show it
		if data, err := l.join.Secret.Wrap(subject, beat); err == nil {
			_ = conn.Publish(subject, data) // the next beat makes up for it
		}
	}
}
