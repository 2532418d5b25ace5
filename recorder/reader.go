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
	// reopenAfter this much silence: a dead port or link often gives no error.
	reopenAfter = 1500 * time.Millisecond
	retryEvery  = 250 * time.Millisecond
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
	for {
		stream, err := source.Open(ctx)
		if err == nil {
			arrivals <- arrival{opened: true, at: time.Now()}
			err = drain(ctx, stream, arrivals)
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

// drain reads until the stream fails or falls silent. It returns with the
// stream closed: an open handle makes a USB device come back under another name.
func drain(ctx context.Context, stream io.ReadCloser, arrivals chan<- arrival) error {
	var silent atomic.Bool
	ctx, cancel := context.WithCancel(ctx)
	closed := make(chan struct{})
	context.AfterFunc(ctx, func() { _ = stream.Close(); close(closed) })
	defer func() { cancel(); <-closed }()
	watchdog := time.AfterFunc(reopenAfter, func() { silent.Store(true); cancel() })
	defer watchdog.Stop()

	buffer := make([]byte, 64<<10) // the largest datagram
	for {
		n, err := stream.Read(buffer)
		if n > 0 {
			watchdog.Stop()
			arrivals <- arrival{bytes: bytes.Clone(buffer[:n]), at: time.Now()}
			watchdog.Reset(reopenAfter)
		}
		switch {
		case err == nil:
		case silent.Load():
			return errSilent
		case errors.Is(err, io.EOF):
			return errors.New("the other end closed the connection")
		default:
			return err
		}
	}
}
