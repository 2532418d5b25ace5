package recorder

import (
	"bytes"
	"context"
	"errors"
	"io"
	"sync/atomic"
	"time"

	"examtrack/internal/clock"
)

const (
	// A dead link often gives no error, so a silent one is opened again. But that drops what a
	// stalled link has queued, and restarts a device that boots on each opening. So it comes
	// late, and later each time that it has not helped.
	firstPatience   = 10 * time.Second
	longestPatience = time.Minute
	// retryEvery is for a source that has failed outright, as an unplugged port does.
	retryEvery = 250 * time.Millisecond
)

var errSilent = errors.New("the receiver is silent")

// An arrival is bytes, or the news that a stream opened or ended.
type arrival struct {
	bytes  []byte
	opened bool
	err    error // the source would not open, or its stream ended
	at     time.Time
}

// read keeps the source open until ctx ends, then closes arrivals.
func read(ctx context.Context, source Source, arrivals chan<- arrival) {
	defer close(arrivals)
	patience := firstPatience
	for {
		heard := false
		stream, err := source.Open(ctx)
		if err == nil {
			arrivals <- arrival{opened: true, at: time.Now()}
			heard, err = drain(ctx, stream, patience, arrivals)
		}
		if errors.Is(err, errSilent) && !heard {
			patience = min(2*patience, longestPatience)
		} else {
			patience = firstPatience
		}
		if ctx.Err() != nil {
			return
		}
		arrivals <- arrival{err: err, at: time.Now()}
		if !errors.Is(err, errSilent) && !clock.Wait(ctx, retryEvery) {
			return
		}
	}
}

// drain reads until the stream fails or falls silent. It waits for the first byte for
// as long as patience. It returns with the stream closed: an open handle makes a USB device come back under another name.
func drain(ctx context.Context, stream io.ReadCloser, patience time.Duration, arrivals chan<- arrival) (heard bool, err error) {
	var silent atomic.Bool
	ctx, cancel := context.WithCancel(ctx)
	closed := make(chan struct{})
	context.AfterFunc(ctx, func() { _ = stream.Close(); close(closed) })
	defer func() { cancel(); <-closed }()
	watchdog := time.AfterFunc(patience, func() { silent.Store(true); cancel() })
	defer watchdog.Stop()

	buffer := make([]byte, 64<<10) // the largest datagram
	for {
		n, err := stream.Read(buffer)
		if n > 0 {
			watchdog.Stop()
			arrivals <- arrival{bytes: bytes.Clone(buffer[:n]), at: time.Now()}
			watchdog.Reset(firstPatience)
			heard = true
		}
		switch {
		case err == nil:
		case silent.Load():
			return heard, errSilent
		case errors.Is(err, io.EOF):
			return heard, errors.New("the other end closed the connection")
		default:
			return heard, err
		}
	}
}
