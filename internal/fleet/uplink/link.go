// Package uplink is a car's end of the fleet protocol: it reports the status, obeys the centre's
// commands, delivers finished exams, and fetches back those that a restore has lost. It
// reads only what the recorder has stored, so the centre can never delay recording.
//
// Five goroutines share a connection: one beats, one polls, one keeps the roster, one the
// drawings, and the courier carries exams. They meet only in the [view].
package uplink

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"log/slog"
	"sync"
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

	conn    atomic.Pointer[nats.Conn] // the newest
	changes changes
	view    *view
	poller  poller
	beats   int64
	roster  download
	drawing download
	courier *courier

	commands struct {
		sync.Mutex
		fleet.Seen
	}
}

// New joins a car to a centre. From then on retention spares what the centre does not have.
func New(c *car.Car, config Config) *Link {
	l := &Link{
		join: config.Join, car: c, logger: c.Archive.Logger, run: rand.Text(), view: newView(c),
		clock: cmp.Or(config.Clock, clock.System()), intervals: cmp.Or(config.Intervals, DefaultIntervals),
	}
	l.began = l.clock.Uptime()
	l.courier = newCourier(l)
	l.changes.wake = make(chan struct{}, 1)
	c.Link, c.Archive.SafeToRemove = l, l.view.inStep
	c.Archive.RecallCentreRules()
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
	defer l.view.lose(errors.New("there is no connection"))
	conn, err := l.dialUntil(ctx, giveUp)
	if conn == nil {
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
	l.conn.Store(conn)
	var tasks sync.WaitGroup
	defer tasks.Wait()
	tasks.Go(func() { l.beat(ctx, conn) })
	tasks.Go(func() { l.keepPolling(ctx, conn) })
	if l.noteJoin(ctx) {
		tasks.Go(func() { l.keepRoster(ctx, l.newLine(conn)) })
		tasks.Go(func() { l.keepDrawings(ctx, l.newLine(conn)) })
		tasks.Go(func() { l.courier.run(ctx, l.newLine(conn)) })
	}
	return nil
}

// noteJoin tells the database which centre the outbox is for. It waits while the disk fails, and reports false if ctx ends first.
func (l *Link) noteJoin(ctx context.Context) bool {
	for {
		version, err := l.car.Archive.DB.Join(ctx, l.join.Secret.OutboxID())
		l.report(ctx, joining, err)
		if err == nil {
			l.view.setRoster(version)
			return true
		}
		if !clock.Wait(ctx, l.intervals.Retry) {
			return false
		}
	}
}

// report logs a task's failure and shows it on both sides, or with no error ends that. An outage is no failure.
func (l *Link) report(ctx context.Context, task task, err error) {
	if ctx.Err() != nil || errors.Is(err, errOutage) {
		return
	}
	if err != nil {
		l.logger.Warn(string(task), "error", err)
	}
	l.view.setFailure(task, err)
}

// dialUntil returns no connection if ctx ends first: a handshake may take longer than the process has to exit.
func (l *Link) dialUntil(ctx context.Context, giveUp func()) (*nats.Conn, error) {
	var conn *nats.Conn
	var err error
	dialled := make(chan struct{})
	go func() {
		defer close(dialled)
		conn, err = l.dial(giveUp)
	}()
	select {
	case <-dialled:
		return conn, err
	case <-ctx.Done():
		go func() {
			<-dialled
			conn.Close() // which is safe on none
		}()
		return nil, nil
	}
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
		l.view.noteDialError(err)
		offersNone := errors.Is(err, nats.ErrSecureConnWanted) && fleet.OnLoopback(l.join.URL)
		wantsTLS := errors.Is(err, nats.ErrTLS) && withoutTLS
		if offersNone || wantsTLS {
			l.withoutTLS.Store(!withoutTLS)
			giveUp()
		}
	}
	return fleet.Dial(l.join.URL, pinned, failed,
		nats.UserInfo(fleet.UserOf(l.join.Vehicle), l.join.Secret.Password()),
		// A ping waits behind the pieces that are on their way, so a dead link is noticed only after 12 s.
		nats.Timeout(fleet.Handshake), nats.MaxPingsOutstanding(5),
		nats.CustomInboxPrefix(fleet.Down(l.join.Vehicle, fleet.Replies)))
}

func (l *Link) uptime() fleet.Uptime {
	return fleet.Uptime{Run: l.run, Elapsed: l.clock.Uptime() - l.began}
}

func (l *Link) stamp(count int64) fleet.Stamp {
	return fleet.Stamp{Protocol: fleet.Protocol, Centre: l.view.centreRun(), Run: l.run, Count: count}
}

// beat slows down as the round trip grows: four beats a second would take half of 64 kbit/s.
func (l *Link) beat(ctx context.Context, conn *nats.Conn) {
	subject := fleet.Up(l.join.Vehicle, fleet.Beats)
	for roundTrip := time.Duration(0); ; {
		select {
		case <-ctx.Done():
			return
		case <-l.changes.wake:
		case <-time.After(min(max(2*roundTrip, l.intervals.Beat), 4*l.intervals.Beat)):
		}
		l.beats++
		roundTrip, _ = l.view.roundTrips()
		beat := fleet.Beat{Stamp: l.stamp(l.beats), RoundTrip: roundTrip, Uptime: l.uptime(), Changed: l.changes.forBeat(), Status: l.car.Status()}
		beat.Status.Receiver.Sky = nil // it is large, and the centre does not show it
		if data, err := l.join.Secret.Wrap(subject, beat); err == nil {
			_ = conn.Publish(subject, data) // the next beat makes up for it
		}
	}
}
