package centre

import (
	"context"
	"strings"
	"time"

	"github.com/nats-io/nats.go"

	"examtrack/internal/archive/seal"
	"examtrack/internal/fleet"
)

func (c *Centre) hearBeat(msg *nats.Msg) {
	var beat fleet.Beat
	if car := c.cars.sender(msg.Subject, msg.Data, &beat); car != nil {
		c.cars.hear(car, beat)
	}
}

func (c *Centre) answerPoll(ctx context.Context, msg *nats.Msg) {
	var poll fleet.Poll
	car := c.cars.sender(msg.Subject, msg.Data, &poll)
	// A car must not make the centre publish on subjects that it may not use itself.
	if car == nil || !strings.HasPrefix(msg.Reply, fleet.Down(car.number, fleet.Replies)+".") {
		return
	}
	news := fleet.News{Run: c.run, KeyAccepted: c.keyAccepted(car, poll.Signer)}
	if poll.Parcel != "" {
		news.Receipt = c.awaitReceipt(ctx, car, poll.Parcel)
	}
	lists := c.lists.Load()
	news.RosterVersion = lists.rosterVersion
	if poll.Roster != lists.rosterVersion {
		news.Roster = lists.roster
	}
	if err := car.secret.Respond(msg, news); err != nil && ctx.Err() == nil {
		c.logger.Warn("a car's poll is not answered", "vehicle", car.number, "error", err)
	}
}

func (c *Centre) keyAccepted(car *peer, signer string) bool {
	standing, err := c.cars.pinOrCheckKey(car, signer)
	switch {
	case err != nil:
		c.logger.Error("a car's key is not yet pinned", "vehicle", car.number, "error", err)
	case standing == keyJustPinned:
		c.logger.Info("pinned a car's seal key", "vehicle", car.number, "key", seal.Short(signer))
	}
	return standing != keyNotAccepted
}

// awaitReceipt returns nil if the parcel's receipt does not come while a poll may be held.
func (c *Centre) awaitReceipt(ctx context.Context, car *peer, parcel string) *fleet.Receipt {
	timeout := time.After(c.intervals.LongestPoll)
	for {
		receipt, next := c.cars.receiptFor(car, parcel)
		if receipt != nil {
			return receipt
		}
		select {
		case <-next:
		case <-timeout:
			return nil
		case <-ctx.Done():
			return nil
		}
	}
}

// AcceptKey pins the changed key that a car offers, beside its earlier ones.
// It fails with a conflict unless the car offers exactly that key now.
func (c *Centre) AcceptKey(number, signer string) error { return c.cars.acceptKey(number, signer) }
