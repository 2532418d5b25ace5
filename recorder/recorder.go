// Package recorder owns the receiver and the running session.
//
// Three goroutines share the work. The reader keeps the source open. The loop
// turns bytes into points and alone decides which belong to the session. The
// writer stores them, from a bounded backlog, so that a slow disk never holds up reading.
//
// The loop also keeps the last half hour in memory, from which a session can start in the past.
package recorder

import (
	"cmp"
	"context"
	"io"
	"log/slog"
	"sync"
	"time"

	"examtrack/exam"
	"examtrack/internal/host/logging"
	"examtrack/nmea"
)

// DefaultTimeLimit ends a session that nobody stops.
const DefaultTimeLimit = 4 * time.Hour

// How long [Recorder.Run] waits for the disk, and for the log, when it ends.
const (
	flushTime = 1200 * time.Millisecond
	logTime   = 100 * time.Millisecond
)

// Source is where a receiver's bytes come from.
type Source interface {
	// Open returns the stream. Closing it must end a Read that waits.
	Open(ctx context.Context) (io.ReadCloser, error)
	String() string
}

// Store keeps sessions. A call that returns nil has put its data on disk.
type Store interface {
	Running(ctx context.Context) (*exam.Progress, error)
	Create(ctx context.Context, s exam.Session) (exam.Session, error)
	Append(ctx context.Context, b *exam.Batch) (points int, err error)
}

// Link says how a source carries the receiver's bytes, and so what a pause or the end of a read means.
type Link uint8

// The kinds of link.
const (
	Wire      Link = iota // bytes may be lost in a pause, as on a serial line with a loose plug
	Stream                // bytes come late but are not lost, as over TCP
	Datagrams             // each read is one datagram, whose end may end a sentence
)

// Config describes a [Recorder]. Source, Store and Vehicle are required.
type Config struct {
	Source    Source
	Store     Store
	Vehicle   string
	Origin    exam.Origin // default: a receiver
	Checksums nmea.Checksums
	TimeLimit time.Duration    // default: DefaultTimeLimit
	Clock     func() time.Time // the computer's clock, which may be wrong; default: time.Now
	Logger    *slog.Logger     // default: slog.Default; recording never waits for it

	Link Link // of Source
	// CheckSource, if set, adds what the source knows and its bytes do not show. It must not
	// wait. An alarm of the kind [exam.SecondSender] also becomes a finding of the running session.
	CheckSource func(*Notices)
}

// Recorder records one session at a time. It is safe for concurrent use.
type Recorder struct {
	config   Config
	loop     *loop
	monitor  *monitor
	backlog  *backlog
	commands chan func()
	control  sync.Mutex // one start, stop or mark at a time
	lastMark time.Time  // which control guards
	done     chan struct{}
}

// New returns a recorder that will go on with the session that was running, if there is one.
func New(ctx context.Context, config Config) (*Recorder, error) {
	vehicle, err := exam.TidyVehicle(config.Vehicle)
	if err != nil {
		return nil, err
	}
	config.Vehicle = vehicle
	config.Origin = cmp.Or(config.Origin, exam.FromReceiver)
	config.TimeLimit = cmp.Or(config.TimeLimit, DefaultTimeLimit)
	config.Logger = logging.NeverWait(cmp.Or(config.Logger, slog.Default()))
	if config.Clock == nil {
		config.Clock = time.Now
	}
	progress, err := config.Store.Running(ctx)
	if err != nil {
		return nil, err
	}

	r := &Recorder{config: config, commands: make(chan func()), done: make(chan struct{})}
	r.monitor = newMonitor(config)
	r.backlog = newBacklog(config.Store, config.Logger, r.monitor.stored)
	r.loop = newLoop(config, r.monitor, r.backlog)
	if progress != nil {
		r.loop.resume(*progress)
	}
	return r, nil
}

// Run records until ctx ends, then stores what is left. It fails only if the
// disk would not take that. A running session stays open for the next Run.
func (r *Recorder) Run(ctx context.Context) error {
	defer close(r.done)
	defer logging.Flush(r.config.Logger, logTime)
	writing, stopWriting := context.WithCancel(context.WithoutCancel(ctx))
	var writer sync.WaitGroup
	writer.Go(func() { r.backlog.run(writing) })
	defer writer.Wait()
	defer stopWriting()

	arrivals := make(chan arrival, 256)
	go read(ctx, r.config.Source, arrivals)
	r.loop.run(arrivals, r.commands)

	flushing, cancel := context.WithTimeout(writing, flushTime)
	defer cancel()
	return r.backlog.wait(flushing)
}

var errShuttingDown = exam.Errorf(exam.Unavailable, "shutting_down", "the recorder is shutting down")

// do runs a command in the loop, after all the bytes that have been read so far.
func (r *Recorder) do(command func()) error {
	finished := make(chan struct{})
	select {
	case r.commands <- func() { command(); close(finished) }:
		<-finished
		return nil
	case <-r.done:
		return errShuttingDown
	}
}
