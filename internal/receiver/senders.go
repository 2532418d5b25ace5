package receiver

import (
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

// senders keeps to one sender of positions, so that two cars never make one track.
//
// The first is kept. A newcomer's datagrams are held until it shows whether that is the
// same receiver after a restart: if the kept sender speaks again, the newcomer is a rival, for good.
type senders struct {
	only netip.Addr // if valid, the installer has named the receiver, and any of its ports will do

	last    datagram // the kept sender's newest position
	anyPort bool     // it takes a new port for each datagram, so its address must serve
	held    []datagram
	rivals  map[netip.AddrPort]bool

	replaced   netip.AddrPort // the sender that was kept before; if it speaks again, it never restarted
	replacedAt time.Time
	ignored    datagram // the last position that was turned away
}

// add returns d if it is to be recorded now. During an exam no other address can take over.
func (s *senders) add(d datagram, inExam bool) (accepted []datagram) {
	sameMachine := d.from.Addr() == s.last.from.Addr()
	switch {
	case s.only.IsValid() && d.from.Addr() != s.only, s.rivals[s.identity(d.from)]:
		s.ignore(d)
	case s.only.IsValid(), !s.last.from.IsValid(), d.from == s.last.from, s.anyPort && sameMachine:
		return s.keep(d)
	case d.from == s.replaced && d.hasPosition() && (sameMachine || !inExam):
		usurper := s.last
		s.keep(d)
		s.refuse(usurper)
		s.replaced, s.anyPort = netip.AddrPort{}, false
		return []datagram{d}
	case inExam && !sameMachine && d.from != s.replaced && d.at.Sub(s.last.at) < goneAfter:
		s.refuse(d)
	case inExam && !sameMachine:
		s.ignore(d)
	case d.hasPosition() || slices.ContainsFunc(s.held, func(held datagram) bool { return held.from == d.from }):
		s.hold(d, inExam)
	case sameMachine && d.startsSentence():
		return []datagram{d} // such as a heading, from a socket of its own
	}
	return nil
}

func (s *senders) keep(d datagram) (accepted []datagram) {
	if d.hasPosition() {
		s.last = d
		for _, newcomer := range s.held {
			s.refuse(newcomer)
		}
		s.held = nil
	}
	return []datagram{d}
}

func (s *senders) hold(d datagram, inExam bool) {
	switch {
	case inExam && len(s.held) == 0 && outOfReach(s.last, d):
		s.refuse(d)
	case len(s.held) < maxHeld:
		s.held = append(s.held, d)
	}
}

// takeOver changes to the first newcomer once the kept sender is gone, and returns what was held of it.
func (s *senders) takeOver(now time.Time) (accepted []datagram) {
	if len(s.held) == 0 || now.Sub(s.last.at) < goneAfter {
		return nil
	}
	first := s.held[0]
	accepted = slices.DeleteFunc(s.held, func(d datagram) bool { return d.from.Addr() != first.from.Addr() })
	ports := map[uint16]bool{}
	for _, d := range accepted {
		ports[d.from.Port()] = true
	}
	s.anyPort = len(accepted) > 2 && len(ports) == len(accepted)
	s.replaced, s.replacedAt = s.last.from, now
	s.last, s.held = first, nil
	s.last.at = now
	return slices.DeleteFunc(accepted, func(d datagram) bool { return !s.anyPort && d.from != first.from })
}

// identity leaves out the port of another machine, which is a rival whatever port it uses.
func (s *senders) identity(from netip.AddrPort) netip.AddrPort {
	if from.Addr() == s.last.from.Addr() {
		return from
	}
	return netip.AddrPortFrom(from.Addr(), 0)
}

func (s *senders) refuse(d datagram) {
	if s.rivals == nil {
		s.rivals = map[netip.AddrPort]bool{}
	}
	if d.hasPosition() && len(s.rivals) < maxRivals {
		s.rivals[s.identity(d.from)] = true
	}
	s.ignore(d)
}

func (s *senders) ignore(d datagram) {
	if d.hasPosition() {
		s.ignored = d
	}
}

// name says who is recorded.
func (s *senders) name() string {
	if s.only.IsValid() {
		return s.only.String()
	}
	return s.last.from.String()
}
