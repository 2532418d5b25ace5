package recorder

import (
	"cmp"
	"time"

	"github.com/google/uuid"

	"examtrack/exam"
)

func (l *loop) begin(s exam.Session, actor string) {
	begun := newSession(l.config, l.backlog, s)
	begun.note(exam.Event{Kind: exam.EventStart, At: s.StartedAt, Detail: actor})
	begun.follow(l.begunEpochs)
	l.monitor.setRunning(&s)
	l.joinNow(begun)
	l.config.Logger.Info("session started", "session", s.ID, "candidate", exam.MaskID(s.CandidateID))
}

// joinNow makes a session whose first epoch has yet to begin the running one.
func (l *loop) joinNow(s *session) {
	s.troubles.lostEarlier = l.counted.LostAtEnd
	s.addRaw(l.lead.line) // a line that straddles the start makes its first point
	l.session, l.today = s, l.config.Clock()
}

func (l *loop) resume(p exam.Progress) {
	l.session = resumeSession(l.config, l.backlog, p)
	l.session.follow(0)
	l.today = cmp.Or(p.LastPoint, l.config.Clock()) // so the exam goes on under the dates that it had
	l.monitor.setRunning(&p.Session)
	l.config.Logger.Warn("found a running session", "session", p.Session.ID, "points", p.Session.Points)
	l.submit()
}

func (l *loop) isRunning(id uuid.UUID) bool { return l.session != nil && l.session.id == id }

// admitNoMore fixes the session's last epoch, and reports whether that may still be arriving.
func (l *loop) admitNoMore(id uuid.UUID) bool {
	if !l.isRunning(id) {
		return false
	}
	l.session.admitBelow(l.begunEpochs)
	return l.midEpoch()
}

func (l *loop) stop(id uuid.UUID, score *int, actor string) {
	if l.isRunning(id) {
		l.readClocks(time.Now())
		l.checkSource()
		l.session.stop(score, actor)
		l.submit()
	}
}

// move reports whether the session is the running one.
func (l *loop) move(id uuid.UUID, to exam.Candidate, attempt int, actor string) bool {
	if !l.isRunning(id) {
		return false
	}
	if from := l.monitor.running().Candidate; from != to {
		l.session.note(exam.Moved(from, to, actor, l.monitor.now()))
	}
	l.session.batch.MovedTo, l.session.batch.Attempt = &to, attempt
	l.monitor.moveRunning(to, attempt)
	return true
}

// submitWhenDue is submit for what has just arrived. Raw bytes wait for their point, and points for those that are about to follow.
func (l *loop) submitWhenDue() {
	s := l.session
	if s == nil {
		return
	}
	l.grouping.hold(l.arrivedAt, l.backlog.commitTime())
	hasGained := len(s.batch.Points) > s.heldPoints
	s.heldPoints = len(s.batch.Points)
	s.checkLimits()
	if s.done || sizeOf(&s.batch) >= maxCommit || hasGained && !l.grouping.isWorthWaiting(s.lastAt, s.step) {
		l.submit()
	}
}

// submit hands the session's gains to the writer.
func (l *loop) submit() {
	l.grouping.release()
	s := l.session
	if s == nil {
		return
	}
	if !l.burstStart.IsZero() {
		l.preview() // the deadline that has just ended was also that of the epochs in the assembler
	}
	s.checkLimits()
	s.submit()
	if s.done {
		l.session = nil
		l.monitor.endRunning(s.ending())
		l.config.Logger.Info("session stopped", "session", s.id)
	}
}
