package recorder

import (
	"time"

	"examtrack/exam"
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

	lostEarlier int // epochs lost just before the start, which are not the session's
	latest      lineCounts
}

func (t *troubles) count(counts lineCounts) {
	t.damaged += counts.damaged
	t.unread += counts.unread
	t.latest = counts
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

// noteSource notes a second sender once, and that the source is lost or back. The track shows every gap without those.
func (s *session) noteSource(e exam.Event) {
	switch t := &s.troubles; {
	case e.Kind == exam.EventSecondSender && !t.senderNoted:
		t.senderNoted = true
		s.note(e)
	case e.Kind != exam.EventSecondSender && t.lossesNoted < maxNoted:
		t.lossesNoted++
		s.note(e)
	}
}

func (s *session) noteLastTroubles() {
	if s.troubles.latest.assumedOrder {
		s.note(exam.Event{Kind: exam.EventAssumedOrder})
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
	if lost := s.troubles.latest.lostAtEnd; lost > 0 {
		s.note(exam.Event{Kind: exam.EventLostAtEnd, At: lastPoint, Count: lost})
	}
}
