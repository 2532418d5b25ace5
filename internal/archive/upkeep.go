package archive

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"sync"

	"examtrack/exam"
	"examtrack/internal/archive/seal"
	"examtrack/internal/clock"
)

// Run settles the sessions that nobody else has, until ctx ends. It also holds the database and the files
// against each other, in the background so that start-up does not grow with the archive.
func (a *Archive) Run(ctx context.Context) {
	var others sync.WaitGroup
	defer others.Wait()
	others.Go(func() { a.watchDisk(ctx) })
	others.Go(func() {
		a.untilDone(ctx, "the database has not caught up from its seals", func() error {
			_, err := a.takeOver(ctx, true)
			return errors.Join(err, a.catchUpAll(ctx, true))
		})
	})
	others.Go(func() {
		a.untilDone(ctx, "missing files are not yet written again", func() error { return a.rewriteMissing(ctx) })
	})
	others.Go(func() { a.recheck(ctx) })
	others.Go(func() { a.keepFigures(ctx) })
	clock.OnEachBeat(ctx, a.Intervals.Upkeep, func() {
		err := a.logged(ctx, "a session is not yet exported", a.settleAll(ctx))
		a.failure.Store(&err)
		_ = a.logged(ctx, "a removal is not yet in the audit log", a.DB.FinishRemovals(ctx))
	})
}

func (a *Archive) untilDone(ctx context.Context, failure string, work func() error) {
	for {
		if a.logged(ctx, failure, work()) == nil || !clock.Wait(ctx, a.Intervals.Retry) {
			return
		}
	}
}

func (a *Archive) settleAll(ctx context.Context) error {
	ids, err := a.DB.Unsettled(ctx)
	for _, id := range ids {
		s, settleErr := a.DB.Session(ctx, id)
		if settleErr == nil && s.State != exam.Recording {
			settleErr = a.settle(ctx, s)
		}
		a.DB.NoteDamage(settleErr)
		if settleErr != nil && exam.CodeOf(settleErr) != exam.NotFound {
			err = cmp.Or(err, errUnwritten(settleErr))
		}
	}
	return err
}

// rewriteMissing writes again the files that are missing from the exports folder.
func (a *Archive) rewriteMissing(ctx context.Context) error {
	var failure error // one session that fails must not keep the others' files away
	err := a.DB.EachSession(ctx, exam.Filter{}, func(s exam.Session) error {
		revisions, err := a.DB.Revisions(ctx, s.ID)
		if slices.ContainsFunc(revisions, a.lacksFile) {
			_, settleErr := a.Settle(ctx, s.ID)
			err = cmp.Or(err, settleErr)
		}
		failure = cmp.Or(failure, err)
		return ctx.Err()
	})
	return errors.Join(err, failure, a.rewriteRemovals(ctx))
}

func (a *Archive) lacksFile(r exam.Revision) bool {
	return !a.exists(r.Path+seal.Ending) || r.Score != nil && !a.exists(r.Path+".txt")
}

func (a *Archive) rewriteRemovals(ctx context.Context) error {
	unlock, err := a.lock()
	if err != nil {
		return err
	}
	defer unlock()
	removals, err := a.DB.Removals(ctx)
	for _, removal := range removals {
		if f := removalFile(removal); !a.exists(f.path) {
			err = cmp.Or(err, f.writeUnder(a.Data.Exports()))
		}
	}
	return err
}

// logged returns err, and logs it unless the archive is shutting down.
func (a *Archive) logged(ctx context.Context, message string, err error) error {
	if err != nil && ctx.Err() == nil {
		a.Logger.Error(message, "error", err)
	}
	return err
}
