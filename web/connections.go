package web

import (
	"net"
	"net/http"
	"slices"
	"sync"
)

// maxConnections leaves the recorder its descriptors and memory, whatever the clients do.
const maxConnections = 256

// connections keeps their number under the limit. A new one takes the place of
// the one that has been idle longest, so that idle ones cannot lock the operator out.
type connections struct {
	mu   sync.Mutex
	open map[net.Conn]bool
	idle []net.Conn // longest first
}

// note is an [http.Server.ConnState].
func (c *connections) note(conn net.Conn, state http.ConnState) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.idle = slices.DeleteFunc(c.idle, func(other net.Conn) bool { return other == conn })
	switch state {
	case http.StateNew:
		c.open[conn] = true
		c.idle = append(c.idle, conn)
		c.makeRoom()
	case http.StateIdle:
		if c.open[conn] {
			c.idle = append(c.idle, conn)
		}
	case http.StateClosed, http.StateHijacked:
		delete(c.open, conn)
	case http.StateActive:
	}
}

// makeRoom closes the newcomer itself if all the others are busy.
func (c *connections) makeRoom() {
	if len(c.open) <= maxConnections {
		return
	}
	longest := c.idle[0]
	c.idle = c.idle[1:]
	delete(c.open, longest)
	go func() { _ = longest.Close() }() // which can wait, under TLS
}
