package uplink

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"slices"
	"time"

	"github.com/google/uuid"
	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"examtrack/exam"
	"examtrack/internal/car"
	"examtrack/internal/clock"
	"examtrack/internal/fleet"
	"examtrack/internal/fleet/parcel"
	"examtrack/storage"
)

// outbox chooses what to send next, and notes the centre's answers. What waits is
// in the database. Only wakeUp may be called from another goroutine.
type outbox struct {
	join      fleet.Join
	car       *car.Car
	db        *storage.DB
	logger    *slog.Logger
	clock     clock.Clock
	intervals Intervals
	wake      chan struct{}

	conn  *nats.Conn
	queue jetstream.JetStream

	status        car.CentreStatus
	rosterVersion string
	centreRun     string
	unpackable    map[uuid.UUID]time.Duration // the uptime at which packing last failed
}

func newOutbox(l *Link) *outbox {
	return &outbox{
		join: l.join, car: l.car, db: l.car.Archive.DB, logger: l.logger, clock: l.clock, intervals: l.intervals,
		wake: make(chan struct{}, 1), unpackable: map[uuid.UUID]time.Duration{},
	}
}

// wakeUp ends an idle wait, because there may be something new to send.
func (o *outbox) wakeUp() {
	select {
	case o.wake <- struct{}{}:
	default:
	}
}

// run sends over one connection until ctx ends.
func (o *outbox) run(ctx context.Context, conn *nats.Conn) error {
	queue, err := jetstream.New(conn)
	if err != nil {
		return err
	}
	o.conn, o.queue = conn, queue
	o.noteJoin(ctx)
	for ctx.Err() == nil {
		busy := o.turn(ctx)
		if !busy {
			o.idle(ctx)
		}
	}
	return nil
}

// noteJoin tells the database which centre the outbox is for. It waits while the disk fails; the beats tell the centre of that.
func (o *outbox) noteJoin(ctx context.Context) {
	for {
		version, err := o.db.Join(ctx, o.join.Secret.OutboxID())
		if err == nil {
			o.rosterVersion = version
			return
		}
		if !clock.Wait(ctx, o.intervals.Retry) {
			return
		}
	}
}

func (o *outbox) idle(ctx context.Context) {
	select {
	case <-ctx.Done():
	case <-o.wake:
	case <-time.After(o.intervals.Idle):
	}
}

// turn asks for news, and sends one parcel if there is one.
func (o *outbox) turn(ctx context.Context) (sent bool) {
	news, err := o.poll(ctx, "")
	if err != nil || !news.KeyAccepted {
		return false
	}
	sent, err = o.sendNext(ctx, news.Run)
	if err != nil && !errors.Is(err, errResend) && ctx.Err() == nil {
		o.logger.Warn("an exam is not yet delivered", "error", err)
	}
	return sent && err == nil
}

// sendNext sends the oldest session that waits, or else the oldest removal. It reports whether it found either.
func (o *outbox) sendNext(ctx context.Context, centreRun string) (found bool, err error) {
	// A centre that has restarted may have been mended or upgraded.
	if centreRun != o.centreRun {
		if err := o.db.RetryRefused(ctx); err != nil {
			return false, err
		}
		o.centreRun = centreRun
	}
	waiting, err := o.db.Outbox(ctx, len(o.unpackable)+1)
	if err != nil {
		return false, err
	}
	if at := slices.IndexFunc(waiting, o.isDue); at >= 0 {
		return true, o.sendSession(ctx, waiting[at])
	}
	removals, err := o.db.UnsentRemovals(ctx)
	if err != nil || len(removals) == 0 {
		return false, err
	}
	return true, o.sendRemoval(ctx, removals[0])
}

func (o *outbox) isDue(session storage.Outgoing) bool {
	failedAt, failed := o.unpackable[session.ID]
	return !failed || o.clock.Uptime()-failedAt > o.intervals.Repack
}

func (o *outbox) sendSession(ctx context.Context, session storage.Outgoing) error {
	_, _ = o.car.Archive.Settle(ctx, session.ID) // a session whose file cannot be written is sent all the same
	packed, err := parcel.OfSession(ctx, o.db, session.ID, !session.Known)
	if err != nil {
		o.unpackable[session.ID] = o.clock.Uptime()
		return fmt.Errorf("session %s: %w", session.ID, err)
	}
	delete(o.unpackable, session.ID)

	receipt, err := o.deliver(ctx, packed)
	switch {
	case err != nil:
		return err
	case receipt.NeedsTrack && session.Known:
		session.Known = false
		return o.sendSession(ctx, session)
	case receipt.Problem != "":
		o.logger.Error("the centre refused an exam", "session", session.ID, "problem", receipt.Problem)
	}
	return o.db.MarkSent(ctx, session, receipt.Accepted())
}

func (o *outbox) sendRemoval(ctx context.Context, removal exam.Seal) error {
	packed, err := parcel.OfRemoval(removal)
	if err != nil {
		return err
	}
	if _, err := o.deliver(ctx, packed); err != nil {
		return err
	}
	return o.db.MarkRemovalSent(ctx, removal.Link)
}
