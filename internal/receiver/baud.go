package receiver

import (
	"cmp"
	"errors"
	"strconv"
	"sync/atomic"
	"time"

	"examtrack/nmea"
)

// AutoBaud as a baud rate means to find it.
const AutoBaud = 0

// bauds are tried in turn, the most usual first.
var bauds = []int{115200, 9600, 460800, 230400, 921600, 57600, 38400, 19200, 4800}

const (
	// tryFor lets a receiver at 1 Hz send a whole epoch.
	tryFor = 1200 * time.Millisecond
	// keepFor is how long a rate that has worked is kept through noise.
	keepFor = 5 * time.Second
)

// ParseBaud reads a number or "auto".
func ParseBaud(text string) (int, error) {
	if text == "auto" {
		return AutoBaud, nil
	}
	baud, err := strconv.Atoi(text)
	if err != nil || baud < 1200 || baud > 4_000_000 {
		return 0, errors.New("write auto, or a rate such as 115200")
	}
	return baud, nil
}

// baudSearch finds the rate. It watches the bytes as they pass, so that none is lost once the rate is right.
type baudSearch struct {
	now    atomic.Int32 // the rate in use; zero for the first
	tried  int
	good   int32 // the last rate that gave a good sentence
	framer nmea.Framer
	proven bool      // the rate in use has given one
	since  time.Time // when the bytes that have given none began
}

func (s *baudSearch) rate() int { return cmp.Or(int(s.now.Load()), bauds[0]) }

// next goes back to a rate that once worked between each two others: noise is likelier than a change of rate.
func (s *baudSearch) next() {
	s.framer, s.proven, s.since = nmea.Framer{}, false, time.Time{}
	if s.good != 0 && s.good != s.now.Load() {
		s.now.Store(s.good)
		return
	}
	s.tried++
	s.now.Store(int32(bauds[s.tried%len(bauds)]))
}

// restartClock keeps the time for which a port was closed from counting against its rate.
func (s *baudSearch) restartClock() { s.since = time.Time{} }

// hear looks for a good sentence, which proves the rate in use.
func (s *baudSearch) hear(bytes []byte, checksums nmea.Checksums) {
	if s.since.IsZero() {
		s.since = time.Now()
	}
	s.framer.Push(bytes, func(frame nmea.Frame) {
		if provesRate(frame.Decode(checksums)) {
			s.proven, s.since, s.good = true, time.Time{}, int32(s.rate())
		}
	})
}

// provesRate asks for a right checksum or a known layout. Noise gives neither.
func provesRate(sentence nmea.Sentence, err error) bool {
	if unread, failed := errors.AsType[*nmea.Error](err); failed {
		return unread.Verified
	}
	_, unknown := sentence.(nmea.Unknown)
	return !unknown || !sentence.Head().Unverified
}

// failed reports whether it is time for the next rate.
func (s *baudSearch) failed() bool {
	patience := tryFor
	if s.proven {
		patience = keepFor
	}
	return !s.since.IsZero() && time.Since(s.since) > patience
}
