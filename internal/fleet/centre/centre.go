// Package centre is the centre's end of the fleet protocol: it watches the cars,
// commands them and receives their exams.
//
// What it knows of the cars is in one [roll], each of whose methods makes a whole
// decision under one lock. Parcels are judged one at a time, in the inbox.
package centre

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"log/slog"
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
	cluster   Config // its URL and CA are empty with the embedded server

	cars           *roll
	inbox          *inbox
	lists          atomic.Pointer[lists]
	outOfDate      atomic.Pointer[error] // why the last refresh failed
	stall          atomic.Pointer[error] // why the queue's exams wait; nil while they do not
	packing        sync.Mutex            // one download at a time
	packedDrawings map[string]*download  // by their SHA-256; packing guards it
	noting         sync.Mutex
	results        results
	tasks          tasks
}

// New starts the embedded server, or dials the cluster. Run must follow.
func New(ctx context.Context, a *archive.Archive, config Config) (*Centre, error) {
	c := &Centre{
		archive: a, logger: a.Logger, cluster: config, run: rand.Text(), packedDrawings: map[string]*download{},
		clock: cmp.Or(config.Clock, clock.System()), intervals: cmp.Or(config.Intervals, DefaultIntervals),
	}
	c.cars = newRoll(Registry(a.Data.Vehicles()), c.clock, c.intervals)
	c.inbox = &inbox{archive: a, cars: c.cars, clock: c.clock, logger: c.logger}
	if err := clearTransit(a.Data.Transit()); err != nil {
		c.logger.Warn("what was in transit is not cleared", "error", err) // it only takes room
	}
	if err := errors.Join(c.refreshCars(), c.refreshLists(ctx)); err != nil {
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
	c.broker, err = startBroker(config.Listen, c.archive.Data, c.logger, c.cars.noteLogin)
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
	defer c.tasks.wait()
	aside := func(answer func(context.Context, *nats.Msg)) nats.MsgHandler {
		return func(msg *nats.Msg) { c.tasks.Go(func() { answer(ctx, msg) }) }
	}
	for kind, handler := range map[fleet.Kind]nats.MsgHandler{
		fleet.Beats:  c.hearBeat,
		fleet.Pieces: func(msg *nats.Msg) { c.takePiece(ctx, msg) },
		fleet.Asks:   aside(c.answerAsk),
		fleet.Admits: aside(c.answerAdmission),
		fleet.Polls:  aside(c.answerPoll),
	} {
		if _, err := c.conn.Subscribe(fleet.Up(fleet.AnyVehicle, kind), handler); err != nil {
			return err
		}
	}
	c.tasks.Go(func() { c.receive(ctx) })
	for {
		c.refresh(ctx)
		if c.conn.IsClosed() {
			<-ctx.Done() // the pages go on, and show the alarm
			return fmt.Errorf("NATS closed the connection: %w", c.conn.LastError())
		}
		if !clock.Wait(ctx, c.intervals.Refresh) {
			return nil
		}
	}
}

// Alive reports whether the centre can still answer, for a watchdog. It waits for ever if it cannot.
// A connection that NATS has closed for good is mended only by a restart.
func (c *Centre) Alive() bool {
	c.cars.statuses()
	return !c.conn.IsClosed()
}

// tasks are the goroutines that use the archive, and so must end before it is closed.
type tasks struct {
	mu      sync.Mutex
	ended   bool
	running sync.WaitGroup
}

// Go does nothing once wait has been called, because a message may still come then.
func (t *tasks) Go(task func()) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if !t.ended {
		t.running.Go(task)
	}
}

func (t *tasks) wait() {
	t.mu.Lock()
	t.ended = true
	t.mu.Unlock()
	t.running.Wait()
}
