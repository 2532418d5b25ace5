package receiver

import (
	"bytes"
	"context"
	"errors"
	"io"
	"net"
	"net/netip"
	"os"
	"sync"
	"time"

	"examtrack/exam"
	"examtrack/recorder"
)

const (
	// alarmFor keeps the alarm steady between the datagrams of a second sender.
	alarmFor = 5 * time.Second
	// warnFor lets the next exam's operator see that the sender has changed.
	warnFor = 15 * time.Minute
)

// udp listens on an address of this machine, to which the receiver sends.
type udp struct {
	address string
	inExam  func() bool

	mu      sync.Mutex
	senders senders // outlives each opening
}

func (u *udp) String() string    { return "udp://" + u.address }
func (*udp) Link() recorder.Link { return recorder.Datagrams }

func (u *udp) Check(n *recorder.Notices) {
	u.mu.Lock()
	defer u.mu.Unlock()
	s := &u.senders
	if time.Since(s.ignored.at) < alarmFor {
		n.Alarm(string(exam.SecondSender), "%s also sends to this port, and is ignored; only %s is recorded. "+
			"If that is the wrong one, add ?from=ADDRESS to --source, and restart", s.ignored.from, s.name())
	}
	if s.replaced.IsValid() && s.replaced.Addr() != s.last.from.Addr() && time.Since(s.replacedAt) < warnFor {
		n.Warn("sender_changed", "%s fell silent, and %s is recorded in its place", s.replaced, s.name())
	}
}

func (u *udp) Open(ctx context.Context) (io.ReadCloser, error) {
	conn, err := new(net.ListenConfig).ListenPacket(ctx, "udp", u.address)
	if err != nil {
		return nil, err
	}
	socket := conn.(*net.UDPConn)
	_ = socket.SetReadBuffer(1 << 20) // the system's limit applies either way
	return &datagrams{socket: socket, source: u}, nil
}

// datagrams gives one datagram of the kept sender for each Read.
type datagrams struct {
	socket   *net.UDPConn
	source   *udp
	accepted []datagram
}

func (d *datagrams) Close() error { return d.socket.Close() }

func (d *datagrams) Read(p []byte) (int, error) {
	for len(d.accepted) == 0 {
		if err := d.receive(p); err != nil {
			return 0, err
		}
	}
	n := copy(p, d.accepted[0].bytes)
	d.accepted = d.accepted[1:]
	return n, nil
}

// receive waits for one datagram, but no longer than held ones should.
func (d *datagrams) receive(buffer []byte) error {
	_ = d.socket.SetReadDeadline(time.Now().Add(pollEvery)) // if it is closed, the read says so
	n, from, err := d.socket.ReadFromUDPAddrPort(buffer)
	if err != nil && !errors.Is(err, os.ErrDeadlineExceeded) {
		return err
	}
	from = netip.AddrPortFrom(from.Addr().Unmap(), from.Port())
	u := d.source
	// Asking reads the whole status, so it comes before the lock, and only for a stranger.
	// No other goroutine changes the kept sender.
	isStranger := n > 0 && from != u.senders.last.from
	inExam := isStranger && u.inExam != nil && u.inExam()
	u.mu.Lock()
	defer u.mu.Unlock()
	if n > 0 {
		d.accepted = u.senders.add(datagram{from: from, at: time.Now(), bytes: bytes.Clone(buffer[:n])}, inExam)
	}
	d.accepted = append(d.accepted, u.senders.takeOver(time.Now())...)
	return nil
}
