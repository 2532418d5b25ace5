package receiver

import (
	"bytes"
	"net/netip"
	"slices"
	"time"
)

const (
	// goneAfter this much silence, a sender may have restarted on another port. One at 1 Hz is not gone.
	goneAfter = 1500 * time.Millisecond
	maxHeld   = 256
	maxRivals = 1024
)

type datagram struct {
	from  netip.AddrPort
	at    time.Time
	bytes []byte
}

// mayHoldSentence tells a receiver from a port scan or a device that announces itself.
func (d datagram) mayHoldSentence() bool { return bytes.ContainsAny(d.bytes, "$#") }

// senders keeps to one sender of datagrams, so that two cars never make one track.
//
// The first is kept. A newcomer's datagrams are held until it shows whether that is the
// same receiver after a restart: if the kept sender speaks again, the newcomer is a rival, for good.
type senders struct {
	only netip.Addr // if valid, the installer has named the receiver

	kept    netip.AddrPort
	anyPort bool // it takes a new port for each datagram, so its address must serve
	heardAt time.Time
	held    []datagram
	rivals  map[netip.AddrPort]bool
	ignored datagram // the last that was turned away
}

// add returns d if it is to be recorded now. During an exam no other address can take over.
func (s *senders) add(d datagram, inExam bool) (accepted []datagram) {
	switch {
	case s.only.IsValid() && d.from.Addr() != s.only, s.rivals[s.identity(d.from)]:
		s.ignore(d)
	case !s.kept.IsValid():
		if d.mayHoldSentence() {
			s.kept, s.heardAt = d.from, d.at
		}
		return []datagram{d}
	case d.from == s.kept, s.anyPort && d.from.Addr() == s.kept.Addr():
		for _, newcomer := range s.held {
			s.refuse(newcomer)
		}
		s.held, s.heardAt = nil, d.at
		return []datagram{d}
	case inExam && d.from.Addr() != s.kept.Addr() && d.at.Sub(s.heardAt) < goneAfter:
		s.refuse(d)
	case inExam && d.from.Addr() != s.kept.Addr():
		s.ignore(d)
	case len(s.held) < maxHeld && (len(s.held) > 0 || d.mayHoldSentence()):
		s.held = append(s.held, d)
	}
	return nil
}

// takeOver changes to the first newcomer once the kept sender is gone, and returns what was held of it.
func (s *senders) takeOver(now time.Time) (accepted []datagram) {
	if len(s.held) == 0 || now.Sub(s.heardAt) < goneAfter {
		return nil
	}
	s.kept, s.heardAt = s.held[0].from, now
	accepted = slices.DeleteFunc(s.held, func(d datagram) bool { return d.from.Addr() != s.kept.Addr() })
	s.held = nil

	ports := map[uint16]bool{}
	for _, d := range accepted {
		ports[d.from.Port()] = true
	}
	s.anyPort = len(accepted) > 2 && len(ports) == len(accepted)
	return slices.DeleteFunc(accepted, func(d datagram) bool { return !s.anyPort && d.from != s.kept })
}

// identity leaves out the port of another machine, which is a rival whatever port it uses.
func (s *senders) identity(from netip.AddrPort) netip.AddrPort {
	if from.Addr() == s.kept.Addr() {
		return from
	}
	return netip.AddrPortFrom(from.Addr(), 0)
}

func (s *senders) refuse(d datagram) {
	if s.rivals == nil {
		s.rivals = map[netip.AddrPort]bool{}
	}
	if d.mayHoldSentence() && len(s.rivals) < maxRivals {
		s.rivals[s.identity(d.from)] = true
	}
	s.ignore(d)
}

func (s *senders) ignore(d datagram) {
	if d.mayHoldSentence() {
		s.ignored = d
	}
}

// name says who is recorded.
func (s *senders) name() string {
	if !s.kept.IsValid() {
		return s.only.String()
	}
	return s.kept.String()
}
