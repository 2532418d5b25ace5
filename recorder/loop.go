package recorder

import (
	"bytes"
	"cmp"
	"errors"
	"time"

	"github.com/google/uuid"

	"examtrack/exam"
	"examtrack/nmea"
)

const (
	// A composed epoch is stored once the line has been quiet for burstEnd, and
	// at the latest after longestBurst. A later sentence replaces it.
	burstEnd     = 20 * time.Millisecond
	longestBurst = 100 * time.Millisecond
	tickEvery    = 100 * time.Millisecond
	// maxUndated is how far back a date that comes late still reaches.
	maxUndated = 600
	maxLine    = 1100
	// doubtfulPause within a line makes that line need a right checksum, but does not cut it.
	doubtfulPause = 500 * time.Millisecond
)

// loop turns bytes into points. Only its own goroutine touches it.
type loop struct {
	config  Config
	monitor *monitor
	backlog *backlog
	session *session // nil between exams

	assembler *nmea.Assembler // nil while the source is closed
	previews  map[int]arrived
	counted   nmea.Stats // the assembler's, as last passed on
	lineStart []byte     // the bytes since the last line end
	arrivedAt time.Time  // of the bytes in hand
	// silence is counted in ticks, so that a stall of this process does not pass for one of the receiver.
	silence time.Duration

	burst      *time.Timer
	burstStart time.Time // zero when nothing waits for a preview
	lost       bool
	// today shows a missed rollover of the GPS week. It stands still during an exam, so
	// that no step of the computer's clock changes a date in the middle of a track.
	today time.Time
}

func newLoop(config Config, monitor *monitor, backlog *backlog) *loop {
	return &loop{config: config, monitor: monitor, backlog: backlog, previews: map[int]arrived{}}
}

func (l *loop) run(arrivals <-chan arrival, commands <-chan func()) {
	l.burst = time.NewTimer(time.Hour)
	tick := time.NewTicker(tickEvery)
	defer tick.Stop()
	for {
		select {
		case a, ok := <-arrivals:
			if !ok {
				l.closeStream()
				l.submit(true)
				return
			}
			l.arrive(a)
			l.submit(false)
		case command := <-commands:
			for range len(arrivals) {
				l.arrive(<-arrivals)
			}
			l.preview()
			command()
			l.submit(true)
		case <-l.burst.C:
			l.preview()
			l.submit(false)
		case <-tick.C:
			l.tick()
			l.submit(true)
		}
	}
}

func (l *loop) tick() {
	l.silence += tickEvery
	l.monitor.beat()
	if l.session != nil {
		l.session.checkSource()
	}
}

func (l *loop) arrive(a arrival) {
	switch {
	case a.opened:
		l.assembler = nmea.NewAssembler(nmea.Options{
			Checksums:  l.config.Checksums,
			Near:       l.monitor.now(),
			MaxUndated: maxUndated,
			OnEpoch:    func(e nmea.Epoch) { l.point(e); delete(l.previews, e.Index) },
			OnSentence: l.monitor.sentence,
			OnUnread:   l.monitor.unreadLine,
		})
		l.monitor.opened()
		if l.session != nil {
			l.session.follow(0)
		}
	case a.err != nil:
		l.closeStream()
		l.lose(a.err)
	default:
		l.take(a)
	}
}

func (l *loop) lose(err error) {
	if !errors.Is(err, errSilent) {
		l.monitor.failed(err)
	}
	l.config.Logger.Warn("no data from the receiver", "source", l.config.Source.String(), "error", err)
	if !l.lost && l.session != nil {
		l.session.noteLink(exam.Event{Kind: exam.EventSourceLost, Detail: err.Error()})
	}
	l.lost = true
}

func (l *loop) take(a arrival) {
	if l.lost {
		l.config.Logger.Info("the receiver is back", "source", l.config.Source.String())
		l.lost = false
		if l.session != nil {
			l.session.noteLink(exam.Event{Kind: exam.EventSourceBack})
		}
	}
	if l.session != nil {
		l.session.addRaw(a.bytes)
	}
	if end := bytes.LastIndexAny(a.bytes, "\r\n"); end >= 0 || len(l.lineStart) > maxLine {
		l.lineStart = append(l.lineStart[:0], a.bytes[end+1:]...)
	} else {
		l.lineStart = append(l.lineStart, a.bytes...)
	}

	l.assemble(a)
	l.monitor.heard(a.at, len(a.bytes))
	l.count()

	if l.burstStart.IsZero() {
		l.burstStart = a.at
	}
	if !l.midEpoch() || a.at.Sub(l.burstStart) >= longestBurst {
		l.preview()
	} else {
		l.burst.Reset(burstEnd)
	}
}

