package uplink

import (
	"context"
	"slices"
	"time"

	"github.com/google/uuid"

	"examtrack/internal/archive"
	"examtrack/internal/fleet"
	"examtrack/storage"
)

// courier carries exams both ways. What waits to be sent is in the database.
// Only wakeUp may be called from another goroutine.
type courier struct {
	link    *Link
	archive *archive.Archive
	db      *storage.DB
	wake    chan struct{}
	line    *line

	theirs   fleet.Holdings // as the centre last gave them
	wanted   []fleet.Want   // what the centre has and the car lacks, in the order of the chains
	download download

	unpackable      map[uuid.UUID]time.Duration // the uptime at which packing last failed
	refusedRemovals []storage.OutgoingSeal
}

func newCourier(l *Link) *courier {
	return &courier{link: l, archive: l.car.Archive, db: l.car.Archive.DB, wake: make(chan struct{}, 1), unpackable: map[uuid.UUID]time.Duration{}}
}

// wakeUp ends an idle wait, because there may be something new to send.
func (c *courier) wakeUp() {
	select {
	case c.wake <- struct{}{}:
	default:
	}
}

// run works over one connection until ctx ends.
func (c *courier) run(ctx context.Context, line *line) {
	c.line = line
	for ctx.Err() == nil {
		s := c.link.view.standing()
		if !s.accepted || s.news.Protocol < fleet.Protocol {
			rest(ctx, c.link.intervals.Idle, s, nil)
			continue
		}
		line.run = s.news.Run
		busy, err := c.turn(ctx, s)
		c.link.view.countBacklog(ctx, nil)
		c.link.report(ctx, carrying, err)
		switch {
		case err != nil:
			rest(ctx, c.link.intervals.Retry, s, nil)
		case !busy:
			rest(ctx, c.link.intervals.Idle, s, c.wake)
		}
	}
}

// turn does the one thing that is most urgent. Sending comes before fetching, because the car may have the only copy.
func (c *courier) turn(ctx context.Context, s standing) (busy bool, err error) {
	if !s.compared {
		return true, c.compare(ctx, eraOf(s.news))
	}
	if sent, err := c.sendNext(ctx); sent || err != nil {
		return sent, err
	}
	return c.fetchNext(ctx)
}

// compare puts in the outbox what the centre lacks, and lists what the car lacks. Either side may have been restored since the last time.
func (c *courier) compare(ctx context.Context, now era) error {
	packed, err := c.download.get(ctx, c.line, fleet.Want{Holdings: true})
	if err != nil {
		return err
	}
	var theirs fleet.Holdings
	if err := fleet.UnpackList(packed, &theirs); err != nil {
		return err
	}
	if err := c.archive.AdoptKeys(keysSince(theirs, c.archive.OwnKeys())); err != nil {
		return err
	}
	ours, err := fleet.ReadHoldings(ctx, c.db, c.link.join.Vehicle, c.archive.OwnKeys())
	if err != nil {
		return err
	}
	if err := c.refill(ctx, ours, theirs); err != nil {
		return err
	}
	c.theirs, c.wanted, c.refusedRemovals = theirs, wants(ours, theirs), nil
	c.link.view.setRefusedRemovals(0)
	c.link.view.noteCompared(ctx, now)
	return nil
}

// keysSince returns the keys that the centre has pinned for this car from the first that the car knows as its own.
// A restore has lost those that came after its backup. Earlier ones were another computer's, whose exams stay at the centre.
func keysSince(theirs fleet.Holdings, own []string) (signers []string) {
	for _, chain := range theirs.Chains {
		if len(signers) > 0 || slices.Contains(own, chain.Signer) {
			signers = append(signers, chain.Signer)
		}
	}
	return signers
}

// refill also tries again what was refused: a centre that has restarted may have been mended or upgraded.
func (c *courier) refill(ctx context.Context, ours, theirs fleet.Holdings) error {
	for _, chain := range ours.Chains {
		if lacking := chain.Gives(theirs.Chain(chain.Signer)); len(lacking) > 0 {
			if err := c.db.MarkSeals(ctx, chain.Signer, nil, lacking); err != nil {
				return err
			}
		}
	}
	var unsealed []uuid.UUID
	for _, w := range ours.GivesWaiting(theirs) {
		unsealed = append(unsealed, w.Session)
	}
	if err := c.db.SendAgain(ctx, unsealed); err != nil {
		return err
	}
	return c.db.RetryRefused(ctx)
}

func wants(ours, theirs fleet.Holdings) (wanted []fleet.Want) {
	for _, chain := range theirs.Chains {
		if !ours.Has(chain.Signer) {
			continue
		}
		for _, number := range chain.Gives(ours.Chain(chain.Signer)) {
			wanted = append(wanted, fleet.Want{Signer: chain.Signer, Sequence: number})
		}
	}
	for _, w := range slices.Backward(theirs.GivesWaiting(ours)) {
		if ours.Has(w.Signer) {
			wanted = append(wanted, fleet.Want{Session: w.Signed, Ending: w.Ending})
		}
	}
	return wanted
}
