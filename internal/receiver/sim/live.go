package sim

import (
	"context"
	"io"
	"net"
	"time"
)

// Live sends a receiver's epochs in real time. The drive goes on whether or
// not anyone listens, as a real one would.
type Live struct {
	receiver *Receiver
	began    time.Time // when epoch 0 was due
}

// NewLive starts a drive whose satellite time is the computer's.
func NewLive(config Config) (*Live, error) {
	now := time.Now()
	if config.Start.IsZero() {
		config.Start = now
		now = now.Add(-time.Duration(now.Nanosecond()))
	}
	config.Start = config.Start.Add(-config.HeadStart)
	receiver, err := New(config)
	return &Live{receiver: receiver, began: now.Add(-config.HeadStart)}, err
}

// Play writes each epoch to w when it is due, until ctx ends or w fails.
func (l *Live) Play(ctx context.Context, w io.Writer) error {
	var epoch []byte
	for n := l.receiver.Epochs(time.Since(l.began)) + 1; ; n++ {
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(time.Until(l.began.Add(l.receiver.offset(n)))):
		}
		epoch = l.receiver.AppendEpoch(epoch[:0], n)
		if _, err := w.Write(epoch); err != nil {
			return err
		}
	}
}

// Open returns the stream from now on.
func (l *Live) Open(ctx context.Context) (io.ReadCloser, error) {
	r, w := io.Pipe()
	go func() { w.CloseWithError(l.Play(ctx, w)) }()
	return r, nil
}

func (l *Live) String() string { return "sim" }

// Serve plays the drive to each client of listener, until ctx ends.
func (l *Live) Serve(ctx context.Context, listener net.Listener) error {
	defer context.AfterFunc(ctx, func() { _ = listener.Close() })()
	for {
		conn, err := listener.Accept()
		if err != nil {
			return err
		}
		go func() {
			defer conn.Close()
			_ = l.Play(ctx, conn) // ends when the client leaves
		}()
	}
}
