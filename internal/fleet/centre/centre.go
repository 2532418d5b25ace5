// Package centre is the centre's end of the fleet protocol: it watches the cars,
// commands them and receives their exams.
//
// What it knows of the cars is in one [roll], each of whose methods makes a whole
// decision under one lock. Parcels are judged in the inbox's one goroutine.
package centre

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"sync"
	"sync/atomic"

	"github.com/nats-io/nats.go"

	"examtrack/internal/archive"
	"examtrack/internal/clock"
	"examtrack/internal/fleet"
)

// Centre is one running centre.
type Centre struct {
	archive   *archive.Archive
	logger    *slog.Logger
	clock     clock.Clock
	intervals Intervals
	run       string  // tells the cars that the centre has restarted
	broker    *broker // nil on an existing cluster
	conn      *nats.Conn

	cars  *roll
	lists atomic.Pointer[lists]
	stall atomic.Pointer[error] // why exams from the cars wait; nil while they do not
}

// New starts the embedded server, or dials the cluster. Run must follow.
func New(ctx context.Context, a *archive.Archive, config Config) (*Centre, error) {
	c := &Centre{
		archive: a, logger: a.Logger, run: rand.Text(),
		clock: cmp.Or(config.Clock, clock.System()), intervals: cmp.Or(config.Intervals, DefaultIntervals),
	}
	c.cars = newRoll(Registry(a.Data.Vehicles()), c.clock, c.intervals)
	// The cars send again whatever has no receipt, so nothing in transit is needed.
	if err := errors.Join(os.RemoveAll(a.Data.Transit()), c.refreshCars(), c.refreshLists(ctx)); err != nil {
		return nil, err
	}
	if err := c.connect(config); err != nil {
		return nil, err
	}
	return c, nil
}

func (c *Centre) connect(config Config) (err error) {
	if config.URL != "" {
		c.conn, err = fleet.Dial(config.URL, config.CA, func(err error) { c.logger.Warn("no link to NATS", "error", err) })
		return err
	}
	c.broker, err = startBroker(config.Listen, c.archive.Data, c.logger)
	if err != nil {
		return err
	}
	c.conn, err = c.broker.connect()
	return err
}

// URL returns the embedded server's address, or "" on an existing cluster.
func (c *Centre) URL() string {
	if c.broker == nil {
		return ""
	}
	return "nats://" + c.broker.Addr().String()
}

// Run serves the cars until ctx ends. If NATS closes the connection for good, the
// status raises an alarm, and Run fails once ctx has ended.
func (c *Centre) Run(ctx context.Context) error {
	if c.broker != nil {
		defer c.broker.Shutdown()
	}
	defer c.conn.Close()
	_, beatErr := c.conn.Subscribe(fleet.Up(fleet.AnyVehicle, fleet.Beats), c.hearBeat)
	_, pollErr := c.conn.Subscribe(fleet.Up(fleet.AnyVehicle, fleet.Polls), func(msg *nats.Msg) { go c.answerPoll(ctx, msg) })
	if err := errors.Join(beatErr, pollErr); err != nil {
		return err
	}

	var receiving sync.WaitGroup
	defer receiving.Wait()
	receiving.Go(func() { c.receive(ctx) })
	for {
		c.refresh(ctx)
		if c.conn.IsClosed() {
			return fmt.Errorf("NATS closed the connection: %w", c.conn.LastError())
		}
		if !clock.Wait(ctx, c.intervals.Refresh) {
			return nil
		}
	}
}
