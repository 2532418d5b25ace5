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
	"slices"
	"sync"
	"sync/atomic"

	"github.com/google/uuid"

	"examtrack/exam"
	"examtrack/internal/archive/alarm"
	"examtrack/internal/archive/catalogue"
	"examtrack/internal/archive/datadir"
	"examtrack/internal/archive/seal"
	"examtrack/internal/atomicfile"
	"examtrack/internal/format/trackfile"
	"examtrack/internal/host/logging"
	"examtrack/storage"
)

// Archive is the exports folder and the database behind it. Several processes may use it at once.
type Archive struct {
	Config
	DB   *storage.DB
	Data datadir.Dir
	Key  seal.Key // zero in an archive that is only read

	Catalogue *catalogue.Catalogue

	// SafeToRemove is set in a car that has joined a centre. Retention then spares what the centre does not
	// have, and waits altogether unless this reports that the centre has lately said what it has.
	SafeToRemove func() bool

	readOnly bool
	keys     keyring
	alarms   *alarm.Book
	settling sync.Mutex
	catchUp  catchUp
	way      rightOfWay
	failure  atomic.Pointer[error]
	disk     atomic.Pointer[diskState]
	ageing   ageing
	ofCentre atomic.Pointer[Rules]
	spared   map[uuid.UUID]bool // from retention, because they are damaged; the lock guards it
}

// lock lets one goroutine of one process extend the chain and write files.
func (a *Archive) lock() (unlock func(), err error) {
	if a.readOnly {
		return nil, errors.New("the data folder is open for reading only")
	}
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
// It fails as [Rules.Check], [storage.DB.Revise] and [Archive.Settle] do.
func (a *Archive) Revise(ctx context.Context, id uuid.UUID, r exam.Revision) (exam.Session, error) {
	s, err := a.caughtUp(ctx, id)
	if err := cmp.Or(err, a.Rules().Check(s, r)); err != nil {
		return s, err
	}
	if err := a.refusePlanted(ctx, id); err != nil {
		return exam.Session{}, err
	}
	if err := a.DB.Revise(ctx, id, r); err != nil {
		return exam.Session{}, err
	}
	return a.Settle(ctx, id)
}

// caughtUp is [Archive.CatchUp] ahead of a change.
func (a *Archive) caughtUp(ctx context.Context, id uuid.UUID) (exam.Session, error) {
	s, err := a.CatchUp(ctx, id)
	if err != nil && exam.CodeOf(err) != exam.NotFound {
		return s, exam.Errorf(exam.Unavailable, "behind", "the exam could not be held against its seals on disk, so nothing was changed: %v", logging.Mask(err.Error()))
	}
	return s, err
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
		return s, errUnwritten(err)
	}
	return a.DB.Session(ctx, id)
}

func errUnwritten(cause error) error {
	return exam.Errorf(exam.Unavailable, "export", "the session is stored, but its file is not yet written and will be tried again: %v", cause)
}

func (a *Archive) settle(ctx context.Context, s exam.Session) error {
	err := a.writeFiles(ctx, s)
	if err == nil {
		a.noteFigures(ctx, s.ID)
	}
	return err
}

func (a *Archive) writeFiles(ctx context.Context, s exam.Session) error {
	unlock, err := a.lock()
	if err != nil {
		return err
	}
	defer unlock()
	record, err := a.sealed(ctx, s.ID)
	if err != nil {
		return err
	}
	for _, r := range slices.Concat(record.Revisions, record.Rivals) {
		if err := a.publish(ctx, record, r); err != nil {
			return err
		}
	}
	return a.DB.MarkSettled(ctx, s.ID, len(record.Revisions))
}

// sealed returns a finished session's record, with its summary and seals made if they were still due. The caller holds the lock.
func (a *Archive) sealed(ctx context.Context, id uuid.UUID) (exam.Record, error) {
	record, err := a.DB.Record(ctx, id)
	if errors.Is(err, storage.ErrNoSummary) && record.Session.StoppedAt != nil {
		record.Summary, err = a.summarise(ctx, record)
	}
	if err != nil {
		return record, err
	}
	if planted, err := a.hasPlantedRevision(ctx, record); err != nil || planted {
		return record, cmp.Or(err, errPlanted)
	}
	for i, r := range record.Revisions {
		if r.Seal != nil {
			continue
		}
		if record.Revisions[i].Seal, err = a.sealRevision(ctx, record, i); err != nil {
			return record, err
		}
	}
	return record, nil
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

// SealedTrack returns a function that writes a session's track file as its revision was sealed: from
// the exports folder, for an exam that is bad in the database. It returns nil if there is no such file.
func (a *Archive) SealedTrack(r exam.Revision) (name string, write func(io.Writer) error) {
	st, err := seal.Open(r.Seal)
	if err != nil || st.File == "" {
		return "", nil
	}
	track := a.exportedTrack([]exam.Revision{r}, st.TrackSHA256)
	if track == nil {
		return "", nil
	}
	return st.File, track.write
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
