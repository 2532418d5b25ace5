package recorder

import (
	"context"
	"time"

	"github.com/google/uuid"

	"examtrack/exam"
)

// markPatience is how long a mark waits for the disk before it is answered all the same.
const markPatience = time.Second

// Mark adds a mark to a session that has no score, at the present satellite time. While the disk fails
// it waits in memory with the points, and that is no error. stored reads the session's state and count
// of marks from the Store. A caller that gives the Store a score has stored
// say so from before it calls [Recorder.AwaitMarks].
//
// It fails with [exam.Invalid] for a wrong mark, as stored does, and as [exam.State.CheckOpenToMarks] does.
func (r *Recorder) Mark(ctx context.Context, id uuid.UUID, m exam.Mark, stored func() (exam.State, int, error)) (exam.Mark, error) {
	if err := m.Check(); err != nil {
		return m, err
	}
	m.At = r.Now().Truncate(time.Millisecond)
	m, err := r.queueMark(id, m, stored)
	if err == nil && r.backlog.status().Error == "" {
		ctx, cancel := context.WithTimeout(ctx, markPatience)
		defer cancel()
		_ = r.backlog.wait(ctx) // a refusal would make the judging software send it twice
	}
	return m, err
}

func (r *Recorder) queueMark(id uuid.UUID, m exam.Mark, stored func() (exam.State, int, error)) (exam.Mark, error) {
	r.control.Lock()
	defer r.control.Unlock()
	select {
	case <-r.done:
		return m, errShuttingDown
	default:
	}
	// What waits is read first, so that nothing can reach the disk between the two and be missed by both.
	waiting, scored := r.backlog.waiting(id)
	state, count, err := stored()
	if err != nil {
		return m, err
	}
	if scored {
		state = exam.Scored
	}
	if err := state.CheckOpenToMarks(count + waiting); err != nil {
		return m, err
	}
	// The Store passes over a mark that it has, so two must never be alike in their time too.
	if behind := r.lastMark.Sub(m.At); behind >= 0 && behind < time.Second {
		m.At = r.lastMark.Add(time.Millisecond)
	}
	r.lastMark = m.At
	r.backlog.add(&exam.Batch{Session: id, Marks: []exam.Mark{m}})
	return m, nil
}

// AwaitMarks returns once none of a session's marks waits in memory, so that a score can seal them all.
// It fails with [exam.Unavailable] if the disk does not take them in time.
func (r *Recorder) AwaitMarks(ctx context.Context, id uuid.UUID) error {
	r.control.Lock() // so that a mark which is being taken counts
	waiting, _ := r.backlog.waiting(id)
	r.control.Unlock()
	if waiting == 0 {
		return nil
	}
	ctx, cancel := context.WithTimeout(ctx, diskPatience)
	defer cancel()
	return r.backlog.wait(ctx)
}
