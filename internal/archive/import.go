package archive

import (
	"cmp"
	"context"
	"io"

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
	Attempt        int // zero has it counted
	FileName       string
	Open           func() (io.ReadCloser, error) // gives its bytes from the start, each time
	Options        gnsslog.Options
	Address        string // of whoever brings it, for the audit log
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

	entry := exam.AuditEntry{At: a.Clock.Now(), Actor: actor, Action: "import", Session: s.ID.String(), Address: f.Address}
	s, added, err = a.DB.ImportBatches(ctx, s, entry, func(store func(*exam.Batch) error) error {
		if err := cmp.Or(inBatches(log.Track, store), rawInBatches(file.copyTo, 0, store)); err != nil {
			return err
		}
		return store(&exam.Batch{Events: log.Survey.Events()})
	})
	if err != nil {
		return s, false, err
	}
	settled, err := a.Settle(ctx, s.ID)
	if err != nil {
		return s, added, err
	}
	return settled, added, nil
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
