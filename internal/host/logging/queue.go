package logging

import (
	"context"
	"log/slog"
	"sync"
	"time"
)

// maxQueued lines wait for a log that is stuck. Later ones are only counted.
const maxQueued = 1000

// NeverWait returns a logger that hands its lines to logger in the background, so that
// a full pipe or a hung disk holds nobody up. Call [Flush] before the process ends.
func NeverWait(logger *slog.Logger) *slog.Logger {
	if _, already := logger.Handler().(queued); already {
		return logger
	}
	return slog.New(queued{logger.Handler(), &queue{}})
}

// Flush waits until a logger from [NeverWait] has written all its lines, but no longer than limit.
func Flush(logger *slog.Logger, limit time.Duration) {
	handler, ok := logger.Handler().(queued)
	if !ok {
		return
	}
	handler.queue.mu.Lock()
	drained := handler.queue.drained
	handler.queue.mu.Unlock()
	if drained != nil {
		select {
		case <-drained:
		case <-time.After(limit):
		}
	}
}

type queued struct {
	slog.Handler
	queue *queue
}

func (q queued) WithAttrs(attrs []slog.Attr) slog.Handler {
	return queued{q.Handler.WithAttrs(attrs), q.queue}
}

func (q queued) WithGroup(name string) slog.Handler {
	return queued{q.Handler.WithGroup(name), q.queue}
}

func (q queued) Handle(_ context.Context, record slog.Record) error {
	q.queue.add(line{q.Handler, record.Clone()})
	return nil
}

type line struct {
	handler slog.Handler
	record  slog.Record
}

// queue has a goroutine only while it has lines.
type queue struct {
	mu      sync.Mutex
	lines   []line
	dropped int
	drained chan struct{} // closed when that goroutine ends; nil while there is none
}

func (q *queue) add(l line) {
	q.mu.Lock()
	defer q.mu.Unlock()
	if len(q.lines) == maxQueued {
		q.dropped++
		return
	}
	q.lines = append(q.lines, l)
	if q.drained == nil {
		q.drained = make(chan struct{})
		go q.drain()
	}
}

func (q *queue) drain() {
	for lines := q.take(); len(lines) > 0; lines = q.take() {
		for _, l := range lines {
			_ = l.handler.Handle(context.Background(), l.record) // there is nowhere to report a log that fails
		}
	}
}

// take returns the waiting lines, and one more if any were dropped after them. When there are none, draining is over.
func (q *queue) take() []line {
	q.mu.Lock()
	defer q.mu.Unlock()
	lines := q.lines
	if len(lines) == 0 {
		close(q.drained)
		q.drained = nil
		return nil
	}
	if q.dropped > 0 {
		record := slog.NewRecord(time.Now(), slog.LevelWarn, "the log was stuck, and lines are missing here", 0)
		record.AddAttrs(slog.Int("count", q.dropped))
		lines = append(lines, line{lines[0].handler, record})
	}
	q.lines, q.dropped = nil, 0
	return lines
}
