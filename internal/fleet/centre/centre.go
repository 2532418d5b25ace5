package fleet

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/nats-io/nats.go"

	"examtrack/exam"
	"examtrack/internal/archive"
	"examtrack/internal/pause"
	"examtrack/internal/seal"
	"examtrack/storage"
)

const (
	refreshEvery = time.Second
	maxRefusals  = 100
)

// Config says how cars reach a centre.
type Config struct {
	Listen string // the embedded server's address
	URL    string // an existing cluster's, to use in its place
	CA     string // PEM; what to trust of that cluster
}

// Centre is the centre's end: it watches the cars, commands them and receives their exams.
type Centre struct {
	archive  *archive.Archive
	registry Registry
	logger   *slog.Logger
	run      string
	broker   *broker // nil on an existing cluster
	conn     *nats.Conn

	mu            sync.Mutex
	cars          map[string]*peer
	roster        []exam.RosterEntry
	rosterVersion string
	refusals      []storage.Refusal
	inboxFailure  error
}

// peer is what the centre knows of one car. The centre's lock guards all but the secret, which never changes.
type peer struct {
	Vehicle
	beat       beat
	heardAt    time.Time
	offeredKey string
	sessions   []exam.Session // the last few that it told of, which may not have arrived yet
	breaks     []seal.Break
	chainStale bool

	receiptOf string // the parcel that receipt answers
	receipt   receipt
	received  chan struct{} // closed at the next receipt
}

// NewCentre starts the embedded server, or dials the cluster. Run must follow.
func NewCentre(ctx context.Context, a *archive.Archive, config Config) (c *Centre, err error) {
	c = &Centre{archive: a, registry: Registry(a.Data.Vehicles()), logger: a.Logger, run: rand.Text(), cars: map[string]*peer{}}
	// The cars send again whatever has no receipt, so nothing in transit is needed.
	if err := errors.Join(os.RemoveAll(a.Data.Transit()), c.refreshCars(), c.refreshLists(ctx)); err != nil {
		return nil, err
	}
	if config.URL != "" {
		c.conn, err = dial(config.URL, config.CA, func(err error) { c.logger.Warn("no link to NATS", "error", err) })
		return c, err
	}
	if c.broker, err = startBroker(config.Listen, a.Data, c.logger); err != nil {
		return nil, err
	}
	c.conn, err = c.broker.connect()
	return c, err
}

// URL returns the embedded server's address, or "" on an existing cluster.
func (c *Centre) URL() string {
	if c.broker == nil {
		return ""
	}
	return "nats://" + c.broker.Addr().String()
}

// Run serves the cars until ctx ends.
func (c *Centre) Run(ctx context.Context) error {
	if c.broker != nil {
		defer c.broker.Shutdown()
	}
	defer c.conn.Close()
	_, beatErr := c.conn.Subscribe(up("*", kindBeat), c.hearBeat)
	_, pollErr := c.conn.Subscribe(up("*", kindPoll), func(msg *nats.Msg) { go c.answerPoll(ctx, msg) })
	if err := errors.Join(beatErr, pollErr); err != nil {
		return err
	}
	var receiving sync.WaitGroup
	defer receiving.Wait()
	receiving.Go(func() { (&inbox{Centre: c}).run(ctx) })
	for ok := true; ok; ok = pause.For(ctx, refreshEvery) {
		if err := errors.Join(c.refreshCars(), c.refreshLists(ctx), c.refreshChains(ctx)); err != nil && ctx.Err() == nil {
			c.logger.Error("the fleet's state is out of date", "error", err)
		}
		if c.conn.IsClosed() {
			return fmt.Errorf("NATS closed the connection: %w", c.conn.LastError())
		}
	}
	return nil
}

func (c *Centre) locked(do func()) {
	c.mu.Lock()
	defer c.mu.Unlock()
	do()
}

// refreshCars follows the registry, which other processes change.
func (c *Centre) refreshCars() error {
	c.mu.Lock()
	defer c.mu.Unlock()
	vehicles, err := c.registry.Load()
	if err != nil {
		return err
	}
	for number, p := range c.cars {
		if vehicles[number].Secret == p.Secret {
			p.Signers = vehicles[number].Signers
			continue
		}
		if delete(c.cars, number); c.broker != nil {
			go c.broker.expel(number)
		}
	}
	for number, v := range vehicles {
		if v.Active() && c.cars[number] == nil {
			c.cars[number] = &peer{Vehicle: v, chainStale: true, received: make(chan struct{})}
		}
	}
	return nil
}

