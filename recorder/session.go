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

	// byRecorder is the actor of a stop that nobody asked for.
	byRecorder = "(recorder)"
)

// session is the running session.
type session struct {
	id      uuid.UUID
	config  Config
	backlog *backlog
	timing  *timing
	batch   exam.Batch // gained and not yet submitted
	done    bool

	// The session takes this run's epochs from firstIndex up to endIndex. Adding shift gives their place in the track.
	firstIndex, endIndex, shift int
	nextPoint                   int
	rawBytes                    int64
	events                      int
	lastAt                      time.Time     // when the newest point arrived
	step                        time.Duration // between its stamp and the one before
	heldPoints                  int           // of the batch, that are known to wait for more
	dropped                     int           // points that found no room, not yet noted
	troubles                    troubles
	firstStamp, lastStamp       time.Time
	stoppedAt                   time.Time

	probation *probation // after a restart, until the time shows that it is the same exam
}

// arrived is a point as the loop passes it on. A point comes again if a late sentence changes it.
type arrived struct {
	exam.Point
	at       time.Time // when it first arrived
	newStamp bool      // it is new, or its time has changed
}

func newSession(config Config, backlog *backlog, s exam.Session) *session {
	return &session{id: s.ID, config: config, backlog: backlog, endIndex: math.MaxInt, timing: newTiming(config.Clock, s.StartedAt)}
}

// follow takes the epochs from that index on.
func (s *session) follow(index int) { s.firstIndex, s.shift = index, s.nextPoint-index }

func (s *session) admitBelow(index int) { s.endIndex = index }

func (s *session) note(e exam.Event) {
	if now, known := s.timing.now(); known && e.At.IsZero() {
		e.At = now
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

func (s *session) addPoint(p arrived) {
	if s.done || p.Index < s.firstIndex || p.Index >= s.endIndex {
		return
	}
	p.Index += s.shift
	isNew := p.Index >= s.nextPoint
	s.nextPoint = max(s.nextPoint, p.Index+1)
	if s.probation != nil {
		s.hold(p)
		return
	}
	if p.newStamp {
		slept := s.timing.sleptBefore(p.Point, p.at)
		if slept > 0 && s.timing.elapsed()+slept >= s.config.TimeLimit {
			s.timeOut() // and this point is of another drive
			return
		}
		s.timing.count(slept)
		s.keepTime(p)
	}
	if isNew {
		if s.lastAt.IsZero() {
			s.noteFirstSilence(p.at)
			s.noteLostAtStart(p.LostBefore)
			s.firstStamp = p.Time.Value.UTC
		}
		s.step = p.Time.Value.UTC.Sub(s.lastStamp)
		s.lastAt, s.lastStamp = p.at, p.Time.Value.UTC
	}
	s.batch.Points = append(s.batch.Points, p.Point)
}

func (s *session) keepTime(p arrived) {
	leap, leapt := s.timing.hear(p.Point, p.at)
	if leapt {
		s.note(leap)
	}
	moved := s.timing.correctStart()
	if moved {
		s.batch.StartedAt = s.timing.startedAt
	}
	s.checkComputer(false)
}

func (s *session) checkComputer(ending bool) {
	mismatch, began := s.timing.checkComputer(ending)
	if began {
		s.note(mismatch)
	}
}

func (s *session) checkLimits() {
	switch {
	case s.done:
	case s.probation != nil:
		if s.probation.expired() {
			s.cutShort(byRecorder)
		}
	case s.timing.elapsed() >= s.config.TimeLimit:
		s.timeOut()
	}
}

func (s *session) timeOut() {
	s.note(exam.Event{Kind: exam.EventTimeLimit, At: s.timing.startedAt, Duration: s.config.TimeLimit})
	s.end(nil, byRecorder)
}

// stop ends the session because somebody asks.
func (s *session) stop(score *int, actor string) {
	if held := s.probation; !s.done && held != nil && held.lastFixIsNear() {
		s.resume(held.awayBy(held.lastFix)) // there will be no second witness, and the points must not be lost
	}
	switch {
	case s.done:
	case s.probation != nil:
		s.batch.Score, s.batch.ScoredBy = score, actor
		s.cutShort(actor)
	default:
		s.checkComputer(true)
		s.end(score, actor)
	}
}

// end closes the session now, and notes what its last moments show.
func (s *session) end(score *int, actor string) {
	s.batch.Score, s.batch.ScoredBy = score, actor
	now, _ := s.timing.now()
	if s.lastAt.IsZero() {
		s.noteFirstSilence(s.timing.present())
	} else {
		s.noteLastSilence(now)
	}
	s.noteLastTroubles()
	s.closeAt(now, actor)
}

func (s *session) noteFirstSilence(until time.Time) {
	if silence := until.Sub(s.timing.began); silence > edgeSilence {
		s.note(exam.Event{Kind: exam.EventSilentStart, At: s.timing.startedAt, Duration: silence})
	}
}

func (s *session) noteLastSilence(now time.Time) {
	silence := s.timing.present().Sub(s.lastAt)
	if silence > edgeSilence {
		s.note(exam.Event{Kind: exam.EventSilentStop, At: now.Add(-silence), Duration: silence})
	}
	s.noteLostAtEnd(now.Add(-silence))
}

func (s *session) closeAt(at time.Time, actor string) {
	if at.Before(s.timing.startedAt) {
		at = s.timing.startedAt
	}
	s.note(exam.Event{Kind: exam.EventStop, At: at, Detail: actor})
	s.batch.StoppedAt, s.stoppedAt, s.done = at, at, true
}

// ending says where a session that is done has ended.
func (s *session) ending() ending {
	if s.probation != nil {
		return ending{id: s.id} // it was cut short, and has taken nothing of this run
	}
	// A start is not corrected for a small error, so the first points may be stamped before it.
	startedAt := s.timing.startedAt
	if early := startedAt.Sub(s.firstStamp); early > 0 && early <= 2*startTolerance {
		startedAt = s.firstStamp
	}
	return ending{id: s.id, nextEpoch: s.nextPoint - s.shift, startedAt: startedAt, stoppedAt: s.stoppedAt.Truncate(time.Millisecond), lastStamp: s.lastStamp}
}

// submit moves the batch to the backlog. When that is full, points and raw
// bytes are dropped and counted, and all else waits here.
func (s *session) submit() {
	s.heldPoints = 0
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
	if s.probation == nil {
		s.noteTroubles()
	}

	b := s.batch
	if len(b.Points)+len(b.Raw)+len(b.Events) == 0 && b.MovedTo == nil {
		return
	}
	b.Session, b.RawStart, b.EventStart = s.id, s.rawBytes, s.events
	s.rawBytes += int64(len(b.Raw))
	s.events += len(b.Events)
	s.batch = exam.Batch{}
	s.backlog.add(&b)
}
