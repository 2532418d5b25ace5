package uplink

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"examtrack/internal/archive/seal"
	"examtrack/internal/clock"
	"examtrack/internal/fleet"
)

var errResend = errors.New("the parcel must be sent again")

// deliver queues a parcel and returns the centre's receipt. After an outage it goes
// on where it was. It fails with errResend if the centre cannot have all the chunks.
func (o *outbox) deliver(ctx context.Context, packed []byte) (fleet.Receipt, error) {
	pieces := slices.Collect(slices.Chunk(packed, fleet.ChunkSize))
	if len(pieces) > fleet.MaxChunks {
		return fleet.Receipt{Problem: fmt.Sprintf("it packs to over %d MB", fleet.MaxChunks*fleet.ChunkSize>>20)}, nil
	}
	name := seal.Hash(packed)
	for i, piece := range pieces {
		if err := o.enqueue(ctx, fleet.Chunk{Parcel: name, Index: i, Count: len(pieces), Data: piece}); err != nil {
			return fleet.Receipt{}, err
		}
	}
	return o.awaitReceipt(ctx, name)
}

// enqueue tries until the queue has the chunk. It polls between tries, which keeps the status fresh and shows a restart of the centre.
func (o *outbox) enqueue(ctx context.Context, chunk fleet.Chunk) error {
	for {
		if err := o.publish(ctx, chunk); err == nil {
			return nil
		}
		if !clock.Wait(ctx, o.intervals.Retry/2) {
			return ctx.Err()
		}
		if news, err := o.poll(ctx, ""); err == nil && o.mustResend(news) {
			return errResend
		}
	}
}

func (o *outbox) publish(ctx context.Context, chunk fleet.Chunk) error {
	subject := fleet.Up(o.join.Vehicle, fleet.Chunks)
	data, err := o.join.Secret.Wrap(subject, chunk)
	if err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(ctx, o.intervals.Publish)
	defer cancel()
	_, err = o.queue.Publish(ctx, subject, data)
	return err
}

func (o *outbox) awaitReceipt(ctx context.Context, parcel string) (fleet.Receipt, error) {
	queuedAt := o.clock.Uptime()
	for ctx.Err() == nil {
		news, err := o.poll(ctx, parcel)
		switch {
		case err != nil:
			clock.Wait(ctx, o.intervals.Retry/2)
		case news.Receipt != nil:
			return *news.Receipt, nil
		case o.mustResend(news), o.clock.Uptime()-queuedAt > o.intervals.Resend:
			return fleet.Receipt{}, errResend
		}
	}
	return fleet.Receipt{}, ctx.Err()
}

// mustResend reports whether the centre has dropped the chunks that it had, or would refuse the parcel.
func (o *outbox) mustResend(news fleet.News) bool {
	return news.Run != o.centreRun || !news.KeyAccepted
}