// assemble hands the bytes to the assembler, with all that the link tells about them.
func (l *loop) assemble(a arrival) {
	silence := l.silence
	if l.config.Link == Stream {
		silence = min(silence, doubtfulPause)
	}
	l.arrivedAt, l.silence = a.at, 0
	if l.session == nil {
		l.today = l.config.Clock()
	}
	l.assembler.SetToday(l.today)
	l.assembler.Silence(silence)
	l.assembler.Arrival(a.at)
	_, _ = l.assembler.Write(a.bytes) // never fails
	if l.config.Link != Datagrams {
		return
	}
	whole := l.assembler.EndPacket()
	if whole {
		l.lineStart = l.lineStart[:0]
	}
}

// midEpoch reports whether more sentences could still change the newest epoch.
func (l *loop) midEpoch() (composed bool) {
	if l.assembler != nil {
		for e := range l.assembler.Pending() {
			composed = e.Composed
		}
	}
	return composed
}

// preview passes on the epochs that the assembler still holds, as they stand.
func (l *loop) preview() {
	l.burstStart = time.Time{}
	if l.assembler == nil {
		return
	}
	for e := range l.assembler.Pending() {
		l.previews[e.Index] = l.point(e)
	}
}

// point passes on a point that is new or has changed.
func (l *loop) point(p exam.Point) arrived {
	before, seen := l.previews[p.Index]
	if seen && before.Point == p {
		return before
	}
	next := arrived{Point: p, at: l.arrivedAt, newStamp: true}
	if seen {
		next.at, next.newStamp = before.at, !sameStamp(before.Point, p)
	}
	l.monitor.point(next, !seen)
	if l.session != nil {
		l.session.addPoint(next)
	}
	return next
}

// count passes on what the assembler has counted since the last call.
func (l *loop) count() {
	before := l.counted
	l.counted = l.assembler.Stats()
	l.monitor.count(before, l.counted)
	if l.counted.Damaged > before.Damaged {
		l.config.Logger.Warn("damaged lines are kept out of the track")
	}
	if l.session != nil {
		l.session.troubles.count(before, l.counted)
	}
}

// closeStream drops the assembler, so that half a line is never joined to later bytes.
func (l *loop) closeStream() {
	if l.assembler == nil {
		return
	}
	l.assembler.Break()
	l.count()
	l.assembler, l.counted, l.lineStart = nil, nmea.Stats{}, nil
	clear(l.previews)
}

func (l *loop) nextIndex() int {
	if l.assembler == nil {
		return 0
	}
	return l.assembler.NextIndex()
}

func (l *loop) begin(s exam.Session, actor string) {
	l.session = newSession(l.config, l.backlog, s)
	l.session.note(exam.Event{Kind: exam.EventStart, At: s.StartedAt, Detail: actor})
	l.session.follow(l.nextIndex())
	l.session.troubles.lostEarlier = l.counted.LostAtEnd
	l.today = l.config.Clock()
	l.session.addRaw(l.lineStart) // a line that straddles the start makes its first point
	l.monitor.setRunning(&s)
	l.config.Logger.Info("session started", "session", s.ID, "candidate", exam.MaskID(s.CandidateID))
}

func (l *loop) resume(p exam.Progress) {
	l.session = resumeSession(l.config, l.backlog, p)
	l.today = cmp.Or(p.LastPoint, l.config.Clock()) // so the exam goes on under the dates that it had
	l.monitor.setRunning(&p.Session)
	l.config.Logger.Warn("found a running session", "session", p.Session.ID, "points", p.Session.Points)
	l.submit(true)
}

// admitNoMore fixes the session's last epoch, and reports whether that may still be arriving.
func (l *loop) admitNoMore(id uuid.UUID) bool {
	if l.session == nil || l.session.id != id {
		return false
	}
	l.session.admitBelow(l.nextIndex())
	return l.midEpoch()
}

func (l *loop) stop(id uuid.UUID, score *int, actor string) {
	if l.session != nil && l.session.id == id {
		l.session.stop(score, actor)
		l.submit(true)
	}
}

// submit hands the session's gains to the writer. Raw bytes alone wait for the
// next point or tick, which spares the disk a commit for every piece of a line.
func (l *loop) submit(all bool) {
	s := l.session
	if s == nil {
		return
	}
	s.checkLimits()
	if all || s.done || len(s.batch.Points) > 0 {
		s.submit()
	}
	if s.done {
		l.session = nil
		l.monitor.setRunning(nil)
		l.config.Logger.Info("session stopped", "session", s.id)
	}
}
