// Package archive turns stopped sessions into reports, files and seals. The database
// is the truth and each step can be repeated, so whatever a crash interrupts is
// finished at the next start.
package archive

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"sync"
	"sync/atomic"

	"github.com/google/uuid"

	"examtrack/exam"
	"examtrack/internal/archive/datadir"
	"examtrack/internal/archive/seal"
	"examtrack/internal/atomicfile"
	"examtrack/internal/clock"
	"examtrack/internal/format/trackfile"
	"examtrack/recorder"
	"examtrack/storage"
)

// Archive is the exports folder and the database behind it. Several processes may use it at once.
type Archive struct {
	Config
	DB   *storage.DB
	Data datadir.Dir
	Key  seal.Key

	KeepUndelivered bool // retention spares what the centre does not have

	damage   []recorder.Notice // what this start set aside
	settling sync.Mutex
	failure  atomic.Pointer[error]
	disk     atomic.Pointer[diskState]
	ageing   ageing
}

// New returns the archive of a data folder, making its key if it has none.
// It fails with [seal.ErrDamagedKey] if the key's file holds no key.
func New(db *storage.DB, data datadir.Dir, config Config) (*Archive, error) {
	key, err := seal.LoadKey(data.Key())
	if err != nil {
		return nil, err
	}
	config.Clock = cmp.Or(config.Clock, clock.System())
	config.Intervals = cmp.Or(config.Intervals, DefaultIntervals)
	return &Archive{Config: config, DB: db, Data: data, Key: key}, nil
}

// lock lets one goroutine of one process extend the chain and write files.
func (a *Archive) lock() (unlock func(), err error) {
	a.settling.Lock()
	release, err := atomicfile.Lock(a.Data.ExportsLock())
	if err != nil {
		a.settling.Unlock()
		return nil, err
	}
	return func() {
		release()
		a.settling.Unlock()
	}, nil
}

// Revise scores, rescores or voids a session, and writes its files.
// It fails as [storage.DB.Revise] and [Archive.Settle] do.
func (a *Archive) Revise(ctx context.Context, id uuid.UUID, r exam.Revision) (exam.Session, error) {
	if err := a.DB.Revise(ctx, id, r); err != nil {
		return exam.Session{}, err
	}
	return a.Settle(ctx, id)
}

// Settle writes whatever a finished session still lacks, and returns the session.
// It fails with [exam.NotFound] for an unknown ID, and with [exam.Unavailable] if
// something is still to be written, which [Archive.Run] then tries again.
func (a *Archive) Settle(ctx context.Context, id uuid.UUID) (exam.Session, error) {
	s, err := a.DB.Session(ctx, id)
	if err != nil || s.State == exam.Recording {
		return s, err
	}
	if err := a.settle(ctx, s); err != nil {
		return s, exam.Errorf(exam.Unavailable, "export", "the session is stored, but its file is not yet written and will be tried again: %v", err)
	}
	return a.DB.Session(ctx, id)
}

func (a *Archive) settle(ctx context.Context, s exam.Session) error {
	unlock, err := a.lock()
	if err != nil {
		return err
	}
	defer unlock()
	summary, err := a.summary(ctx, s)
	if err != nil {
		return err
	}
	revisions, err := a.DB.Revisions(ctx, s.ID)
	if err != nil {
		return err
	}
	var before []byte
	for _, r := range revisions {
		if r.Seal == nil {
			r.Seal, err = a.sealRevision(ctx, s, summary, r, before)
			if err != nil {
				return err
			}
		}
		if err := a.publish(ctx, s, summary, r); err != nil {
			return err
		}
		before = r.Seal
	}
	return a.DB.MarkSettled(ctx, s.ID, len(revisions))
}

// summary returns the stored summary, making it first if need be.
func (a *Archive) summary(ctx context.Context, s exam.Session) (*exam.Summary, error) {
	if stored, err := a.DB.Summary(ctx, s.ID); err != nil || stored != nil {
		return stored, err
	}
	report, reportErr := a.judge(ctx, s)
	track, trackErr := hashOf(func(w io.Writer) error { return a.writeLines(ctx, w, s.ID) })
	raw, rawErr := hashOf(func(w io.Writer) error { return a.DB.WriteRaw(ctx, w, s.ID) })
	prints, printsErr := a.DB.Track(ctx, s.ID).Fingerprints()
	earlier, earlierErr := a.DB.Repeated(ctx, s.ID, prints)
	if err := errors.Join(reportErr, trackErr, rawErr, printsErr, earlierErr); err != nil {
		return nil, err
	}
	if earlier != nil {
		report.Add(exam.Replays(s, *earlier))
	}
	summary := exam.Summary{Report: report, TrackSHA256: track, RawSHA256: raw}
	summary.Signature = a.Key.SignStop(s, summary)
	return &summary, a.DB.Summarise(ctx, s.ID, summary, prints)
}

// Report returns a session's report: the one fixed at its stop, or one of the track so far.
func (a *Archive) Report(ctx context.Context, id uuid.UUID) (exam.Report, error) {
	summary, err := a.DB.Summary(ctx, id)
	switch {
	case err != nil:
		return exam.Report{}, err
	case summary != nil:
		if summary.Remark != nil {
			summary.Report.Add(*summary.Remark)
		}
		return summary.Report, nil
	}
	s, err := a.DB.Session(ctx, id)
	if err != nil {
		return exam.Report{}, err
	}
	return a.judge(ctx, s)
}

func (a *Archive) judge(ctx context.Context, s exam.Session) (exam.Report, error) {
	events, err := a.DB.Events(ctx, s.ID)
	if err != nil {
		return exam.Report{}, err
	}
	return s.Judge(a.DB.Track(ctx, s.ID), events)
}

// WriteTrack writes a session's track. The track file of a stopped session
// must match the hash fixed at its stop, or the write ends in an error.
func (a *Archive) WriteTrack(ctx context.Context, w io.Writer, s exam.Session, format trackfile.Format) error {
	if format.Name != trackfile.Text.Name {
		return format.Write(w, a.DB.Track(ctx, s.ID), Title(s))
	}
	summary, err := a.DB.Summary(ctx, s.ID)
	if err != nil {
		return err
	}
	hash, err := hashOf(func(h io.Writer) error { return a.writeLines(ctx, io.MultiWriter(w, h), s.ID) })
	if err == nil && summary != nil && hash != summary.TrackSHA256 {
		return fmt.Errorf("the points of session %s have changed in the database since it stopped", s.ID)
	}
	return err
}

func (a *Archive) writeLines(ctx context.Context, w io.Writer, id uuid.UUID) error {
	return trackfile.Text.Write(w, a.DB.Lines(ctx, id), "")
}

// Title names a session inside a file, and marks one that no receiver recorded here.
func Title(s exam.Session) string {
	if s.Origin == exam.FromReceiver {
		return s.Stem()
	}
	return fmt.Sprintf("%s (%s)", s.Stem(), s.Origin)
}

func hashOf(write func(io.Writer) error) (string, error) {
	hash := sha256.New()
	err := write(hash)
	return hex.EncodeToString(hash.Sum(nil)), err
}
