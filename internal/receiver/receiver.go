// Package receiver opens the ways in which a receiver can be attached: a serial
// port, TCP or UDP.
package receiver

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"strconv"
	"strings"
	"time"

	"examtrack/nmea"
)

// Source is a receiver's stream, which can be opened again and again.
type Source interface {
	Open(ctx context.Context) (io.ReadCloser, error)
	String() string
}

// Options say how to talk to a receiver.
type Options struct {
	Baud      int            // or AutoBaud
	Checksums nmea.Checksums // by which a baud rate is known to be right
	Commands  []string       // sent each time the source opens; nothing else is ever written
}

// Parse reads a port's path or name, tcp://HOST:PORT or udp://HOST:PORT.
func Parse(text string, o Options) (Source, error) {
	scheme, address, isURL := strings.Cut(text, "://")
	switch {
	case text == "":
		return nil, errors.New("no source is given")
	case !isURL:
		return &Serial{Name: text, Options: o}, nil
	case scheme != "tcp" && scheme != "udp":
		return nil, fmt.Errorf("source %q: use a port's name, tcp://HOST:PORT, udp://HOST:PORT or sim", text)
	}
	_, port, _ := net.SplitHostPort(address)
	if n, err := strconv.ParseUint(port, 10, 16); err != nil || n == 0 {
		return nil, fmt.Errorf("source %q: write %s://HOST:PORT", text, scheme)
	}
	switch {
	case scheme == "tcp":
		return tcp{address, o.Commands}, nil
	case len(o.Commands) > 0:
		return nil, errors.New("commands cannot be sent to a receiver over UDP")
	}
	return udp(address), nil
}

// tcp dials the receiver, or a serial server in front of it.
type tcp struct {
	address  string
	commands []string
}

func (t tcp) String() string { return "tcp://" + t.address }

func (t tcp) Open(ctx context.Context) (io.ReadCloser, error) {
	dialer := net.Dialer{Timeout: time.Second}
	conn, err := dialer.DialContext(ctx, "tcp", t.address)
	if err != nil {
		return nil, err
	}
	if err := send(conn, t.commands); err != nil {
		return nil, errors.Join(err, conn.Close())
	}
	return conn, nil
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
