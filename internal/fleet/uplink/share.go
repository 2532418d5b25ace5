package uplink

import (
	"cmp"
	"context"
	"slices"
	"sync"

	"examtrack/exam"
	"examtrack/internal/fleet"
)

// answeredKey marks the context of a command from the centre, which brings the answer to an admission with it.
type answeredKey struct{}

// Admit implements [car.Link]. It waits for the centre only a little, because a candidate is about to drive.
func (l *Link) Admit(ctx context.Context, candidate exam.Candidate, starts bool) error {
	answer, answered := ctx.Value(answeredKey{}).(fleet.Admitted)
	if !answered {
		answer = l.askAdmission(ctx, candidate, starts)
	}
	if answer.Refusal != nil {
		return answer.Refusal
	}
	_ = l.car.Archive.DB.NoteElsewhere(ctx, answer.Elsewhere) // if the disk fails, the start says so
	return nil
}

// askAdmission returns an empty answer if the centre gives none.
func (l *Link) askAdmission(ctx context.Context, candidate exam.Candidate, starts bool) (answer fleet.Admitted) {
	s, conn := l.view.standing(), l.conn.Load()
	if conn == nil || !s.accepted || s.news.Protocol < fleet.Protocol {
		return answer
	}
	roundTrip, _ := l.view.roundTrips()
	asking, cancel := context.WithTimeout(ctx, min(l.intervals.Admit+2*roundTrip, 4*l.intervals.Admit))
	defer cancel()
	question := fleet.Admission{Centre: s.news.Run, Candidate: candidate, Starts: starts}
	if err := l.join.Secret.Request(asking, conn, fleet.Up(l.join.Vehicle, fleet.Admits), question, &answer); err != nil {
		l.logger.Warn("the centre did not say whether the candidate is in another car", "error", err)
		return fleet.Admitted{}
	}
	return answer
}

// changes are the sessions that the next beats tell of.
type changes struct {
	mu      sync.Mutex
	pending []change
	wake    chan struct{}
}

type change struct {
	exam.Session
	beatsLeft int
}

// Tell implements [car.Link].
func (l *Link) Tell(s exam.Session) {
	const kept, beats = 8, 3 // a beat may be lost
	c := &l.changes
	c.mu.Lock()
	defer c.mu.Unlock()
	c.pending = slices.DeleteFunc(c.pending, func(earlier change) bool { return earlier.ID == s.ID })
	c.pending = append(c.pending[max(len(c.pending)-kept+1, 0):], change{s, beats})
	select {
	case c.wake <- struct{}{}:
	default:
	}
	l.courier.wakeUp()
}

func (c *changes) forBeat() (sessions []exam.Session) {
	c.mu.Lock()
	defer c.mu.Unlock()
	for i := range c.pending {
		c.pending[i].beatsLeft--
		sessions = append(sessions, c.pending[i].Session)
	}
	c.pending = slices.DeleteFunc(c.pending, func(told change) bool { return told.beatsLeft == 0 })
	return sessions
}

// takeShared takes the rules and the results that come with the news. Results that cannot be stored come again.
func (l *Link) takeShared(ctx context.Context, news fleet.News) {
	if !news.KeyAccepted || news.Protocol < fleet.Protocol {
		return
	}
	rulesErr := l.car.Archive.TakeCentreRules(news.Rules)
	resultsErr := l.car.NoteElsewhere(ctx, news.Results)
	if resultsErr == nil {
		l.poller.results = news.ResultsThrough
	}
	l.report(ctx, sharing, cmp.Or(rulesErr, resultsErr))
}
