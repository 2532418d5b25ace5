package uplink

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/nats-io/nats.go"

	"examtrack/internal/fleet"
)

const (
	// inFlight pieces are on their way at once, so that a long round trip does not leave the link idle.
	inFlight = 4
	// firstPiece takes a quarter of a second at 64 kbit/s.
	firstPiece, leastPiece = 2 << 10, 512
	// longestQueue is how long a beat, a ping or a command may have to wait behind pieces.
	longestQueue = 700 * time.Millisecond
)

// errOutage means that the centre did not answer, which the polls show.
var errOutage = errors.New("no answer from the centre")

// line sends requests ahead of their answers, and finds the size of piece that the link
// carries without a queue. It belongs to one goroutine.
type line struct {
	link    *Link
	conn    *nats.Conn
	run     string // the centre's, as the news last gave it; a later run turns the requests away
	size    int
	pending []request // oldest first
}

type request struct {
	*fleet.Pending
	sentAt time.Time
	size   int // of the piece that it carries or asks for; zero if its round trip says nothing about the link
}

func (l *Link) newLine(conn *nats.Conn) *line { return &line{link: l, conn: conn, size: firstPiece} }

func (l *line) hasRoom() bool { return len(l.pending) < inFlight }
func (l *line) isIdle() bool  { return len(l.pending) == 0 }

func (l *line) send(kind fleet.Kind, message any, size int) error {
	join := l.link.join
	pending, err := join.Secret.Send(l.conn, fleet.Up(join.Vehicle, kind), message)
	if err != nil {
		return l.fail(err)
	}
	l.pending = append(l.pending, request{pending, time.Now(), size})
	return nil
}

// receive reads the answer to the oldest request.
func (l *line) receive(ctx context.Context, answer any) error {
	oldest := l.pending[0]
	l.pending = l.pending[1:]
	ctx, cancel := context.WithTimeout(ctx, l.link.patience())
	defer cancel()
	if err := oldest.Await(ctx, answer); err != nil {
		return l.fail(err)
	}
	if oldest.size == l.size { // so the size changes once in a round trip
		_, quickest := l.link.view.roundTrips()
		l.size = nextSize(l.size, time.Since(oldest.sentAt)-quickest)
	}
	return nil
}

// nextSize returns the size for the next pieces, after one has taken that much longer than an empty link needs.
func nextSize(size int, queued time.Duration) int {
	switch {
	case queued > longestQueue:
		return max(size*2/3, leastPiece)
	case queued < longestQueue/2:
		return min(size*5/4, fleet.ChunkSize)
	}
	return size
}

// holdError returns why the centre cannot go on, or nil if it can.
func holdError(h fleet.Hold) error {
	switch {
	case h.PollFirst:
		return errOutage
	case h.Trouble != "":
		return centreTrouble(h.Trouble)
	}
	return nil
}

// fail begins again with small pieces, because the link may have become slow.
func (l *line) fail(err error) error {
	l.drop()
	l.size = firstPiece
	return fmt.Errorf("%w: %w", errOutage, err)
}

// drop gives up the answers that are still due.
func (l *line) drop() {
	for _, each := range l.pending {
		each.Drop()
	}
	l.pending = nil
}
