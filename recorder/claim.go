package recorder

import (
	"cmp"
	"context"
	"slices"
	"time"

	"examtrack/exam"
	"examtrack/internal/clock"
)

// A claim is the part of the history that a session which starts in the past takes.
type claim struct {
	blocks     []*block  // from the one before that in which it begins
	last       *block    // which whatever has come since follows
	firstEpoch int       // it may have yet to begin
	began      time.Time // by the monotonic clock
	lostBefore int       // epochs just before the first, which are not the session's

	begun  bool   // the first epoch has been reached
	before []byte // until then, the newest raw bytes
}

// startInPast does the long work outside the loop, which goes on reading. The caller holds the control lock.
func (r *Recorder) startInPast(ctx context.Context, s exam.Session, o Opening) (exam.Session, bool, error) {
	for i, m := range o.Marks {
		if err := cmp.Or(m.Check(), exam.Recording.CheckOpenToMarks(i)); err != nil {
			return exam.Session{}, false, err
		}
	}
	now := r.Now()
	c, err := r.findClaim(o.Since, now)
	if err != nil {
		return exam.Session{}, false, err
	}
	s.StartedAt = o.Since
	if s, err = r.config.Store.Create(context.WithoutCancel(ctx), s); err != nil {
		return s, false, err
	}
	if len(o.Marks) > 0 {
		r.backlog.add(&exam.Batch{Session: s.ID, Marks: o.Marks})
		_ = r.backlog.wait(ctx) // so that whoever sees the session running finds them, unless the disk fails
	}
	late := newSession(r.config, r.backlog, s)
	late.note(exam.Event{Kind: exam.EventStart, At: s.StartedAt, Detail: o.Actor})
	late.note(exam.Event{Kind: exam.EventLateStart, At: s.StartedAt, Duration: max(now.Sub(s.StartedAt), 0), Detail: o.Actor})
	late.follow(c.firstEpoch)
	late.timing.began, late.troubles.lostEarlier = c.began, c.lostBefore
	r.monitor.setRunning(&s)
	r.config.Logger.Info("session started in the past", "session", s.ID, "candidate", exam.MaskID(s.CandidateID))

	// Waiting for the disk keeps half an hour of points from being in memory at once. If it is too slow for that, the backlog takes them.
	for some := range slices.Chunk(c.blocks, 8) {
		c.replay(late, some)
		_ = r.backlog.wait(ctx)
	}
	err = r.do(func() {
		c.replay(late, r.loop.history.after(c.last))
		late.timing.past = nil
		r.loop.session = late
		if !c.begun {
			r.loop.joinNow(late)
		}
	})
	_ = r.backlog.wait(ctx) // so that a caller who reads the track finds all of it
	return s, true, err
}

func (r *Recorder) findClaim(since, now time.Time) (*claim, error) {
	var last ending
	r.monitor.update(func() { last = r.monitor.unclaimed.lastEnding(now, ending.counts) })
	switch {
	case since.Sub(now) > time.Second:
		return nil, exam.FieldErrorf("since", "since_future", "is in the future: satellite time is %s", now.Format(time.RFC3339))
	case since.Before(last.stoppedAt):
		return nil, exam.FieldErrorf("since", "since_taken", "is before the last exam's stop, at %s", last.stoppedAt.Format(time.RFC3339Nano))
	}

	c := &claim{began: time.Now().Add(since.Sub(now))}
	if err := r.do(func() {
		c.blocks, c.last = r.loop.history.snapshot()
		c.firstEpoch = r.loop.begunEpochs
	}); err != nil {
		return nil, err
	}
	// The block before is needed too, because an epoch's first bytes come ahead of its point.
	reached := slices.IndexFunc(c.blocks, func(b *block) bool { return !b.latest.Before(since) })
	holdsSince := slices.ContainsFunc(c.blocks, func(b *block) bool { return !b.earliest.IsZero() && !b.earliest.After(since) })
	if !holdsSince || now.Sub(since) > keptFor {
		return nil, exam.FieldErrorf("since", "since_gone", "is before what the car still holds, which is at most the last 30 minutes since the recorder started")
	}
	if reached < 0 {
		c.blocks = nil
		return c, nil
	}
	c.blocks = c.blocks[max(reached-1, 0):]
	if first, found := firstPoint(c.blocks, last.nextEpoch, since, now); found {
		c.firstEpoch, c.lostBefore = first.Index, first.LostBefore
		c.began = first.at.Add(since.Sub(first.Time.Value.UTC))
	}
	return c, nil
}

// firstPoint returns the first point at or after since, among the epochs from that index on.
// A stray stamp is not it: the points that follow must not go back to just before since.
func firstPoint(blocks []*block, fromEpoch int, since, now time.Time) (first arrived, found bool) {
	for _, b := range blocks {
		for in := range b.inputs {
			p := &in.point
			if in.kind != inputPoint || p.Index < fromEpoch || !p.Time.Valid {
				continue
			}
			switch stamp := p.Time.Value.UTC; {
			case found && p.Index > first.Index+clock.Firm:
				return first, true
			case stamp.Before(since):
				found = found && (p.Index < first.Index || since.Sub(stamp) > keptFor)
			case stamp.Sub(now) <= clock.Agreement && (!found || p.Index <= first.Index):
				first, found = *p, true
			}
		}
	}
	return first, found
}

// replay gives the session the claim's inputs, each at its own moment.
func (c *claim) replay(s *session, blocks []*block) {
	for _, b := range blocks {
		for in := range b.inputs {
			if s.done {
				return // at its time limit
			}
			s.timing.past = &in.moment
			if !c.begun {
				c.approach(s, in)
				continue
			}
			s.take(in)
			s.checkLimits()
			s.noteTroubles()
		}
		s.submit()
	}
}

// approach passes over an input from before the first epoch, and gives the session that epoch's first bytes.
func (c *claim) approach(s *session, in *input) {
	const longestLead = 16 << 10
	switch {
	case in.kind == inputRaw:
		c.before = append(c.before[max(len(c.before)-longestLead, 0):], in.raw...)
	case in.kind == inputEpoch && in.epoch.index >= c.firstEpoch:
		s.addRaw(c.before[max(len(c.before)-in.epoch.lead, 0):])
		c.begun, c.before = true, nil
	case in.kind == inputPoint:
		// One line may hold many epochs, whose points then come ahead of their beginnings. The session takes none that is too early.
		s.take(in)
	}
}
