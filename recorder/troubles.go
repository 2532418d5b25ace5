package recorder

import (
	"slices"
	"time"

	"examtrack/exam"
	"examtrack/nmea"
)

// maxNoted events of one kind are stored for a session. A sentence that is always damaged, or a
// plug that is always loose, would otherwise make one for each epoch.
const maxNoted = 1000

// troubles are what went wrong with a session's bytes, and has yet to become an event.
type troubles struct {
	damaged, unread int
	damageNoted     int // events
	damageCounted   int // lines, in those
	lossesNoted     int
	unreadNoted     bool
	senderNoted     bool

	lostEarlier int        // epochs lost just before the start, which are not the session's
	stream      nmea.Stats // the assembler's latest
}

func (t *troubles) count(before, after nmea.Stats) {
	t.damaged += after.Damaged - before.Damaged
	t.unread += after.UnreadTrack - before.UnreadTrack
	t.stream = after
}

// noteTroubles runs with every batch. A receiver that sends an unread line
// usually does so in every epoch, so after the first those wait for the end.
func (s *session) noteTroubles() {
	t := &s.troubles
	// Past the limit, damage is noted when there is as much again as so far, so a crash cannot lose most of it.
	if t.damaged > 0 && (t.damageNoted < maxNoted || t.damaged >= t.damageCounted || s.done) {
		s.note(exam.Event{Kind: exam.EventDamage, Count: t.damaged})
		t.damageNoted++
		t.damageCounted += t.damaged
		t.damaged = 0
	}
	if t.unread > 0 && (!t.unreadNoted || s.done) {
		s.note(exam.Event{Kind: exam.EventUnread, Count: t.unread})
		t.unread, t.unreadNoted = 0, true
	}
}

// noteLink notes that the source is lost or back. The track shows every gap without that.
func (s *session) noteLink(e exam.Event) {
	if s.troubles.lossesNoted < maxNoted {
		s.troubles.lossesNoted++
		s.note(e)
	}
}

func (s *session) noteLastTroubles() {
	s.checkSource()
	if s.troubles.stream.AssumedOrder {
		s.note(exam.Event{Kind: exam.EventAssumedOrder})
	}
}

// checkSource notes, once, that the source has had to turn another sender away.
func (s *session) checkSource() {
	if s.troubles.senderNoted || s.config.CheckSource == nil {
		return
	}
	var notices Notices
	s.config.CheckSource(&notices)
	if at := slices.IndexFunc(notices.Alarms, func(n Notice) bool { return n.Kind == string(exam.SecondSender) }); at >= 0 {
		s.note(exam.Event{Kind: exam.EventSecondSender, Detail: notices.Alarms[at].Message})
		s.troubles.senderNoted = true
	}
}

// Unusable lines at either end are counted beside the silence there, because after a
// stall they arrive in less time than they stand for.

func (s *session) noteLostAtStart(lostBefore int) {
	if lost := lostBefore - s.troubles.lostEarlier; lost > 0 {
		s.note(exam.Event{Kind: exam.EventLostAtStart, Count: lost})
	}
}

func (s *session) noteLostAtEnd(lastPoint time.Time) {
	if lost := s.troubles.stream.LostAtEnd; lost > 0 {
		s.note(exam.Event{Kind: exam.EventLostAtEnd, At: lastPoint, Count: lost})
	}
}
