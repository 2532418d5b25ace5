// Package forward serves a receiver's bytes, unchanged, to TCP clients such as
// the judging software, and can pass their RTK corrections back.
package forward

import (
	"bytes"
	"context"
	"io"
	"log/slog"
	"net"
	"sync"
	"sync/atomic"
	"time"

	"examtrack/internal/clock"
	"examtrack/recorder"
)

const (
	maxClients = 16
	// A client is stuck when this many reads wait for it, or one has for writeTime.
	maxWaiting = 4096
	writeTime  = 2 * time.Second
	// socketBuffer is small, because old positions are worse than none to a judge.
	socketBuffer = 32 << 10
)

// Source is a receiver whose bytes also go to the clients.
type Source struct {
	recorder.Source
	Address     string
	Logger      *slog.Logger
	Corrections *Corrections // if nil, nothing that a client sends reaches the receiver

	clients sync.Map // net.Conn to chan []byte
	failure atomic.Pointer[error]
}

// Open returns the receiver's stream.
func (s *Source) Open(ctx context.Context) (io.ReadCloser, error) {
	stream, err := s.Source.Open(ctx)
	if err != nil {
		return nil, err
	}
	return struct {
		io.Reader
		io.Closer
	}{io.TeeReader(stream, broadcast{s}), stream}, nil
}

type broadcast struct{ *Source }

// Write never waits.
func (b broadcast) Write(p []byte) (int, error) {
	shared := bytes.Clone(p)
	for conn, queue := range b.clients.Range {
		select {
		case queue.(chan []byte) <- shared:
		default:
			b.drop(conn.(net.Conn))
		}
	}
	return len(p), nil
}

func (s *Source) drop(conn net.Conn) {
	if _, connected := s.clients.LoadAndDelete(conn); connected {
		_ = conn.Close()
		s.Logger.Warn("a client of --forward left or was stuck, and is dropped")
	}
}

// Listen binds the address, and returns the task that takes clients. If the
// address is busy the task keeps trying, because recording must go on.
func (s *Source) Listen(ctx context.Context) (serve func(context.Context)) {
	bind := func() net.Listener {
		listener, err := new(net.ListenConfig).Listen(ctx, "tcp", s.Address)
		s.failure.Store(&err)
		return listener
	}
	listener := bind()
	return func(ctx context.Context) {
		for listener == nil {
			if !clock.Wait(ctx, time.Second) {
				return
			}
			listener = bind()
		}
		s.serve(ctx, listener)
	}
}

// Check raises an alarm while the judging software cannot be served.
func (s *Source) Check(n *recorder.Notices) {
	if err := s.failure.Load(); err != nil && *err != nil {
		n.Alarm("forward_failing", "--forward: %v", *err)
	}
}

func (s *Source) serve(ctx context.Context, listener net.Listener) {
	defer context.AfterFunc(ctx, func() { _ = listener.Close() })()
	seats := make(chan struct{}, maxClients)
	for ctx.Err() == nil {
		conn, err := listener.Accept()
		if err != nil {
			time.Sleep(100 * time.Millisecond) // out of descriptors, or closed; recording goes on either way
			continue
		}
		select {
		case seats <- struct{}{}:
			go func() { s.feed(ctx, conn); <-seats }()
		default:
			_ = conn.Close()
			s.Logger.Warn("--forward has no room for another client", "limit", maxClients)
		}
	}
}

func (s *Source) feed(ctx context.Context, conn net.Conn) {
	if socket, ok := conn.(*net.TCPConn); ok {
		_ = socket.SetWriteBuffer(socketBuffer) // the default only makes a stuck client show later
	}
	queue := make(chan []byte, maxWaiting)
	s.clients.Store(conn, queue)
	defer s.drop(conn)

	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	go func() {
		// A client that only closes its sending half still listens.
		if _, err := io.Copy(s.Corrections.inlet(), conn); err != nil {
			cancel()
		}
	}()
	for {
		select {
		case <-ctx.Done():
			return
		case piece := <-queue:
			_ = conn.SetWriteDeadline(time.Now().Add(writeTime)) // if it is closed, Write says so
			if _, err := conn.Write(piece); err != nil {
				return
			}
		}
	}
}
