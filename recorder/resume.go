package recorder

import (
	"cmp"
	"time"

	"examtrack/exam"
	"examtrack/internal/clock"
)

const (
	// A recorder that was off for longer than longestBreak is taken to be on another drive.
	longestBreak = 10 * time.Minute
	// maxHeldRaw is ten minutes of a full line at 115200 baud.
	maxHeldRaw = 8 << 20
)

// probation holds what arrives after a restart until satellite time shows
// whether it is still the same exam, so that another drive never enters the track.
type probation struct {
	since  time.Time
	before exam.Progress
	points []exam.Point
	raw    []byte

	farFixes, lastFar int // how many fixes were of another drive, and the place of the last
}

func resumeSession(config Config, backlog *backlog, p exam.Progress) *session {
	s := newSession(config, backlog, p.Session)
	s.nextPoint, s.rawBytes, s.events = p.NextPoint, p.RawBytes, p.Events
	s.probation = &probation{since: time.Now(), before: p, lastFar: -1}
	s.note(exam.Event{Kind: exam.EventRestart, At: s.probation.wentOff()})
	if p.Session.Origin != config.Origin {
		s.cutShort(byRecorder) // simulated and real points never share a track
	}
	return s
}

// wentOff returns the last moment that the session is known to have reached.
func (p *probation) wentOff() time.Time {
	return cmp.Or(p.before.LastPoint, p.before.Session.StartedAt)
}

func (p *probation) holdRaw(raw []byte) { p.raw = append(p.raw, raw...) }

func (p *probation) expired() bool {
	return time.Since(p.since) > longestBreak || len(p.raw) > maxHeldRaw
}

// weighProbation resumes the session if p shows that it is the same exam. Otherwise
// it holds p, and cuts the session short once enough points are of another drive.
func (s *session) weighProbation(p exam.Point) {
	held := s.probation
	away := p.Time.Value.UTC.Sub(held.wentOff())
	// With no fix, the time may be the factory's, or the one saved at power-off.
	undecided := !p.HasFix() || !p.Time.Valid || held.awaitsDate(p)
	if !undecided && away.Abs() <= longestBreak {
		s.resume(away)
		return
	}

	held.points = append(held.points, p)
	if !undecided && p.Index > held.lastFar {
		held.farFixes++
		held.lastFar = p.Index
	}
	if held.farFixes >= clock.Firm { // fewer may be stray stamps
		s.cutShort(byRecorder)
	}
}

// resume goes on with what was held, after the recorder has been off for that long.
func (s *session) resume(away time.Duration) {
	held, wentOff := s.probation, s.probation.wentOff()
	s.note(exam.Event{Kind: exam.EventResume, At: wentOff, Duration: away})
	if held.before.LastPoint.IsZero() && away > edgeSilence {
		s.note(exam.Event{Kind: exam.EventSilentStart, At: wentOff, Duration: away})
	}
	s.batch.Points = append(s.batch.Points, held.points...)
	s.batch.Raw = append(s.batch.Raw, held.raw...)
	s.probation, s.lastAt = nil, time.Now()

	// No session runs past its limit, so a longer one than that shows a wrong stamp.
	driven := wentOff.Sub(s.timing.startedAt)
	if driven > s.config.TimeLimit+clock.Agreement {
		driven = 0
	}
	s.timing.resume(max(driven+away, 0), held.before)
}

// awaitsDate gives a dated sentence time to come: the time of day alone cannot
// tell this exam from tomorrow's.
func (p *probation) awaitsDate(next exam.Point) bool {
	const patience = 2 * time.Second
	if !next.DateAssumed {
		return false
	}
	for _, held := range p.points {
		if held.DateAssumed && held.HasFix() {
			return next.Time.Value.Sub(held.Time.Value).Abs() < patience
		}
	}
	return true
}

// cutShort closes the session at its last point, without what was held.
func (s *session) cutShort(actor string) {
	s.note(exam.Event{Kind: exam.EventCutShort, At: s.probation.wentOff()})
	s.closeAt(s.probation.wentOff(), actor)
}
