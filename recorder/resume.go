package recorder

import (
	"cmp"
	"time"

	"examtrack/exam"
)

const (
	// longestBreak parts a restart within an exam from the next drive.
	longestBreak = 10 * time.Minute
	// maxHeldRaw is ten minutes of a full line at 115200 baud.
	maxHeldRaw = 8 << 20
)

// probation holds what arrives after a restart until satellite time shows
// whether it is still the same exam, so that another drive never enters the track.
type probation struct {
	since     time.Time
	hadPoints bool
	points    []exam.Point
	raw       []byte
}

func resumeSession(config Config, backlog *backlog, p exam.Progress) *session {
	s := newSession(config, backlog, p.Session)
	s.nextPoint, s.rawBytes, s.events = p.NextPoint, p.RawBytes, p.Events
	s.clock.satellite, s.timed = cmp.Or(p.LastPoint, s.startedAt), true
	s.probation = &probation{since: time.Now(), hadPoints: !p.LastPoint.IsZero()}
	s.note(exam.Event{Kind: exam.EventRestart, At: s.clock.satellite})
	if p.Session.Origin != config.Origin {
		s.cutShort(byRecorder) // simulated and real points never share a track
	}
	return s
}

func (p *probation) holdRaw(raw []byte) { p.raw = append(p.raw, raw...) }

func (p *probation) expired() bool {
	return time.Since(p.since) > longestBreak || len(p.raw) > maxHeldRaw
}

// passProbation reports whether the session goes on with p.
func (s *session) passProbation(p exam.Point) bool {
	last := s.clock.satellite
	away := p.Time.Value.UTC.Sub(last)
	switch {
	// With no fix, the time may be the factory's, or the one saved at power-off.
	case !p.HasFix() || !p.Time.Valid || s.awaitsDate(p):
		s.probation.points = append(s.probation.points, p)
		return false
	case away.Abs() > longestBreak:
		s.cutShort(byRecorder)
		return false
	}

	s.note(exam.Event{Kind: exam.EventResume, At: last, Duration: away})
	if !s.probation.hadPoints && away > edgeSilence {
		s.note(exam.Event{Kind: exam.EventSilentStart, At: last, Duration: away})
	}
	s.batch.Points = append(s.batch.Points, s.probation.points...)
	s.batch.Raw = append(s.batch.Raw, s.probation.raw...)
	s.probation = nil
	s.began = time.Now().Add(-min(max(p.Time.Value.UTC.Sub(s.startedAt), 0), s.config.TimeLimit))
	s.lastAt = time.Now()
	return true
}

// awaitsDate gives a dated sentence time to come: the time of day alone cannot
// tell this exam from tomorrow's.
func (s *session) awaitsDate(p exam.Point) bool {
	const patience = 2 * time.Second
	if !p.DateAssumed {
		return false
	}
	for _, held := range s.probation.points {
		if held.DateAssumed && held.HasFix() {
			return p.Time.Value.Sub(held.Time.Value) < patience
		}
	}
	return true
}

// cutShort closes the session at its last point, without what was held.
func (s *session) cutShort(actor string) {
	s.note(exam.Event{Kind: exam.EventCutShort, At: s.clock.satellite})
	s.end(s.clock.satellite, actor)
}
