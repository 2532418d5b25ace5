package uplink

import (
	"bytes"
	"cmp"
	"context"
	"time"

	"github.com/nats-io/nats.go"

	"examtrack/internal/clock"
	"examtrack/internal/fleet"
)

// poller is what the goroutine that polls keeps for itself.
type poller struct {
	count        int64
	results      int64  // how far the centre's have been taken
	claim, proof []byte // signed once, because a car's processor is slow
}

func (l *Link) keepPolling(ctx context.Context, conn *nats.Conn) {
	clock.Repeat(ctx, l.intervals.Idle, func() {
		l.view.countBacklog(ctx, nil)
		if greeted := l.poll(ctx, conn); greeted {
			l.poll(ctx, conn)
		}
	})
}

// poll asks the centre for news. It reports whether all that came was the run which the poll should have named.
func (l *Link) poll(ctx context.Context, conn *nats.Conn) (greeted bool) {
	asking, cancel := context.WithTimeout(ctx, l.patience())
	defer cancel()
	question, began := l.question(), time.Now()
	var news fleet.News
	err := l.join.Secret.Request(asking, conn, fleet.Up(l.join.Vehicle, fleet.Polls), question, &news)
	switch {
	case err != nil:
		l.view.lose(cmp.Or(conn.LastError(), err))
	case news.Protocol >= fleet.Protocol && news.Run != question.Stamp.Centre:
		l.view.greet(news.Run)
		l.poller.results = 0
		return true
	default:
		l.view.hear(news, time.Since(began))
		l.takeShared(ctx, news)
	}
	return false
}

func (l *Link) question() fleet.Poll {
	key, keys := l.car.Archive.Key, l.car.Archive.OwnKeys()
	l.poller.count++
	poll := fleet.Poll{Signer: key.Signer(), Earlier: keys[:len(keys)-1], Roster: l.view.standing().roster, Stamp: l.stamp(l.poller.count)}
	poll.Results = l.poller.results
	if claim := poll.Claim(l.join.Vehicle); !bytes.Equal(claim, l.poller.claim) {
		l.poller.claim, l.poller.proof = claim, key.Prove(claim)
	}
	poll.Proof = l.poller.proof
	return poll
}

// patience is how long any answer may take.
func (l *Link) patience() time.Duration {
	roundTrip, _ := l.view.roundTrips()
	return l.intervals.Answer + 3*roundTrip
}

// rest waits for the pause, or for other news, or for wake if that is not nil.
func rest(ctx context.Context, pause time.Duration, s standing, wake <-chan struct{}) {
	select {
	case <-ctx.Done():
	case <-s.changed:
	case <-wake:
	case <-time.After(pause):
	}
}
