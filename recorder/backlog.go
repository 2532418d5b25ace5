package recorder

import (
	"cmp"
	"context"
	"log/slog"
	"sync"
	"time"

	"github.com/google/uuid"

	"examtrack/exam"
	"examtrack/internal/clock"
)

const (
	// maxBacklog holds about 50 minutes of a line at 115200 baud that is full, with 20 epochs a second.
	maxBacklog = 96 << 20
	// maxCommit keeps each transaction short when a backlog drains.
	maxCommit = 512 << 10
)

// backlog holds batches until the disk has taken them, in order.
type backlog struct {
	store  Store
	logger *slog.Logger
	stored func(b *exam.Batch, points int)
	wake   chan struct{}

	mu      sync.Mutex
	queue   []*queued
	size    int
	points  int
	failure error
	lately  time.Duration // that a commit has taken
}

type queued struct {
	*exam.Batch
	since time.Time
	tried bool          // the writer has it, so nothing may be added
	done  chan struct{} // closed once it is on disk
}

func newBacklog(store Store, logger *slog.Logger, stored func(*exam.Batch, int)) *backlog {
	return &backlog{store: store, logger: logger, stored: stored, wake: make(chan struct{}, 1)}
}

// sizeOf counts the raw bytes twice, because the points' lines keep their text alive.
func sizeOf(b *exam.Batch) int {
	return 2*len(b.Raw) + 400*len(b.Points) + 100*len(b.Events) + 400*len(b.Marks)
}

func (q *backlog) full() bool {
	q.mu.Lock()
	defer q.mu.Unlock()
	return q.size >= maxBacklog
}

// commitTime returns how long the next commit may take.
func (q *backlog) commitTime() time.Duration {
	q.mu.Lock()
	defer q.mu.Unlock()
	return q.lately
}

func (q *backlog) add(b *exam.Batch) {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.size += sizeOf(b)
	q.points += len(b.Points)
	if n := len(q.queue); n > 0 && q.queue[n-1].absorb(b) {
		return
	}
	q.queue = append(q.queue, &queued{Batch: b, since: time.Now(), done: make(chan struct{})})
	select {
	case q.wake <- struct{}{}:
	default:
	}
}

func (e *queued) absorb(b *exam.Batch) bool {
	// A mark has a batch of its own, which says nothing of where the raw bytes and events stand.
	if e.tried || e.Session != b.Session || sizeOf(e.Batch) > maxCommit || len(e.Marks)+len(b.Marks) > 0 {
		return false
	}
	e.Points = append(e.Points, b.Points...)
	e.Raw = append(e.Raw, b.Raw...)
	e.Events = append(e.Events, b.Events...)
	e.StartedAt = cmp.Or(b.StartedAt, e.StartedAt)
	e.MovedTo, e.Attempt = cmp.Or(b.MovedTo, e.MovedTo), cmp.Or(b.Attempt, e.Attempt)
	e.StoppedAt, e.Score, e.ScoredBy = b.StoppedAt, b.Score, b.ScoredBy
	return true
}

// waiting returns how many marks of a session are not yet on disk, and whether a score is not.
func (q *backlog) waiting(id uuid.UUID) (marks int, scored bool) {
	q.mu.Lock()
	defer q.mu.Unlock()
	for _, e := range q.queue {
		if e.Session == id {
			marks += len(e.Marks)
			scored = scored || e.Score != nil
		}
	}
	return marks, scored
}

// run writes until ctx ends, and tries a batch again for as long as it fails.
func (q *backlog) run(ctx context.Context) {
	for ctx.Err() == nil {
		next := q.oldest()
		if next == nil {
			select {
			case <-q.wake:
			case <-ctx.Done():
			}
			continue
		}
		// A commit that has begun is left to finish.
		began := time.Now()
		points, err := q.store.Append(context.WithoutCancel(ctx), next.Batch)
		if err == nil {
			q.stored(next.Batch, points)
		}
		q.record(next, err, time.Since(began))
		if err != nil {
			q.logger.Error("points wait in memory", "error", err)
			clock.Wait(ctx, retryEvery)
		}
	}
}

func (q *backlog) oldest() *queued {
	q.mu.Lock()
	defer q.mu.Unlock()
	if len(q.queue) == 0 {
		return nil
	}
	q.queue[0].tried = true
	return q.queue[0]
}

func (q *backlog) record(e *queued, err error, took time.Duration) {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.failure = err
	q.lately = max(min(took, longestHold), q.lately*3/4) // it rises at once, and falls slowly
	if err != nil {
		return
	}
	q.size -= sizeOf(e.Batch)
	q.points -= len(e.Points)
	q.queue[0], q.queue = nil, q.queue[1:]
	close(e.done)
}

// wait returns once all that was added so far is on disk.
func (q *backlog) wait(ctx context.Context) error {
	q.mu.Lock()
	if len(q.queue) == 0 {
		q.mu.Unlock()
		return nil
	}
	done := q.queue[len(q.queue)-1].done
	q.mu.Unlock()
	select {
	case <-done:
		return nil
	case <-ctx.Done():
		s := q.status()
		return exam.Errorf(exam.Unavailable, "unsaved", "the last session is not yet on disk, and %d of its points wait in memory: %s",
			s.WaitingPoints, cmp.Or(s.Error, "the disk is slow"))
	}
}

func (q *backlog) status() StorageStatus {
	q.mu.Lock()
	defer q.mu.Unlock()
	s := StorageStatus{WaitingPoints: q.points, Full: q.size >= maxBacklog}
	if len(q.queue) > 0 {
		s.WaitingS = time.Since(q.queue[0].since).Round(time.Millisecond).Seconds()
	}
	if q.failure != nil {
		s.Error = q.failure.Error()
	}
	return s
}
