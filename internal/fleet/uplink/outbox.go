package fleet

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"examtrack/internal/parcel"
	"examtrack/internal/pause"
	"examtrack/internal/seal"
	"examtrack/storage"
)

const (
	idlePoll   = time.Second
	publishFor = 4 * time.Second
	// resendAfter is for chunks that the queue has lost, which only its own crash can cause.
	resendAfter = time.Minute
	// repackAfter is how long a session that cannot be packed stands aside for the others.
	repackAfter = 10 * time.Second
)

var errResend = errors.New("the parcel must be sent again")

// turn sends one parcel, or else asks for news and waits a moment.
func (l *Link) turn(ctx context.Context) {
	n, err := l.poll(ctx, "")
	sent := false
	if err == nil && n.KeyAccepted {
		if sent, err = l.sendNext(ctx, n.Run); err != nil && !errors.Is(err, errResend) && ctx.Err() == nil {
			l.logger.Warn("an exam is not yet delivered", "error", err)
		}
	}
	if !sent {
		select {
		case <-ctx.Done():
		case <-l.wake:
		case <-time.After(idlePoll):
		}
	}
}

// poll also takes the roster, and brings the car's status up to date.
func (l *Link) poll(ctx context.Context, awaited string) (n news, err error) {
	db := l.car.Archive.DB
	asking, cancel := context.WithTimeout(ctx, longestPoll+2*time.Second)
	defer cancel()
	err = l.join.Secret.request(asking, l.conn, up(l.join.Vehicle, kindPoll), poll{l.car.Archive.Key.Signer(), l.rosterVersion, awaited}, &n)
	if l.status.Connected, l.status.Error = err == nil, ""; err == nil {
		l.status.KeyPending = !n.KeyAccepted
	} else {
		l.status.Error = fmt.Sprint("the centre does not answer: ", cmp.Or(l.conn.LastError(), err))
	}
	if waiting, refused, err := db.Backlog(ctx); err == nil {
		l.status.Backlog, l.status.Refused = waiting, refused
	}
	l.car.SetCentre(l.status)

	// A centre that has never had a roster leaves the car's own alone.
	if err == nil && n.RosterVersion != l.rosterVersion && db.TakeRoster(ctx, n.RosterVersion, n.Roster) == nil {
		l.rosterVersion = n.RosterVersion
	}
	return n, err
}

func (l *Link) sendNext(ctx context.Context, run string) (sent bool, err error) {
	db := l.car.Archive.DB
	// A centre that has restarted may have been mended or upgraded.
	if run != l.centreRun {
		if err := db.RetryRefused(ctx); err != nil {
			return false, err
		}
		l.centreRun = run
	}
	waiting, err := db.Outbox(ctx, len(l.unpackable)+1)
	if err != nil {
		return false, err
	}
	if at := slices.IndexFunc(waiting, func(o storage.Outgoing) bool { return time.Since(l.unpackable[o.ID.String()]) > repackAfter }); at >= 0 {
		err := l.sendSession(ctx, run, waiting[at])
		return err == nil, err
	}

	removals, err := db.UnsentRemovals(ctx)
	if err != nil || len(removals) == 0 {
		return false, err
	}
	packed, err := parcel.OfRemoval(removals[0])
	if err == nil {
		_, err = l.deliver(ctx, run, packed)
	}
	if err == nil {
		err = db.MarkRemovalSent(ctx, removals[0].Link)
	}
	return err == nil, err
}

func (l *Link) sendSession(ctx context.Context, run string, o storage.Outgoing) error {
	_, _ = l.car.Archive.Settle(ctx, o.ID) // a session whose file cannot be written is sent all the same
	packed, err := parcel.OfSession(ctx, l.car.Archive.DB, o.ID, !o.Known)
	if err != nil {
		l.unpackable[o.ID.String()] = time.Now()
		return fmt.Errorf("session %s: %w", o.ID, err)
	}
	delete(l.unpackable, o.ID.String())
	r, err := l.deliver(ctx, run, packed)
	switch {
	case err != nil:
		return err
	case r.NeedsTrack && o.Known:
		o.Known = false
		return l.sendSession(ctx, run, o)
	case r.Problem != "":
		l.logger.Error("the centre refused an exam", "session", o.ID, "problem", r.Problem)
	}
	return l.car.Archive.DB.MarkSent(ctx, o, *r == receipt{})
}

// deliver queues a parcel, going on where it was after each outage, and waits for the centre's receipt.
func (l *Link) deliver(ctx context.Context, run string, packed []byte) (*receipt, error) {
	c := chunk{Parcel: seal.Hash(packed), Count: (len(packed) + chunkSize - 1) / chunkSize}
	if c.Count > maxChunks {
		return &receipt{Problem: fmt.Sprintf("it packs to over %d MB", maxChunks*chunkSize>>20)}, nil
	}
	for queuedAt := time.Now(); ctx.Err() == nil; {
		awaited := c.Parcel
		if c.Index < c.Count {
			c.Data = packed[c.Index*chunkSize : min((c.Index+1)*chunkSize, len(packed))]
			if l.publish(ctx, c) == nil {
				c.Index, queuedAt = c.Index+1, time.Now()
				continue
			}
			awaited = ""
			pause.For(ctx, idlePoll/2)
		}
		switch n, err := l.poll(ctx, awaited); {
		case err != nil:
			pause.For(ctx, idlePoll/2)
		case n.Receipt != nil:
			return n.Receipt, nil
		case n.Run != run, !n.KeyAccepted, awaited != "" && time.Since(queuedAt) > resendAfter:
			return nil, errResend
		}
	}
	return nil, ctx.Err()
}

func (l *Link) publish(ctx context.Context, c chunk) error {
	subject := up(l.join.Vehicle, kindChunk)
	data, err := l.join.Secret.wrap(subject, c)
	if err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(ctx, publishFor)
	defer cancel()
	_, err = l.js.Publish(ctx, subject, data)
	return err
}
