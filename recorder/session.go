package recorder

import (
	"math"
	"time"

	"github.com/google/uuid"

	"examtrack/exam"
)

const (
	// edgeSilence after the start or before the stop is a gap.
	edgeSilence = time.Second
	// clockTolerance is how far the computer's clock may be from satellite time.
	clockTolerance = 30 * time.Second
	// startTolerance leaves a start time alone that is only late by the wire's delay.
	startTolerance = 2 * time.Second
	// longestCountedStep keeps one wrong time stamp from using up the time limit.
	longestCountedStep = time.Minute

	// byRecorder is the actor of a stop that nobody asked for.
	byRecorder = "(recorder)"
)

// session is the running session. It measures with the monotonic clock and
// tells the time by the satellites, so the computer's clock never counts.
type session struct {
	id      uuid.UUID
	config  Config
	backlog *backlog
	batch   exam.Batch // gained and not yet submitted
	done    bool

	// The stream's epochs from firstIndex up to endIndex belong, shifted to their places.
	firstIndex, endIndex, shift int
	nextPoint                   int
	rawBytes                    int64
	events                      int
	damaged                     int // lines not yet noted
	dropped                     int // points that found no room, not yet noted

	began     time.Time     // monotonic; for a resumed session, as if it had never stopped
	driven    time.Duration // by satellite time
	startedAt time.Time
	clock     satelliteClock
	timed     bool // the clock is set from a fix
	firstFix  int  // the place of the point that corrects startedAt
	firstAt   time.Time
	lastAt    time.Time // when the newest point arrived
	clockOff  bool

	probation *probation // after a restart, until the time shows that it is the same exam
}

func newSession(config Config, backlog *backlog, s exam.Session) *session {
	now := time.Now()
	return &session{
		id: s.ID, config: config, backlog: backlog, endIndex: math.MaxInt, firstFix: -1,
		began: now, startedAt: s.StartedAt, clock: satelliteClock{s.StartedAt, now},
	}
}

func (s *session) now() time.Time { return s.clock.now() }

// follow takes the stream's epochs from that index on.
func (s *session) follow(index int) {
	s.firstIndex, s.shift = index, s.nextPoint-index
	if s.endIndex != math.MaxInt {
		s.endIndex = 0 // a stream that opened after the stop
	}
}

func (s *session) admitBelow(index int) { s.endIndex = index }

func (s *session) note(e exam.Event) {
	if e.At.IsZero() && s.timed {
		e.At = s.now()
	}
	s.batch.Events = append(s.batch.Events, e)
}

func (s *session) addRaw(raw []byte) {
	switch {
	case s.done:
	case s.probation != nil:
		s.probation.holdRaw(raw)
	default:
		s.batch.Raw = append(s.batch.Raw, raw...)
	}
}

func (s *session) addPoint(p exam.Point, at time.Time) {
	if s.done || p.Index < s.firstIndex || p.Index >= s.endIndex {
		return
	}
	p.Index += s.shift
	isNew := p.Index >= s.nextPoint
	s.nextPoint = max(s.nextPoint, p.Index+1)
	if s.probation != nil && !s.passProbation(p) {
		return
	}
	if p.HasFix() && p.Time.Valid {
		if s.sleptPastLimit(p.Time.Value.UTC) {
			s.timeOut()
			return
		}
		s.setClock(p, at)
	}
	if isNew {
		if s.lastAt.IsZero() {
			s.noteFirstSilence(at)
		}
		s.lastAt = at
	}
	s.batch.Points = append(s.batch.Points, p)
}

