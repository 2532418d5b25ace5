package centre

import (
	"context"
	"slices"
	"strings"
	"time"

	"github.com/nats-io/nats.go"

	"examtrack/internal/archive/alarm"
	"examtrack/internal/archive/seal"
	"examtrack/internal/fleet"
)

func (c *Centre) hearBeat(msg *nats.Msg) {
	var beat fleet.Beat
	car := c.cars.sender(msg.Subject, msg.Data, &beat)
	if car != nil && c.isForThisRun(beat.Stamp) {
		c.cars.hear(car, beat)
	}
}

// isForThisRun passes the first release's messages, which name no run.
func (c *Centre) isForThisRun(stamp fleet.Stamp) bool {
	return stamp.Protocol == 0 || stamp.Centre == c.run
}

// asker is sender for a request. A car must not make the centre publish on subjects that it may not use itself.
func (c *Centre) asker(msg *nats.Msg, request any) *peer {
	car := c.cars.sender(msg.Subject, msg.Data, request)
	if car == nil || !strings.HasPrefix(msg.Reply, fleet.Down(car.number, fleet.Replies)+".") {
		return nil
	}
	return car
}

func (c *Centre) respond(ctx context.Context, car *peer, msg *nats.Msg, answer any) {
	if err := car.secret.Respond(msg, answer); err != nil && ctx.Err() == nil {
		c.logger.Warn("a car is not answered", "vehicle", car.number, "error", err)
	}
}

func (c *Centre) answerPoll(ctx context.Context, msg *nats.Msg) {
	var poll fleet.Poll
	car := c.asker(msg, &poll)
	if car == nil {
		return
	}
	// A car that gets no roster is told that its own version stands, or it would clear it.
	news := fleet.News{Run: c.run, Protocol: fleet.Protocol, RosterVersion: poll.Roster, Mended: c.archive.Mended()}
	if !c.isForThisRun(poll.Stamp) {
		c.respond(ctx, car, msg, news) // which tells it the run, and nothing else
		return
	}
	if !c.cars.isFreshPoll(car, poll.Stamp, msg.Data) {
		return
	}
	news.KeyAccepted, news.KeyProblem = c.checkKey(car, poll)
	if poll.Parcel != "" {
		news.Receipt = c.awaitReceipt(ctx, car, poll.Parcel)
	}
	if lists := c.lists.Load(); news.KeyAccepted && (lists.roster.Version != "" || !c.mayHaveLostRoster()) {
		news.RosterVersion = lists.roster.Version
		if poll.Stamp.Protocol == 0 && poll.Roster != lists.roster.Version {
			news.Roster = lists.roster.Entries
		}
	}
	if news.KeyAccepted && poll.Stamp.Protocol > 0 {
		news.Rules, news.Drawings = c.archive.Rules(), c.lists.Load().drawings.forCar(car.number)
		news.Results, news.ResultsThrough = c.results.after(poll.Results, car.number)
	}
	c.respond(ctx, car, msg, news)
}

// mayHaveLostRoster keeps the centre's loss from clearing the day's roster in every car, until an admin knows of it.
func (c *Centre) mayHaveLostRoster() bool {
	return slices.ContainsFunc(c.archive.Alarms(), func(a alarm.Alarm) bool {
		return slices.Contains([]string{"database_lost", "database_damaged", "restored"}, a.Kind)
	})
}

func (c *Centre) checkKey(car *peer, poll fleet.Poll) (accepted bool, problem string) {
	standing, err := c.cars.pinOrCheckKey(car, poll, c.archive.OwnKeys())
	switch {
	case err != nil:
		c.logger.Error("a car's key is not pinned", "vehicle", car.number, "error", err)
		problem = err.Error()
	case standing == keyJustPinned:
		c.logger.Info("pinned a car's seal key", "vehicle", car.number, "key", seal.Short(poll.Signer))
	}
	return standing != keyNotAccepted, problem
}

// awaitReceipt returns nil if the parcel's receipt does not come while a request may be held.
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
