package recorder

import (
	"sync"
	"time"

	"examtrack/exam"
	"examtrack/internal/clock"
	"examtrack/nmea"
)

// recentSteps give the rate that the status shows.
const recentSteps = 25

// monitor is what the loop and the writer publish for others to read. Nobody
// holds its lock for longer than a copy takes.
type monitor struct {
	config Config

	mu              sync.Mutex
	connected       bool
	failure         error
	beatAt          time.Time
	heardAt         time.Time
	heardSince      time.Time // when the present run of bytes began
	bytes           int64
	damaged         int64
	damagedAt       time.Time
	badChecksumLead int // how far wrong checksums have lately outnumbered right ones
	epochs          int64
	latest          exam.Point
	latestAt        time.Time
	steps           []time.Duration
	ksxtLines       int64
	unread          int64
	lastUnread      error     // what was wrong with the last of them
	unreadAt        time.Time // of the last whose type adds to a track
	began           time.Time // from which the stamps' arrivals count
	vote            *clock.Vote
	sky             sky
	session         *exam.Session
	unclaimed       unclaimed
	changed         chan struct{} // closed when another session or none is running
	subscribers     map[chan exam.Point]struct{}
}

func newMonitor(config Config) *monitor {
	return &monitor{
		config: config, beatAt: time.Now(), began: time.Now(), vote: clock.NewVote(),
		sky: sky{}, changed: make(chan struct{}), subscribers: map[chan exam.Point]struct{}{},
	}
}

func (m *monitor) update(change func()) {
	m.mu.Lock()
	defer m.mu.Unlock()
	change()
}

func (m *monitor) beat()            { m.update(func() { m.beatAt = time.Now() }) }
func (m *monitor) failed(err error) { m.update(func() { m.connected, m.failure = false, err }) }

func (m *monitor) count(before, after nmea.Stats) {
	m.update(func() {
		if after.Damaged > before.Damaged {
			m.damaged += int64(after.Damaged - before.Damaged)
			m.damagedAt = time.Now()
		}
		if after.UnreadTrack > before.UnreadTrack {
			m.unreadAt = time.Now()
		}
		lead := after.BadChecksums - before.BadChecksums - (after.Sentences - before.Sentences) - (after.Unread - before.Unread)
		m.badChecksumLead = min(max(m.badChecksumLead+lead, 0), 4*badChecksumLead)
	})
}

func (m *monitor) opened() {
	m.update(func() { m.connected, m.failure, m.latest.Index = true, nil, -1 })
}

func (m *monitor) heard(at time.Time, count int) {
	m.update(func() {
		if at.Sub(m.heardAt) > slowestBytes {
			m.heardSince = at
		}
		m.heardAt = at
		m.bytes += int64(count)
	})
}

func (m *monitor) sentence(s nmea.Sentence) {
	switch s := s.(type) {
	case nmea.GSV:
		m.update(func() { m.sky.add(s) })
	case nmea.KSXT:
		m.update(func() { m.ksxtLines++ })
	}
}

func (m *monitor) unreadLine(trouble *nmea.Error) {
	m.update(func() {
		m.unread++
		m.lastUnread = trouble
	})
}

func (m *monitor) point(p arrived, isNew bool) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if isNew {
		m.epochs++
	}
	if p.newStamp && p.HasFix() && p.Time.Valid {
		m.vote.Add(stampOf(p.Point, p.at.Sub(m.began), m.config.Clock()))
	}
	if p.Index < m.latest.Index {
		return
	}
	if isNew && p.Time.Valid && m.latest.Time.Valid {
		m.steps = append(m.steps[max(len(m.steps)-recentSteps+1, 0):], p.Time.Value.Sub(m.latest.Time.Value))
	}
	m.latest, m.latestAt = p.Point, p.at
	m.unclaimed.driving.add(&p.Point)
	for subscriber := range m.subscribers {
		select {
		case subscriber <- p.Point:
		default:
			m.unsubscribe(subscriber)
		}
	}
}

func (m *monitor) unsubscribe(subscriber chan exam.Point) {
	if _, ok := m.subscribers[subscriber]; ok {
		delete(m.subscribers, subscriber)
		close(subscriber)
	}
}

// The session is replaced and never changed, so a pointer to it is safe to share.
func (m *monitor) setRunning(s *exam.Session) {
	m.update(func() { m.replaceSession(s) })
}

func (m *monitor) moveRunning(to exam.Candidate, attempt int) {
	m.update(func() {
		moved := *m.session
		moved.Candidate, moved.Attempt = to, attempt
		m.replaceSession(&moved)
	})
}

func (m *monitor) endRunning(e ending) {
	m.update(func() {
		m.unclaimed.end(e)
		m.replaceSession(nil)
	})
}

func (m *monitor) replaceSession(s *exam.Session) {
	close(m.changed)
	m.session, m.changed = s, make(chan struct{})
}

func (m *monitor) holdFrom(stamp time.Time) { m.update(func() { m.unclaimed.heldFrom = stamp }) }

func (m *monitor) running() (s *exam.Session) {
	m.update(func() { s = m.session })
	return s
}

// stored counts points only now that they are on disk.
func (m *monitor) stored(b *exam.Batch, points int) {
	m.update(func() {
		if m.session == nil || m.session.ID != b.Session {
			return
		}
		s := *m.session
		s.Points = points
		if !b.StartedAt.IsZero() {
			s.StartedAt = b.StartedAt.Truncate(time.Millisecond)
		}
		m.session = &s
	})
}

func (m *monitor) now() time.Time {
	m.mu.Lock()
	defer m.mu.Unlock()
	if belief, ok := m.vote.Recent(); ok {
		return belief.At(time.Since(m.began))
	}
	return m.config.Clock().UTC()
}

// Subscribe returns each new point from now on, until cancel is called. A point
// comes again if a late sentence changes it. The channel is closed if its reader
// falls behind: nobody can delay recording.
func (r *Recorder) Subscribe() (points <-chan exam.Point, cancel func()) {
	m, subscriber := r.monitor, make(chan exam.Point, 512)
	m.update(func() { m.subscribers[subscriber] = struct{}{} })
	return subscriber, func() { m.update(func() { m.unsubscribe(subscriber) }) }
}

// SessionChanged returns a channel that is closed at the next start, move or stop.
func (r *Recorder) SessionChanged() (changed <-chan struct{}) {
	r.monitor.update(func() { changed = r.monitor.changed })
	return changed
}
