package recorder

import (
	"cmp"
	"slices"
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

// probation holds what arrives after a restart until two witnesses show
// whether it is still the same exam, so that another drive never enters the track.
type probation struct {
	since  time.Time
	before exam.Progress
	points []arrived
	raw    []byte

	lastFix  arrived // the newest that could speak for the time; zero until there is one
	farFixes int     // how many were too far from the exam's time
}

func resumeSession(config Config, backlog *backlog, p exam.Progress) *session {
	s := newSession(config, backlog, p.Session)
	s.nextPoint, s.rawBytes, s.events = p.NextPoint, p.RawBytes, p.Events
	s.probation = &probation{since: time.Now(), before: p}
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

// awayBy returns how long ago the recorder went off, by a fix's stamp.
func (p *probation) awayBy(fix arrived) time.Duration {
	return fix.Time.Value.UTC.Sub(p.wentOff()) + time.Since(fix.at)
}

// lastFixIsNear reports whether the newest fix is of this exam's time.
func (p *probation) lastFixIsNear() bool {
	return p.lastFix.Time.Valid && p.awayBy(p.lastFix).Abs() <= longestBreak
}

func (p *probation) holdRaw(raw []byte) { p.raw = append(p.raw, raw...) }

func (p *probation) expired() bool {
	return time.Since(p.since) > longestBreak || len(p.raw) > maxHeldRaw
}

// hold keeps p, and then resumes the session or cuts it short if the time has become clear.
func (s *session) hold(p arrived) {
	held := s.probation
	held.points = append(held.points, p)
	// With no fix, the time may be the factory's, or the one saved at power-off.
	if !p.HasFix() || !p.Time.Valid || held.awaitsDate(p.Point) {
		return
	}
	previous := held.lastFix
	held.lastFix = p
	isAnother := !previous.Time.Valid || p.Index > previous.Index

	away := held.awayBy(p)
	awayByComputer := s.config.Clock().Round(0).Sub(held.wentOff().Add(held.before.ComputerAhead))
	bearsOut := func(other time.Duration) bool { return (away - other).Abs() <= clock.Agreement }
	if held.lastFixIsNear() {
		if bearsOut(awayByComputer) || isAnother && previous.Time.Valid && bearsOut(held.awayBy(previous)) {
			s.resume(away)
		}
		return
	}
	if isAnother {
		held.farFixes++
	}
	switch {
	case held.farFixes < clock.Firm: // these may be stray stamps
	case s.dateWasWrong(awayByComputer):
		// The computer is not exact enough to vouch that no point is missing, so the break always counts as a gap.
		s.resume(max(awayByComputer, time.Since(held.since)+edgeSilence))
	default:
		s.cutShort(byRecorder)
	}
}

// dateWasWrong reports whether the break was short after all, and only the stamps before it were far off.
// A computer with no battery sees every night as a short break, so it must also agree with the new stamps.
func (s *session) dateWasWrong(awayByComputer time.Duration) bool {
	_, differs := computerAhead(s.config.Clock(), s.probation.lastFix.Time.Value.UTC)
	return !differs && awayByComputer >= -clock.Agreement && awayByComputer <= longestBreak
}

// resume goes on with what was held, after the recorder has been off for that long.
func (s *session) resume(away time.Duration) {
	held, wentOff := s.probation, s.probation.wentOff()
	s.note(exam.Event{Kind: exam.EventResume, At: wentOff, Duration: (away - time.Since(held.lastFix.at)).Round(time.Millisecond)})
	if held.before.LastPoint.IsZero() && away > edgeSilence {
		s.note(exam.Event{Kind: exam.EventSilentStart, At: wentOff, Duration: away})
	}

	// No session runs past its limit, so a longer one than that shows a wrong stamp.
	driven := wentOff.Sub(s.timing.startedAt)
	if driven > s.config.TimeLimit+clock.Agreement {
		driven = 0
	}
	s.timing.resume(driven, away, held.before)
	s.probation, s.lastAt = nil, time.Now()
	s.batch.Raw = append(s.batch.Raw, held.raw...)
	for _, p := range held.points {
		if p.newStamp {
			s.keepTime(p)
		}
		s.batch.Points = append(s.batch.Points, p.Point)
	}
}

// awaitsDate gives a dated sentence time to come: the time of day alone cannot
// tell this exam from tomorrow's.
func (p *probation) awaitsDate(next exam.Point) bool {
	const patience = 2 * time.Second
	if !next.DateAssumed {
		return false
	}
	first := slices.IndexFunc(p.points, func(held arrived) bool { return held.DateAssumed && held.HasFix() })
	return next.Time.Value.Sub(p.points[first].Time.Value).Abs() < patience
}

// cutShort closes the session at its last point, without what was held.
func (s *session) cutShort(actor string) {
	s.note(exam.Event{Kind: exam.EventCutShort, At: s.probation.wentOff()})
	s.closeAt(s.probation.wentOff(), actor)
}
