package centre

import (
	"context"
	"errors"
	"io"
	"log/slog"
	"os"
	"path/filepath"
	"sync"

	"examtrack/exam"
	"examtrack/internal/archive"
	"examtrack/internal/atomicfile"
	"examtrack/internal/clock"
	"examtrack/internal/fleet"
	"examtrack/internal/fleet/parcel"
	"examtrack/internal/host/logging"
	"examtrack/storage"
)

// inbox answers each whole parcel with a receipt. It judges and stores them one at a time.
type inbox struct {
	archive *archive.Archive
	cars    *roll
	clock   clock.Clock
	logger  *slog.Logger
	mu      sync.Mutex
}

// judge notes the receipt for the whole parcel in a file. It fails only if the centre's own disk does.
func (in *inbox) judge(ctx context.Context, car *peer, name, path string) error {
	in.mu.Lock()
	defer in.mu.Unlock()
	signers, _ := in.cars.signersOf(car)
	receipt, err := in.commit(ctx, parcel.Sender{Vehicle: car.number, Signers: signers}, name, path)
	if err != nil {
		return err
	}
	_ = os.Remove(path) // the car's next parcel, or the next start, clears what stays
	in.cars.noteReceipt(car, name, receipt)
	return nil
}

// commit verifies a whole parcel and stores it, or else keeps it aside.
func (in *inbox) commit(ctx context.Context, from parcel.Sender, name, path string) (fleet.Receipt, error) {
	file, err := os.Open(path)
	if err != nil {
		return fleet.Receipt{}, err
	}
	defer file.Close()
	packed := parcel.Parcel{SectionReader: io.NewSectionReader(file, 0, fleet.MaxChunks*fleet.ChunkSize)}

	contents, problem := packed.Verify(from)
	if problem == nil && in.lacksDrawings(ctx, contents) {
		return fleet.Receipt{NeedsDrawings: true}, nil
	}
	if problem == nil {
		problem = in.store(ctx, contents)
		switch {
		case problem == nil:
			return fleet.Receipt{}, nil
		case errors.Is(problem, storage.ErrNeedsTrack):
			return fleet.Receipt{NeedsTrack: true}, nil
		case errors.Is(problem, storage.ErrDamaged): // in this exam's own pages, which must not hold up the car's others
		case exam.CodeOf(problem) == exam.Unavailable, ctx.Err() != nil:
			return fleet.Receipt{}, problem // the trouble is the centre's, not the parcel's
		}
	}

	refusal := storage.Refusal{Parcel: from.Vehicle + "-" + name, At: in.clock.Now(), Vehicle: from.Vehicle, Problem: logging.Mask(problem.Error())}
	if contents.Delivery != nil {
		refusal.Session = contents.Delivery.Session.ID.String()
	}
	return fleet.Receipt{Problem: refusal.Problem}, in.keepAside(ctx, refusal, packed)
}

// lacksDrawings is false once the car has sent all that it has. One that both sides have lost must not keep the exam away.
func (in *inbox) lacksDrawings(ctx context.Context, contents parcel.Contents) bool {
	if contents.Delivery == nil || contents.Drawings != nil {
		return false
	}
	_, all := in.archive.DrawingFiles(ctx, contents.Delivery.Summary.Drawings)
	return !all
}

func (in *inbox) store(ctx context.Context, contents parcel.Contents) error {
	if contents.Delivery == nil {
		return in.archive.ReceiveRemoval(ctx, contents.Removal, contents.Removed)
	}
	if err := in.archive.KeepDrawings(ctx, contents.Drawings); err != nil {
		return err
	}
	_, err := in.archive.Receive(ctx, *contents.Delivery)
	return err
}

func (in *inbox) keepAside(ctx context.Context, refusal storage.Refusal, packed io.Reader) error {
	in.logger.Error("a parcel failed verification, and is kept aside", "vehicle", refusal.Vehicle, "session", refusal.Session, "problem", refusal.Problem)
	err := atomicfile.Replace(filepath.Join(in.archive.Data.Refused(), refusal.Parcel+".zst"), atomicfile.Shared, func(w io.Writer) error {
		_, err := io.Copy(w, packed)
		return err
	})
	if err != nil {
		return err
	}
	return in.archive.DB.AddRefusal(ctx, refusal)
}
