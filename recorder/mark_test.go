package recorder_test

import (
	"slices"
	"testing"
	"time"

	"examtrack/exam"
	"examtrack/internal/receiver/sim"
	. "examtrack/internal/testkit"
)

func (r *rig) mark() (exam.Mark, error) {
	return r.Mark(r.Context(), r.session.ID, exam.Mark{Kind: exam.Deduction, Deduction: 10}, func() (exam.State, int, error) {
		return r.stored().State, len(Must(r.disk.Marks(r.Context(), r.session.ID))), nil
	})
}

func TestMarksWaitOutAFailingDiskWithThePoints(t *testing.T) {
	withRig(t, sim.Config{}, func(r *rig) {
		r.start()
		sent := r.play(0, 5)
		r.disk.failing.Store(true)
		sent = append(sent, r.play(5, 10)...)
		marks := []exam.Mark{Must(r.mark()), Must(r.mark())} // alike, and at the same moment
		sent = append(sent, r.play(10, 15)...)
		Equal(r, "the stop", exam.CodeOf(r.Stop(r.Context(), r.session.ID, nil, "")), exam.Unavailable)
		marks = append(marks, Must(r.mark()))
		Equal(r, "a score must wait", exam.CodeOf(r.AwaitMarks(r.Context(), r.session.ID)), exam.Unavailable)

		r.disk.failing.Store(false)
		OK(r, r.AwaitMarks(r.Context(), r.session.ID))
		stored := Must(r.disk.Marks(r.Context(), r.session.ID))
		Equal(r, "marks", slices.EqualFunc(stored, marks, func(a, b exam.Mark) bool { return a.At.Equal(b.At) }), true)
		Equal(r, "state", r.stored().State, exam.Stopped)
		Equal(r, "raw bytes", r.raw(), sent)
	})
}

func TestNoMarkIsTakenBehindAScoreThatWaitsForTheDisk(t *testing.T) {
	withRig(t, sim.Config{}, func(r *rig) {
		r.start()
		r.disk.failing.Store(true)
		Equal(r, "the stop", exam.CodeOf(r.Stop(r.Context(), r.session.ID, new(90), "")), exam.Unavailable)
		_, err := r.mark()
		Equal(r, "the mark", exam.CodeOf(err), exam.Conflict)
		r.disk.failing.Store(false)
		time.Sleep(time.Second)
	})
}
