package forward

import (
	"io"
	"sync"
	"time"

	"examtrack/internal/clock"
)

// Corrections passes the base station's RTCM 3 frames from the clients to the receiver.
type Corrections struct {
	send  func(frame []byte) error
	clock clock.Clock

	mu     sync.Mutex
	frames int64
	lastAt time.Duration // by the uptime; at first, when the count began
}

// NewCorrections returns a relay that writes each frame with one call of send.
func NewCorrections(send func(frame []byte) error, c clock.Clock) *Corrections {
	return &Corrections{send: send, clock: c, lastAt: c.Uptime()}
}

// Sent returns how many frames have gone in, and for how long none has.
func (c *Corrections) Sent() (frames int64, quiet time.Duration) {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.frames, c.clock.Uptime() - c.lastAt
}

// inlet takes one client's bytes. A slow line holds up that client, and nothing else.
func (c *Corrections) inlet() io.Writer {
	if c == nil {
		return io.Discard
	}
	return &frameFinder{onFrame: c.pass}
}

func (c *Corrections) pass(frame []byte) {
	if err := c.send(frame); err != nil {
		return // an old correction is of no use, and the status shows that none goes in
	}
	if len(frame) == rtcmHeader+rtcmCRC {
		return // it only keeps a link alive, and corrects nothing
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	c.frames++
	c.lastAt = c.clock.Uptime()
}
