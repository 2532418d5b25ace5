package testkit

import (
	"net"
	"testing"
)

// Listen returns a TCP listener on loopback, which is closed when the test ends.
func Listen(t testing.TB) net.Listener {
	listener := Must(new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0"))
	t.Cleanup(func() { listener.Close() })
	return listener
}

// FreeAddress returns an address on loopback that nothing listens on.
func FreeAddress(t testing.TB) string {
	listener := Listen(t)
	defer listener.Close()
	return listener.Addr().String()
}

// Dial returns a connection that is closed when the test ends.
func Dial(t testing.TB, network, address string) net.Conn {
	conn := Must(new(net.Dialer).DialContext(t.Context(), network, address))
	t.Cleanup(func() { conn.Close() })
	return conn
}
