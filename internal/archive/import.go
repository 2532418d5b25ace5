package archive

import (
	"cmp"
	"context"
	"io"
	"path/filepath"

	"examtrack/exam"
	"examtrack/internal/clock"
	"examtrack/internal/format/gnsslog"
)

// MaxImport is the largest file that is imported: hours of any receiver's log.
const MaxImport = 64 << 20

// ErrTooLarge means that a file is larger than that.
var ErrTooLarge error = exam.Errorf(exam.TooLarge, "import_too_large", "it is larger than the limit of %d MB", MaxImport>>20)

// Foreign is another system's track file. What is given here beats what its name says.
type Foreign struct {
	exam.Candidate
	Vehicle, Score string
	FileName       string
	Open           func() (io.ReadCloser, error) // gives its bytes from the start, each time
	Options        gnsslog.Options
}

// Import adds a foreign track, marked as imported, with the file as its raw
// bytes. added is false if it was there already. It fails, and stores nothing, if
// an identity is missing or wrong, or if the file holds no point with a fix.
func (a *Archive) Import(ctx context.Context, f Foreign, actor string) (s exam.Session, added bool, err error) {
	if s, err = f.identify(); err != nil {
		return s, false, err
	}
	file := &foreignFile{open: f.Open}
	defer file.close()
	log := gnsslog.New(file.reopen, f.Options)
	vote := clock.NewVoteOnLog()
	err = log.Track(func(p *exam.Point) error {
		s.Points++
		if p.HasFix() && p.Time.Valid {
			vote.Add(clock.Stamp{Time: p.Time.Value.UTC})
		}
		return nil
	})
	if err != nil {
		return s, false, err
	}
	bulk, hadFix := vote.Bulk()
	if !hadFix {
		return s, false, exam.Errorf(exam.Invalid, "import_no_fix", "no track: the receiver never had a fix")
	}
	s.StartedAt, s.StoppedAt = bulk.Start, new(bulk.At(0))

	entry := exam.AuditEntry{At: a.Clock.Now(), Actor: actor, Action: "import", Session: s.ID.String()}
	s, added, err = a.DB.ImportBatches(ctx, s, entry, func(store func(*exam.Batch) error) error {
		if err := cmp.Or(inBatches(log.Track, store), rawInBatches(file.copyTo, 0, store)); err != nil {
			return err
		}
		return store(&exam.Batch{Events: log.Survey.Events()})
	})
	if err != nil {
		return s, false, err
	}
	s, err = a.Settle(ctx, s.ID)
	return s, added, err
}

// ErrSuperseded means that a track of examtrack's own was not imported, because it no longer counts.
var ErrSuperseded error = exam.Errorf(exam.Invalid, "import_superseded", "is left out, because a later seal corrects or voids it")

// ImportSource is [Archive.Import] for one of several files, with what is given for them all. It also
// knows an exam of this archive by its seal. It fails with [ErrSuperseded], or with the source's own error.
func (a *Archive) ImportSource(ctx context.Context, given Foreign, source Source, actor string) (s exam.Session, added bool, err error) {
	if source.Err != nil {
		return s, false, source.Err
	}
	if source.Superseded {
		return s, false, ErrSuperseded
	}
	if s, err := a.DB.Session(ctx, source.SealedAs); err == nil && s.FileName == filepath.Base(source.Name) {
		return s, false, nil
	}
	given.FileName, given.Open = source.Name, source.Open
	return a.Import(ctx, given, actor)
}

// foreignFile reads a file several times, so that it need not fit in memory.
type foreignFile struct {
	open    func() (io.ReadCloser, error)
	current io.ReadCloser
	read    int64
}

func (f *foreignFile) reopen() (_ io.Reader, err error) {
	f.close()
	f.read = 0
	f.current, err = f.open()
	if err != nil {
		f.current = nil
	}
	return f, err
}

func (f *foreignFile) Read(p []byte) (int, error) {
	n, err := f.current.Read(p)
	f.read += int64(n)
	if f.read > MaxImport {
		return 0, ErrTooLarge
	}
	return n, err
}

func (f *foreignFile) copyTo(w io.Writer) error {
	r, err := f.reopen()
	if err == nil {
		_, err = io.CopyBuffer(w, r, make([]byte, batchRaw))
	}
	return err
}

func (f *foreignFile) close() {
	if f.current != nil {
		_ = f.current.Close() // it was only read
	}
}
