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

// receive hands the queue's chunks to the inbox until ctx ends, and opens the queue again whenever it fails.
func (c *Centre) receive(ctx context.Context) {
	in := newInbox(c)
	clock.Repeat(ctx, c.intervals.Retry, func() {
		if err := c.consume(ctx, in); ctx.Err() == nil {
			c.noteStall(err)
		}
	})
}

func (c *Centre) noteStall(err error) {
	c.logger.Error("exams from the cars wait", "error", err)
	c.stall.Store(&err)
}

func (c *Centre) consume(ctx context.Context, in *inbox) error {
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
		if err := c.handOver(ctx, in, msg); err != nil {
			return err
		}
		_ = msg.Ack() // if it comes again, it does no harm
	}
}

// handOver keeps one chunk in hand for as long as the disk fails. The rest wait in the queue and in the cars.
func (c *Centre) handOver(ctx context.Context, in *inbox, msg jetstream.Msg) error {
	for {
		err := in.take(ctx, msg.Subject(), msg.Data())
		if err == nil {
			return nil
		}
		c.noteStall(err)
		if !clock.Wait(ctx, c.intervals.Retry) {
			return ctx.Err()
		}
	}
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
	if c.conn.ConnectedClusterName() != "" {
		config.Replicas = 3
	}
	return config
}
