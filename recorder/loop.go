package recorder

import (
	"errors"
	"time"

	"examtrack/exam"
	"examtrack/nmea"
)

const (
	// A composed epoch is stored once the line has been quiet for burstEnd, and
	// at the latest after longestBurst. A later sentence replaces it.
	burstEnd     = 20 * time.Millisecond
	longestBurst = 100 * time.Millisecond
	// The loop does its chores every tickEvery. While bytes keep coming they are done with those, because waking
	// up costs more than all of them. So the timer first fires after firstTick, which counts as firstSilence.
	tickEvery               = 100 * time.Millisecond
	firstTick, firstSilence = 250 * time.Millisecond, 300 * time.Millisecond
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
	history *history
	session *session // nil between exams
	now     moment   // when the bytes in hand arrived

	assembler *nmea.Assembler // nil while the source is closed
	previews  map[int]arrived
	counted   nmea.Stats // the assembler's, as last passed on
	lead      lead
	// The epochs of all earlier streams, and with them those that have begun in this one.
	earlierEpochs, begunEpochs int
	arrivedAt                  time.Time // of the last bytes
	// silence is counted in ticks, so that a stall of this process does not pass for one of the receiver.
	silence  time.Duration
	choresAt time.Time

	grouping   grouping
	burst      *time.Timer
	burstStart time.Time // zero when nothing waits for a preview
	lost       bool
	// today shows a missed rollover of the GPS week. It stands still during an exam, so
	// that no step of the computer's clock changes a date in the middle of a track.
	today time.Time
}

func newLoop(config Config, monitor *monitor, backlog *backlog) *loop {
	return &loop{config: config, monitor: monitor, backlog: backlog, history: newHistory(), grouping: newGrouping(), previews: map[int]arrived{}}
}

func (l *loop) run(arrivals <-chan arrival, commands <-chan func()) {
	l.burst = time.NewTimer(time.Hour)
	tick := time.NewTimer(firstTick)
	defer tick.Stop()
	for {
		select {
		case a, ok := <-arrivals:
			if !ok {
				l.closeStream()
				l.submit()
				return
			}
			l.arrive(a)
			l.submitWhenDue()
			if l.silence == 0 {
				tick.Reset(firstTick)
			}
			if a.at.Sub(l.choresAt) >= tickEvery {
				l.doChores()
			}
		case command := <-commands:
			for range len(arrivals) {
				l.arrive(<-arrivals)
			}
			l.preview()
			command()
			l.submit()
		case <-l.burst.C:
			l.preview()
			l.submitWhenDue()
		case <-l.grouping.due.C:
			l.submit()
		case <-tick.C:
			tick.Reset(tickEvery)
			l.silence = max(l.silence+tickEvery, firstSilence)
			l.doChores()
		}
	}
}

func (l *loop) doChores() {
	l.choresAt = time.Now()
	l.monitor.beat()
	l.readClocks(l.choresAt)
	l.checkSource()
	l.history.forget()
	l.monitor.holdFrom(l.history.earliest())
	if !l.grouping.isHolding() {
		l.submit()
	}
}

// readClocks drops the computer's monotonic reading, so that a step or a sleep shows in it.
func (l *loop) readClocks(at time.Time) { l.now = moment{at, l.config.Clock().Round(0)} }

// pass gives an input to the history, and to the session if one is running.
func (l *loop) pass(in input) {
	in.moment = l.now
	l.history.add(&in)
	if l.session != nil {
		l.session.take(&in)
	}
}

// checkSource passes on that the source has had to turn another sender away.
func (l *loop) checkSource() {
	if l.config.CheckSource == nil {
		return
	}
	var notices Notices
	l.config.CheckSource(&notices)
	for _, alarm := range notices.Alarms {
		if alarm.Kind == string(exam.SecondSender) {
			l.pass(input{kind: inputEvent, event: exam.Event{Kind: exam.EventSecondSender, Detail: alarm.Message}})
		}
	}
}

func (l *loop) arrive(a arrival) {
	l.readClocks(a.at)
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
	if !l.lost {
		l.pass(input{kind: inputEvent, event: exam.Event{Kind: exam.EventSourceLost, Detail: err.Error()}})
	}
	l.lost = true
}

func (l *loop) take(a arrival) {
	if l.lost {
		l.config.Logger.Info("the receiver is back", "source", l.config.Source.String())
		l.lost = false
		l.pass(input{kind: inputEvent, event: exam.Event{Kind: exam.EventSourceBack}})
	}
	l.assemble(a)
	l.monitor.heard(a.at, len(a.bytes))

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
	l.lead.pause(a.at.Sub(l.arrivedAt))
	l.arrivedAt, l.silence = a.at, 0
	if l.session == nil {
		l.today = l.now.computer
	}
	l.assembler.SetToday(l.today)
	l.assembler.Silence(silence)
	l.assembler.Arrival(a.at)
	// Line by line shows where each epoch's bytes begin.
	for rest := a.bytes; len(rest) > 0; {
		var line []byte
		var ended bool
		line, rest, ended = cutLine(rest)
		l.pass(input{kind: inputRaw, raw: line})
		l.lead.add(line)
		_, _ = l.assembler.Write(line) // never fails
		if l.config.Link == Datagrams && len(rest) == 0 {
			ended = l.assembler.EndPacket()
		}
		l.takeStock()
		if ended {
			l.lead.endLine()
		}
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
	inRun := next
	inRun.Index += l.earlierEpochs
	l.pass(input{kind: inputPoint, point: inRun})
	return next
}

// takeStock passes on the epochs that have begun since the last call, and what the assembler has counted.
func (l *loop) takeStock() {
	for ; l.begunEpochs < l.earlierEpochs+l.assembler.NextIndex(); l.begunEpochs++ {
		l.pass(input{kind: inputEpoch, epoch: epochStart{index: l.begunEpochs, lead: l.lead.beginEpoch()}})
	}
	before := l.counted
	l.counted = l.assembler.Stats()
	l.monitor.count(before, l.counted)
	if l.counted.Damaged > before.Damaged {
		l.config.Logger.Warn("damaged lines are kept out of the track")
	}
	l.pass(input{kind: inputCounts, counts: lineCounts{
		damaged: l.counted.Damaged - before.Damaged, unread: l.counted.UnreadTrack - before.UnreadTrack,
		lostAtEnd: l.counted.LostAtEnd, assumedOrder: l.counted.AssumedOrder,
	}})
}

// closeStream drops the assembler, so that half a line is never joined to later bytes.
func (l *loop) closeStream() {
	if l.assembler == nil {
		return
	}
	l.assembler.Break()
	l.takeStock()
	l.assembler, l.counted, l.lead, l.earlierEpochs = nil, nmea.Stats{}, lead{}, l.begunEpochs
	clear(l.previews)
}
