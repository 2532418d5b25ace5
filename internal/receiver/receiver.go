// Package receiver opens the ways in which a receiver can be attached: a serial
// port, TCP or UDP.
package receiver

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"net/netip"
	"strconv"
	"strings"

	"examtrack/nmea"
	"examtrack/recorder"
)

// Source is a receiver's stream, which can be opened again and again.
type Source interface {
	Open(ctx context.Context) (io.ReadCloser, error)
	String() string
}

// Device is the source of a real receiver.
type Device interface {
	Source
	Link() recorder.Link
	// Check adds what is wrong with the link and does not show in its bytes. It never waits.
	Check(*recorder.Notices)
}

// Listener is a device that can be written to, which one on UDP cannot.
type Listener interface {
	Device
	// Ask sends the set-up commands again. Like Send, it fails while the device is not open.
	Ask() error
	// Send writes one message, and lets no other come between its bytes.
	Send(message []byte) error
}

// Options say how to talk to a receiver.
type Options struct {
	Baud      int            // or AutoBaud
	Checksums nmea.Checksums // by which a baud rate is known to be right
	Commands  []string       // sent each time the source opens
	InExam    func() bool    // if set, keeps UDP from changing to another address while it is true
}

// Parse reads a port's path or name, tcp://HOST:PORT, or udp://HOST:PORT with an optional ?from=ADDRESS.
func Parse(text string, o Options) (Device, error) {
	scheme, address, isURL := strings.Cut(text, "://")
	switch {
	case text == "":
		return nil, errors.New("no source is given")
	case !isURL:
		return NewSerial(text, o), nil
	case scheme == "udp":
		return parseUDP(text, address, o)
	case scheme != "tcp":
		return nil, fmt.Errorf("source %q: use a port's name, tcp://HOST:PORT, udp://HOST:PORT or sim", text)
	case !hasPort(address):
		return nil, fmt.Errorf("source %q: write tcp://HOST:PORT", text)
	}
	return &tcp{address: address, talker: talker{commands: o.Commands}}, nil
}

func parseUDP(text, address string, o Options) (Device, error) {
	address, sender, named := strings.Cut(address, "?from=")
	only, err := netip.ParseAddr(sender)
	switch {
	case !hasPort(address):
		return nil, fmt.Errorf("source %q: write udp://HOST:PORT", text)
	case named && err != nil:
		return nil, fmt.Errorf("source %q: write the receiver's IP address after ?from=", text)
	case len(o.Commands) > 0:
		return nil, errors.New("commands cannot be sent to a receiver over UDP")
	}
	return &udp{address: address, inExam: o.InExam, senders: senders{only: only.Unmap()}}, nil
}

func hasPort(address string) bool {
	_, port, _ := net.SplitHostPort(address)
	n, err := strconv.ParseUint(port, 10, 16)
	return err == nil && n > 0
}
