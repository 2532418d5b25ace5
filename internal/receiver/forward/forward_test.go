package forward_test

import (
	"io"
	"log/slog"
	"net"
	"strings"
	"testing"
	"time"

	"examtrack/internal/receiver"
	"examtrack/internal/receiver/forward"
	. "examtrack/internal/testkit"
	"examtrack/internal/testkit/rig"
	"examtrack/recorder"
)

// shared is a receiver on TCP, whose bytes are recorded and forwarded.
type shared struct {
	*forward.Source
	t             *testing.T
	device        net.Conn
	recorded, log *Buffer
	clock         *Clock
}

func share(t *testing.T, address string) *shared {
	listener := Listen(t)
	s := &shared{t: t, recorded: &Buffer{}, log: &Buffer{}, clock: NewClock(Start)}
	device := Must(receiver.Parse("tcp://"+listener.Addr().String(), receiver.Options{})).(receiver.Listener)
	s.Source = &forward.Source{
		Source: device, Corrections: forward.NewCorrections(device.Send, s.clock),
		Address: address, Logger: slog.New(slog.NewTextHandler(s.log, nil)),
	}
	rig.Run(t, s.Listen(t.Context()))
	stream := Must(s.Open(t.Context()))
	s.device = Must(listener.Accept())
	t.Cleanup(func() { stream.Close(); s.device.Close() })
	go func() { _, _ = io.Copy(s.recorded, stream) }()
	return s
}

// client connects, and returns once it is being served. What it gets starts with some line ends.
func (s *shared) client() (net.Conn, *Buffer) {
	conn, got := Dial(s.t, "tcp", s.Address), &Buffer{}
	go func() { _, _ = io.Copy(got, conn) }()
	Eventually(s.t, "the client is served", func() bool {
		Must(io.WriteString(s.device, "\n"))
		return got.String() != ""
	})
	return conn, got
}

func waitFor(t *testing.T, got *Buffer, want string) {
	t.Helper()
	Eventually(t, "all bytes have come", func() bool { return strings.TrimLeft(got.String(), "\n") == want })
}

func TestEveryClientAndTheRecorderGetTheSameBytes(t *testing.T) {
	s := share(t, FreeAddress(t))
	_, first := s.client()
	_, second := s.client()
	const stream = "$GPHDT,,T*1B\r\n\xd3\x00\xff"
	Must(io.WriteString(s.device, stream))
	for _, got := range []*Buffer{s.recorded, first, second} {
		waitFor(t, got, stream)
	}
}

func TestAStuckClientIsDroppedAndHoldsNobodyUp(t *testing.T) {
	Slow(t)
	t.Parallel()
	s := share(t, FreeAddress(t))
	Dial(t, "tcp", s.Address) // and never reads
	_, reading := s.client()
	stream := strings.Repeat("x", 4<<20)
	Must(io.WriteString(s.device, stream))
	waitFor(t, s.recorded, stream)
	waitFor(t, reading, stream)
	Eventually(t, "it is dropped", func() bool { return strings.Contains(s.log.String(), "is dropped") })
}

func TestTheSeventeenthClientIsTurnedAway(t *testing.T) {
	s := share(t, FreeAddress(t))
	for range 16 {
		s.client()
	}
	Must(io.ReadAll(Dial(t, "tcp", s.Address)))
	Eventually(t, "the log says why", func() bool { return strings.Contains(s.log.String(), "no room") })
}

func TestABusyAddressIsAnAlarmUntilItIsFree(t *testing.T) {
	Slow(t)
	t.Parallel()
	squatter := Listen(t)
	s := share(t, squatter.Addr().String())
	alarms := func() int {
		var notices recorder.Notices
		s.Check(&notices)
		return len(notices.Alarms)
	}
	Equal(t, "alarms", alarms(), 1)
	OK(t, squatter.Close())
	Eventually(t, "the alarm ends", func() bool { return alarms() == 0 })
	s.client()
}

// Whole RTCM 3 frames. Base stations send an empty one to keep a link alive.
const (
	frame      = "\xd3\x00\x03\x3e\xd0\x00\x7a\x79\xfe"
	emptyFrame = "\xd3\x00\x00\x47\xea\x4b"
)

func TestOfWhatClientsSendOnlyWholeFramesReachTheReceiver(t *testing.T) {
	s := share(t, FreeAddress(t))
	written := &Buffer{}
	go func() { _, _ = io.Copy(written, s.device) }()
	first, _ := s.client()
	second, _ := s.client()
	s.clock.Pass(time.Minute)
	Must(io.WriteString(first, "FRESET\r\n"+frame[:4]))
	Must(io.WriteString(second, emptyFrame+frame+"SAVECONFIG\r\n"))
	waitFor(t, written, emptyFrame+frame)
	Must(io.WriteString(first, frame[4:]))
	waitFor(t, written, emptyFrame+frame+frame)

	Eventually(t, "the two with a payload are counted", func() bool {
		frames, _ := s.Corrections.Sent()
		return frames == 2
	})
	s.clock.Pass(3 * time.Second)
	_, quiet := s.Corrections.Sent()
	Equal(t, "quiet for", quiet, 3*time.Second)
}
