package archive

import (
	"context"
	"sync"

	"examtrack/exam"
)

// ErrExamRunning means that work which holds the database for long was refused or broken off, so that it delays no point.
var ErrExamRunning error = exam.Errorf(exam.Conflict, "import_while_recording", "an exam is running; import when it has stopped")

// rightOfWay lets the start of an exam break off such work in this process.
type rightOfWay struct {
	mu       sync.Mutex
	starting int
	work     map[*context.CancelCauseFunc]bool
}

// MakeWay breaks off the work of [Archive.BetweenExams], and keeps more from beginning until started is called.
func (a *Archive) MakeWay() (started func()) {
	w := &a.way
	w.mu.Lock()
	defer w.mu.Unlock()
	w.starting++
	for cancel := range w.work {
		(*cancel)(ErrExamRunning)
	}
	return func() {
		w.mu.Lock()
		defer w.mu.Unlock()
		w.starting--
	}
}

// BetweenExams runs work with a context that ends when an exam is about to start. It fails with
// [ErrExamRunning] if one is running already, or if work fails because of that.
func (a *Archive) BetweenExams(ctx context.Context, work func(context.Context) error) error {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	isStarting, leave := a.way.enter(&cancel)
	defer leave()
	if isStarting || a.IsRecording(ctx) {
		return ErrExamRunning
	}
	err := work(ctx)
	if err != nil && ctx.Err() != nil {
		return context.Cause(ctx)
	}
	return err
}

func (w *rightOfWay) enter(cancel *context.CancelCauseFunc) (isStarting bool, leave func()) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.work == nil {
		w.work = map[*context.CancelCauseFunc]bool{}
	}
	w.work[cancel] = true
	return w.starting > 0, func() {
		w.mu.Lock()
		defer w.mu.Unlock()
		delete(w.work, cancel)
	}
}
