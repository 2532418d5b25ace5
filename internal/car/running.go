package car

import (
	"context"
	"sync"

	"github.com/google/uuid"

	"examtrack/exam"
	"examtrack/recorder"
)

// RunningStatus is what the running session has gathered so far.
type RunningStatus struct {
	Incomplete bool       `json:"incomplete"`  // its track already fails the exam rule
	CatchingUp bool       `json:"catching_up"` // much of its track has yet to reach the disk, as in a start in the past
	Marks      int        `json:"marks"`
	Deducted   int        `json:"deducted"`
	LastMark   *exam.Mark `json:"last_mark"`
}

// running keeps that for one session, so that a status never reads the disk.
type running struct {
	recalling sync.Mutex // held to change id, and ahead of mu

	mu     sync.Mutex
	id     uuid.UUID
	status RunningStatus
}

func (r *running) of(id uuid.UUID) RunningStatus {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.id != id {
		return RunningStatus{}
	}
	return r.status
}

func (r *running) change(id uuid.UUID, change func(*RunningStatus)) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.id == id {
		change(&r.status)
	}
}

func (r *running) addMark(id uuid.UUID, m exam.Mark) {
	r.change(id, func(s *RunningStatus) { s.add(m) })
}

func (s *RunningStatus) add(m exam.Mark) {
	s.Marks++
	s.LastMark = &m
	if m.Kind == exam.Deduction {
		s.Deducted += m.Deduction
	}
}

// recallRunning takes up a session that is new to it, which after a restart may have marks already.
func (c *Car) recallRunning(ctx context.Context, s *exam.Session) {
	c.running.recalling.Lock()
	defer c.running.recalling.Unlock()
	if s == nil || s.ID == c.running.id {
		return
	}
	marks, _ := c.Archive.DB.Marks(ctx, s.ID) // the session's page tells of a database that cannot be read
	c.running.mu.Lock()
	defer c.running.mu.Unlock()
	c.running.id, c.running.status = s.ID, RunningStatus{}
	for _, m := range marks {
		c.running.status.add(m)
	}
}

// isCatchingUp reports whether much of the running session's track has yet to reach the disk.
func (c *Car) isCatchingUp(status recorder.Status) bool {
	const manyPoints = 100
	return c.claims.Load() > 0 || status.Storage.WaitingPoints > manyPoints
}