func (c *Centre) refreshLists(ctx context.Context) error {
	roster, rosterErr := c.archive.DB.Roster(ctx, c.archive.Zone)
	refusals, refusalsErr := c.archive.DB.Refusals(ctx, maxRefusals)
	for i := range roster {
		roster[i].State, roster[i].Score = "", nil // a car sees no other car's results
	}
	text, textErr := json.Marshal(roster)
	if err := errors.Join(rosterErr, refusalsErr, textErr); err != nil {
		return err
	}
	c.locked(func() {
		if c.roster, c.refusals, c.rosterVersion = roster, refusals, ""; len(roster) > 0 {
			c.rosterVersion = seal.Hash(text)
		}
	})
	return nil
}

// refreshChains looks for missing links in the chains that have grown.
func (c *Centre) refreshChains(ctx context.Context) error {
	stale := map[*peer][]string{}
	c.locked(func() {
		for _, p := range c.cars {
			if p.chainStale {
				stale[p] = p.Signers
			}
		}
	})
	for p, signers := range stale {
		c.locked(func() { p.chainStale = false })
		var breaks []seal.Break
		for _, signer := range signers {
			links, err := c.archive.DB.Links(ctx, signer)
			if err != nil {
				c.locked(func() { p.chainStale = true })
				return err
			}
			breaks = append(breaks, seal.Breaks(links)...)
		}
		c.locked(func() { p.breaks = breaks })
	}
	return nil
}

// open returns the car that a message is from, or nil unless that car wrote it.
func (c *Centre) open(subject string, data []byte, v any) (p *peer) {
	c.locked(func() { p = c.cars[vehicleOf(subject)] })
	if p == nil || p.Secret.unwrap(subject, data, v) != nil {
		return nil
	}
	return p
}

func (c *Centre) hearBeat(msg *nats.Msg) {
	var b beat
	if p := c.open(msg.Subject, msg.Data, &b); p != nil {
		b.Status.Vehicle = vehicleOf(msg.Subject)
		c.locked(func() {
			if p.beat, p.heardAt = b, time.Now(); b.Status.Session != nil {
				p.remember(*b.Status.Session)
			}
		})
	}
}

func (c *Centre) answerPoll(ctx context.Context, msg *nats.Msg) {
	var question poll
	number := vehicleOf(msg.Subject)
	p := c.open(msg.Subject, msg.Data, &question)
	// A car must not make the centre publish on subjects that it may not use itself.
	if p == nil || !strings.HasPrefix(msg.Reply, down(number, "inbox.")) {
		return
	}
	answer := news{Run: c.run, KeyAccepted: c.meetKey(number, p, question.Signer)}
	if question.Parcel != "" {
		answer.Receipt = c.awaitReceipt(ctx, p, question.Parcel)
	}
	c.locked(func() {
		if answer.RosterVersion = c.rosterVersion; question.Roster != c.rosterVersion {
			answer.Roster = c.roster
		}
	})
	if err := p.Secret.respond(msg, answer); err != nil && ctx.Err() == nil {
		c.logger.Warn("a car's poll is not answered", "vehicle", number, "error", err)
	}
}

func (c *Centre) awaitReceipt(ctx context.Context, p *peer, parcel string) (r *receipt) {
	for timeout := time.After(longestPoll); ; {
		var received chan struct{}
		c.locked(func() {
			if received = p.received; p.receiptOf == parcel {
				r = new(p.receipt)
			}
		})
		if r != nil {
			return r
		}
		select {
		case <-received:
		case <-timeout:
			return nil
		case <-ctx.Done():
			return nil
		}
	}
}

// meetKey pins a car's first key, and reports whether signer is one of its own.
func (c *Centre) meetKey(number string, p *peer, signer string) (accepted bool) {
	var first bool
	c.locked(func() {
		first, accepted = len(p.Signers) == 0, slices.Contains(p.Signers, signer)
		if p.offeredKey = ""; !first && !accepted {
			p.offeredKey = signer
		}
	})
	if !first {
		return accepted
	}
	if err := errors.Join(c.registry.pin(number, signer), c.refreshCars()); err != nil {
		c.logger.Error("a car's key is not yet pinned", "vehicle", number, "error", err)
		return false
	}
	c.logger.Info("pinned a car's seal key", "vehicle", number, "key", seal.Short(signer))
	return true
}

// AcceptKey pins the changed key that a car offers, beside its earlier ones.
func (c *Centre) AcceptKey(number, signer string) error {
	offered := false
	c.locked(func() { offered = c.cars[number] != nil && signer != "" && c.cars[number].offeredKey == signer })
	if !offered {
		return exam.Errorf(exam.Conflict, "key_not_offered", "that vehicle does not offer that key")
	}
	return errors.Join(c.registry.pin(number, signer), c.refreshCars())
}