func (s *session) setClock(p exam.Point, at time.Time) {
	t := p.Time.Value.UTC
	if !s.timed {
		s.firstFix, s.firstAt = p.Index, at
	}
	// Also when the first fix comes again, with the date that it lacked.
	if start := t.Add(-s.firstAt.Sub(s.began)); p.Index == s.firstFix && start.Sub(s.startedAt).Abs() > startTolerance {
		s.startedAt, s.batch.StartedAt = start, start
	}
	if s.timed && p.Index != s.nextPoint-1 {
		return
	}
	if s.timed {
		s.driven += min(max(t.Sub(s.clock.satellite), 0), longestCountedStep)
	}
	s.clock, s.timed = satelliteClock{t, at}, true

	ahead := s.clock.computerAhead(s.config.Clock)
	off := ahead.Abs() > clockTolerance
	if off && !s.clockOff {
		s.note(exam.Event{Kind: exam.EventClock, At: t, Count: int(ahead.Round(time.Second).Seconds())})
	}
	s.clockOff = off
}

func (s *session) checkLimits() {
	switch {
	case s.done:
	case s.probation != nil:
		if s.probation.expired() {
			s.cutShort(byRecorder)
		}
	case max(time.Since(s.began), s.driven) >= s.config.TimeLimit:
		s.timeOut()
	}
}

func (s *session) timeOut() {
	s.note(exam.Event{Kind: exam.EventTimeLimit, At: s.startedAt, Duration: s.config.TimeLimit})
	s.stop(nil, byRecorder)
}

// sleptPastLimit sees what the monotonic clock does not: a computer that slept.
// Both other clocks must say so, because either alone can be wrong.
func (s *session) sleptPastLimit(fix time.Time) bool {
	return s.timed && !s.clockOff && fix.Sub(s.startedAt) > s.config.TimeLimit && s.config.Clock().Sub(fix).Abs() < clockTolerance
}

func (s *session) stop(score *int, actor string) {
	if s.done {
		return
	}
	s.batch.Score, s.batch.ScoredBy = score, actor
	if s.probation != nil {
		s.cutShort(actor)
		return
	}
	s.noteFinalSilence()
	s.end(s.now(), actor)
}

func (s *session) noteFinalSilence() {
	if s.lastAt.IsZero() {
		s.noteFirstSilence(time.Now())
	} else if silence := time.Since(s.lastAt); silence > edgeSilence {
		s.note(exam.Event{Kind: exam.EventSilentStop, At: s.now().Add(-silence), Duration: silence})
	}
}

func (s *session) noteFirstSilence(until time.Time) {
	if silence := until.Sub(s.began); silence > edgeSilence {
		s.note(exam.Event{Kind: exam.EventSilentStart, At: s.startedAt, Duration: silence})
	}
}

func (s *session) end(at time.Time, actor string) {
	if at.Before(s.startedAt) {
		at = s.startedAt
	}
	s.note(exam.Event{Kind: exam.EventStop, At: at, Detail: actor})
	s.batch.StoppedAt, s.done = at, true
}

// submit moves the batch to the backlog. When that is full, points and raw
// bytes are dropped and counted, and all else waits here.
func (s *session) submit() {
	if s.backlog.full() {
		s.dropped += len(s.batch.Points)
		s.batch.Points, s.batch.Raw = nil, nil
		if !s.done {
			return
		}
	}
	if s.dropped > 0 {
		s.note(exam.Event{Kind: exam.EventOverflow, Count: s.dropped})
		s.dropped = 0
	}
	if s.damaged > 0 && s.probation == nil {
		s.note(exam.Event{Kind: exam.EventDamage, Count: s.damaged})
		s.damaged = 0
	}

	b := s.batch
	if len(b.Points)+len(b.Raw)+len(b.Events) == 0 {
		return
	}
	b.Session, b.RawStart, b.EventStart = s.id, s.rawBytes, s.events
	s.rawBytes += int64(len(b.Raw))
	s.events += len(b.Events)
	s.batch = exam.Batch{}
	s.backlog.add(&b)
}

// satelliteClock carries a satellite time forward by the monotonic clock.
type satelliteClock struct{ satellite, at time.Time }

func (c satelliteClock) now() time.Time { return c.satellite.Add(time.Since(c.at)) }

func (c satelliteClock) computerAhead(computer func() time.Time) time.Duration {
	return computer().Round(0).Sub(c.now())
}
