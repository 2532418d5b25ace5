package testkit

import (
	"net"
	"sync"
	"sync/atomic"
	"testing"
	"time"
)

// Network is how good the way is, in each direction. The zero value is perfect.
type Network struct {
	BitsPerSecond int
	RoundTrip     time.Duration
}

// Relay passes TCP connections on to an address on loopback, as a network would that a test can cut.
type Relay struct {
	Address  string
	Up, Down atomic.Int64 // bytes passed on, to the target and back

	network Network
	mu      sync.Mutex
	isCut   bool
	conns   map[net.Conn]bool
}

// NewRelay starts a relay, which ends with the test.
func NewRelay(t testing.TB, target string, network Network) *Relay {
	listener := Listen(t)
	r := &Relay{Address: listener.Addr().String(), network: network, conns: map[net.Conn]bool{}}
	t.Cleanup(r.Cut)
	go func() {
		for {
			near, err := listener.Accept()
			if err != nil {
				return
			}
			go r.connect(t, near, target)
		}
	}()
	return r
}

func (r *Relay) connect(t testing.TB, near net.Conn, target string) {
	time.Sleep(r.network.RoundTrip) // TCP's own handshake
	far, err := new(net.Dialer).DialContext(t.Context(), "tcp", target)
	if err != nil {
		near.Close()
		return
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.isCut {
		near.Close()
		far.Close()
		return
	}
	r.conns[near], r.conns[far] = true, true
	go r.pump(far, near, &r.Up)
	go r.pump(near, far, &r.Down)
}

// pump has a long queue, as a mobile network has: what is sent too fast waits, and is not lost.
func (r *Relay) pump(to, from net.Conn, count *atomic.Int64) {
	type packet struct {
		bytes []byte
		due   time.Time
	}
	queue := make(chan packet, 4096)
	go func() {
		defer close(queue)
		var free time.Time // when the link has sent all that came before
		for {
			bytes := make([]byte, 1400)
			n, err := from.Read(bytes)
			if err != nil {
				return
			}
			if now := time.Now(); free.Before(now) {
				free = now
			}
			if r.network.BitsPerSecond > 0 {
				const headers = 52
				free = free.Add(time.Duration(n+headers) * 8 * time.Second / time.Duration(r.network.BitsPerSecond))
			}
			queue <- packet{bytes[:n], free.Add(r.network.RoundTrip / 2)}
		}
	}()
	defer to.Close()
	broken := false
	for p := range queue {
		if broken {
			continue // until the reader has ended too
		}
		time.Sleep(time.Until(p.due))
		n, err := to.Write(p.bytes)
		count.Add(int64(n))
		if err != nil {
			broken = true
			from.Close()
		}
	}
}

// Cut breaks every connection, and refuses new ones until Mend.
func (r *Relay) Cut() {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.isCut = true
	for conn := range r.conns {
		conn.Close()
	}
	clear(r.conns)
}

// Mend lets connections through again.
func (r *Relay) Mend() {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.isCut = false
}
