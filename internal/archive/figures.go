package archive

import (
	"cmp"
	"context"
	"time"

	"github.com/google/uuid"

	"examtrack/internal/clock"
	"examtrack/internal/review"
)

// figuresAtOnce exams of an older release get their figures in one write.
const figuresAtOnce = 50

// noteFigures gives a settled exam the figures that its flags need, if it lacks them. It never fails the exam: [Archive.Run] tries again.
func (a *Archive) noteFigures(ctx context.Context, id uuid.UUID) {
	store := a.DB.ForReview()
	if lacks, err := store.LacksFigures(ctx, id); err != nil || !lacks {
		return
	}
	figures, err := a.figuresOf(ctx, id)
	if err == nil {
		err = store.NoteFigures(ctx, map[uuid.UUID]review.Figures{id: figures})
	}
	if err != nil && ctx.Err() == nil {
		a.Logger.Warn("an exam lacks some of its flags for now", "session", id, "error", err)
	}
}

func (a *Archive) figuresOf(ctx context.Context, id uuid.UUID) (review.Figures, error) {
	s, sessionErr := a.DB.Session(ctx, id)
	events, eventsErr := a.DB.Events(ctx, id)
	marks, marksErr := a.DB.Marks(ctx, id)
	if err := cmp.Or(sessionErr, eventsErr, marksErr); err != nil {
		return review.Figures{}, err
	}
	return review.FiguresOf(s.Redated(a.DB.ForReview().Outline(ctx, id), events), marks)
}

// keepFigures looks for exams that lack them at each start and each day, until ctx ends.
func (a *Archive) keepFigures(ctx context.Context) {
	for {
		pause := a.Intervals.Rest
		if a.logged(ctx, "some exams still lack flags", a.noteMissingFigures(ctx)) != nil {
			pause = a.Intervals.Retry
		}
		if !clock.Wait(ctx, pause) {
			return
		}
	}
}

// noteMissingFigures goes from the newest exam to the oldest. It gives way to a
// running exam, and takes at most half of one core.
func (a *Archive) noteMissingFigures(ctx context.Context) error {
	store := a.DB.ForReview()
	newest, _, err := store.Newest(ctx)
	for last := newest; last > 0 && err == nil; last -= figuresAtOnce {
		ids, _ := store.WithoutFigures(ctx, last-figuresAtOnce+1, last) // past a damaged page, the overview counts these as unread
		figures := map[uuid.UUID]review.Figures{}
		var worked time.Duration
		for _, id := range ids {
			if !a.AwaitIdle(ctx) {
				return ctx.Err()
			}
			began := time.Now()
			if f, err := a.figuresOf(ctx, id); err == nil { // the check of the exams names a damaged one
				figures[id] = f
			}
			worked += time.Since(began)
		}
		if len(figures) > 0 && clock.Wait(ctx, worked) && a.AwaitIdle(ctx) {
			err = store.NoteFigures(ctx, figures)
		}
		err = cmp.Or(err, ctx.Err())
	}
	return err
}
