package centre

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"examtrack/internal/clock"
	"examtrack/internal/fleet"
)

// Cars of the first release send their parcels in chunks, through a JetStream queue.

// queueMemory bounds the embedded server's queue. A car that finds it full tries again.
const queueMemory = 16 << 20

// receive hands the queue's parcels to the inbox until ctx ends, and opens the queue again whenever it fails.
func (c *Centre) receive(ctx context.Context) {
	parts := newPartials(c.archive.Data.Transit())
	clock.Repeat(ctx, c.intervals.Retry, func() {
		if err := c.consume(ctx, parts); ctx.Err() == nil {
			c.noteStall(err)
		}
	})
}

func (c *Centre) noteStall(err error) {
	c.logger.Error("exams from the cars wait", "error", err)
	c.stall.Store(&err)
}

func (c *Centre) consume(ctx context.Context, parts *partials) error {
	consumer, err := c.openQueue(ctx)
	if err != nil {
		return fmt.Errorf("the JetStream queue: %w", err)
	}
	// A short heartbeat shows soon that the node which served the queue has gone.
	messages, err := consumer.Messages(jetstream.PullMaxMessages(8), jetstream.PullExpiry(2*time.Second),
		jetstream.PullHeartbeat(time.Second), jetstream.WithMessagesErrOnMissingHeartbeat(true))
	if err != nil {
		return err
	}
	defer messages.Stop()
	defer context.AfterFunc(ctx, messages.Stop)()
	for {
		c.stall.Store(nil)
		msg, err := messages.Next()
		if err != nil {
			return err
		}
		if err := c.handOver(ctx, parts, msg); err != nil {
			return err
		}
		_ = msg.Ack() // if it comes again, it does no harm
	}
}

// handOver keeps one chunk in hand for as long as the disk fails. The rest wait in the queue and in the cars.
func (c *Centre) handOver(ctx context.Context, parts *partials, msg jetstream.Msg) error {
	for {
		err := c.takeChunk(ctx, parts, msg.Subject(), msg.Data())
		if err == nil {
			return nil
		}
		c.noteStall(err)
		if !clock.Wait(ctx, c.intervals.Retry) {
			return ctx.Err()
		}
	}
}

// takeChunk handles one message of the queue. It fails only if the centre's own disk does.
func (c *Centre) takeChunk(ctx context.Context, parts *partials, subject string, data []byte) error {
	var chunk fleet.Chunk
	car := c.cars.sender(subject, data, &chunk)
	if car == nil || !wellFormed(chunk) {
		c.logger.Warn("a chunk that is not from a known car is dropped", "vehicle", fleet.VehicleOf(subject))
		return nil
	}
	part, err := parts.add(car.number, chunk)
	if err != nil || !part.whole() {
		return err
	}
	if err := c.inbox.judge(ctx, car, chunk.Parcel, part.path); err != nil {
		return err
	}
	parts.forget(car.number, part)
	return nil
}

func (c *Centre) openQueue(ctx context.Context) (jetstream.Consumer, error) {
	ctx, cancel := context.WithTimeout(ctx, 4*time.Second)
	defer cancel()
	js, err := jetstream.New(c.conn)
	if err != nil {
		return nil, err
	}
	// A stream that exists is left as its cluster's admin has set it.
	stream, err := js.Stream(ctx, fleet.Stream)
	if errors.Is(err, jetstream.ErrStreamNotFound) {
		stream, err = js.CreateStream(ctx, c.streamConfig())
	}
	if err != nil {
		return nil, err
	}
	return stream.CreateOrUpdateConsumer(ctx, jetstream.ConsumerConfig{Durable: centreUser, AckWait: 5 * time.Second})
}

func (c *Centre) streamConfig() jetstream.StreamConfig {
	config := jetstream.StreamConfig{
		Name: fleet.Stream, Subjects: []string{fleet.Up(fleet.AnyVehicle, fleet.Chunks)}, Retention: jetstream.WorkQueuePolicy, MaxAge: time.Hour,
		// A car that is this far ahead waits, so none can fill the queue.
		MaxMsgsPerSubject: 64, Discard: jetstream.DiscardNew, DiscardNewPerSubject: true,
	}
	if c.broker != nil {
		// A stream on disk keeps its first write error for good, and the cars still have all that is in it.
		config.Storage, config.MaxBytes = jetstream.MemoryStorage, queueMemory
	}
	if c.conn.ConnectedClusterName() != "" {
		config.Replicas = 3
	}
	return config
}
