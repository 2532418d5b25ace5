package receiver

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"sync"
	"time"
)

// pollEvery is how long one read waits, before its caller gets a turn.
const pollEvery = 100 * time.Millisecond

// A wire is an open serial port as the system gives it. Its Read returns 0 and no error after
// a few times pollEvery at most. Its Close may be called during a Read or a Write, and ends them.
type wire interface {
	io.ReadWriteCloser
	// SetRate may leave the wire closed if it fails.
	SetRate(baud int) error
}

// port is the stream of an open [Serial], which finds the baud rate as it reads.
type port struct {
	serial       *Serial
	heardAt      time.Time // or when the present rate was set, if that is later
	stopWatching func()

	mu     sync.Mutex // keeps Close apart from a change of rate
	wire   wire
	closed bool
}

// Read waits for bytes.
func (p *port) Read(b []byte) (int, error) {
	for {
		n, err := p.wire.Read(b)
		switch {
		case errors.Is(err, fs.ErrClosed):
			return n, err
		case err != nil:
			return n, fmt.Errorf("port %s was unplugged or failed: %w", p.serial.Name, err)
		}
		if err := p.followRate(b[:n]); n > 0 || err != nil {
			return n, err
		}
	}
}

func (p *port) followRate(bytes []byte) error {
	s := p.serial
	if !s.searches() {
		return nil
	}
	if len(bytes) > 0 {
		p.heardAt = time.Now()
		s.search.hear(bytes, s.options.Checksums)
	}
	// A receiver that speaks only when asked stays silent if it is asked at the wrong rate.
	unanswered := len(s.commands) > 0 && s.search.good == 0 && time.Since(p.heardAt) > tryFor
	if unanswered || len(bytes) > 0 && s.search.failed() {
		return p.tryNextRate()
	}
	return nil
}

func (p *port) tryNextRate() error {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.closed {
		return fs.ErrClosed
	}
	s := p.serial
	s.search.next()
	p.heardAt = time.Now()
	if err := p.wire.SetRate(s.Rate()); err == nil {
		s.askSoon()
		return nil
	}

	// The adapter lacks that rate, and on Windows the driver has closed the port for it.
	_ = p.wire.Close()
	s.search.next()
	opened, err := s.openAtSomeRate()
	if err != nil {
		return err
	}
	p.wire = opened
	s.begin(opened)
	return nil
}

func (p *port) Close() error {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.closed = true
	p.stopWatching()
	return p.wire.Close()
}
