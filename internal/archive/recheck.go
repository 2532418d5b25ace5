package archive

import (
	"context"
	"encoding/json"
	"errors"
	"io/fs"
	"slices"
	"time"

	"github.com/google/uuid"

	"examtrack/exam"
	"examtrack/internal/atomicfile"
	"examtrack/internal/clock"
	"examtrack/storage"
)

const (
	// restFactor times as long as an exam took to check is then left to everything else.
	restFactor = 20
	// A pass is followed by a pause of passRest times its length.
	passRest = 20
	// notePlaceEvery is how many exams may be checked twice because of a restart.
	notePlaceEvery = 100

	fileDiffers = "exports/%s is not what was sealed; move it away, and 'examtrack export' writes it again"
	damagedRows = "%v; take a backup and restore it, which copies around the damage and rebuilds the rest from the files"
)

// recheck holds every exam against its seals, again and again until ctx ends. It is slow on purpose.
func (a *Archive) recheck(ctx context.Context) {
	for {
		began := time.Now()
		_ = a.logged(ctx, "not every exam could be checked again", a.recheckAll(ctx))
		if !clock.Wait(ctx, min(max(passRest*time.Since(began), a.Intervals.Retry), a.Intervals.Rest)) {
			return
		}
		_ = a.logged(ctx, "the database has not caught up from its seals", a.catchUpAll(ctx, true))
	}
}

// recheckAll goes from the newest exam to the oldest. A car is switched off long before a pass of a large
// archive ends, so it notes its place in a file, and the next run passes over the exams before that.
func (a *Archive) recheckAll(ctx context.Context) error {
	place, _ := atomicfile.ReadJSON[uuid.UUID](a.Data.RecheckPlace()) // without it the pass begins again
	if _, err := a.DB.Session(ctx, place); err != nil {
		place = uuid.Nil
	}
	noted, checked := place != uuid.Nil, 0
	err := a.DB.EachSession(ctx, exam.Filter{}, func(s exam.Session) error {
		if place != uuid.Nil && s.ID != place {
			return nil
		}
		place = uuid.Nil
		checked++
		if checked%notePlaceEvery == 0 {
			a.notePlace(s.ID)
			noted = true
		}
		return a.recheckOne(ctx, s)
	})
	if noted && ctx.Err() == nil {
		a.notePlace(uuid.Nil)
	}
	if errors.Is(err, storage.ErrDamaged) {
		a.RaiseOnce(ctx, "exam_damaged", uuid.Nil, damagedRows, err)
	}
	return err
}

func (a *Archive) notePlace(id uuid.UUID) {
	text, _ := json.Marshal(id)                                                              // an ID always marshals
	_ = atomicfile.Replace(a.Data.RecheckPlace(), atomicfile.Shared, atomicfile.Bytes(text)) // it only saves work
}

func (a *Archive) recheckOne(ctx context.Context, s exam.Session) error {
	if !clock.Wait(ctx, a.Intervals.Recheck) || !a.AwaitIdle(ctx) {
		return ctx.Err()
	}
	began := time.Now()
	record, check, err := a.checked(ctx, s, TheRawBytesToo)
	if err != nil {
		return err
	}
	if check.State == Matches {
		a.recheckFiles(ctx, record)
	}
	clock.Wait(ctx, min(restFactor*time.Since(began), a.Intervals.Rest))
	return ctx.Err()
}

// recheckFiles writes a missing file again. One that differs is left as it is, because it may show who changed it.
func (a *Archive) recheckFiles(ctx context.Context, record exam.Record) {
	s, allSound := record.Session, true
	for _, r := range slices.Concat(record.Revisions, record.Rivals) {
		for _, f := range filesOf(r, a.storedTrack(ctx, record)) {
			switch hash, err := hashOfFile(a.local(f.path)); {
			case r.Path == "" || errors.Is(err, fs.ErrNotExist):
				_, _ = a.Settle(ctx, s.ID) // the next pass tries again
			case hash != f.sha256:
				allSound = false
				a.RaiseOnce(ctx, "file_differs", s.ID, fileDiffers, f.path)
			}
		}
	}
	for _, f := range a.drawingsOf(ctx, record) {
		if hash, err := hashOfFile(a.local(f.path)); errors.Is(err, fs.ErrNotExist) {
			_, _ = a.Settle(ctx, s.ID) // the next pass tries again
		} else if hash != f.sha256 {
			a.RaiseOnce(ctx, "file_differs", uuid.Nil, fileDiffers, f.path) // one alarm, however many exams name it
		}
	}
	if allSound {
		a.alarms.Mend("file_differs", s.ID.String())
	}
}

// AwaitIdle waits until no session is recording, and reports false if ctx ended first.
// Work that holds the database or the processor for long calls it, so that it never delays a point.
func (a *Archive) AwaitIdle(ctx context.Context) bool {
	for a.IsRecording(ctx) {
		if !clock.Beat(ctx, a.Intervals.Upkeep) {
			return false
		}
	}
	return ctx.Err() == nil
}

// IsRecording reports whether the database has a running session.
func (a *Archive) IsRecording(ctx context.Context) bool {
	running, err := a.DB.Sessions(ctx, exam.Filter{State: exam.Recording, Limit: 1})
	return err == nil && len(running.Sessions) > 0
}
