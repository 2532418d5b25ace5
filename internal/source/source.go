// Package source opens the ways in which a receiver can be attached: a serial
// port, TCP or UDP.
package source

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"strconv"
	"strings"
	"time"
)

// Source is a receiver's stream, which can be opened again and again.
type Source interface {
	Open(ctx context.Context) (io.ReadCloser, error)
	String() string
}

// Parse reads a port's path or name, tcp://HOST:PORT or udp://HOST:PORT.
func Parse(text string, baud int) (Source, error) {
	scheme, address, isURL := strings.Cut(text, "://")
	switch {
	case text == "":
		return nil, errors.New("no source is given")
	case !isURL:
		return &Serial{Name: text, Baud: baud}, nil
	case scheme != "tcp" && scheme != "udp":
		return nil, fmt.Errorf("source %q: use a port's name, tcp://HOST:PORT, udp://HOST:PORT or sim", text)
	}
	_, port, _ := net.SplitHostPort(address)
	if n, err := strconv.ParseUint(port, 10, 16); err != nil || n == 0 {
		return nil, fmt.Errorf("source %q: write %s://HOST:PORT", text, scheme)
	}
	if scheme == "udp" {
		return udp(address), nil
	}
	return tcp(address), nil
}

// tcp dials the receiver, or a serial server in front of it.
type tcp string

func (t tcp) String() string { return "tcp://" + string(t) }

func (t tcp) Open(ctx context.Context) (io.ReadCloser, error) {
	dialer := net.Dialer{Timeout: time.Second}
	return dialer.DialContext(ctx, "tcp", string(t))
}

// udp listens on an address of this machine, to which the receiver sends.
type udp string

func (u udp) String() string { return "udp://" + string(u) }

func (u udp) Open(ctx context.Context) (io.ReadCloser, error) {
	conn, err := new(net.ListenConfig).ListenPacket(ctx, "udp", string(u))
	if err != nil {
		return nil, err
	}
	if socket, ok := conn.(*net.UDPConn); ok {
		_ = socket.SetReadBuffer(1 << 20) // the system's limit applies either way
	}
	return datagrams{conn}, nil
}

type datagrams struct{ net.PacketConn }

func (d datagrams) Read(p []byte) (int, error) {
	n, _, err := d.ReadFrom(p)
	return n, err
}
