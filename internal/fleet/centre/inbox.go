package centre

import (
	"context"
	"errors"
	"io"
	"log/slog"
	"os"
	"path/filepath"

	"examtrack/exam"
	"examtrack/internal/archive"
	"examtrack/internal/atomicfile"
	"examtrack/internal/clock"
	"examtrack/internal/fleet"
	"examtrack/internal/fleet/parcel"
	"examtrack/internal/host/logging"
	"examtrack/storage"
)

// inbox joins chunks into parcels, and answers each whole parcel with a receipt.
// One goroutine does all of it, so parcels are judged and stored one at a time.
type inbox struct {
	archive  *archive.Archive
	cars     *roll
	clock    clock.Clock
	logger   *slog.Logger
	partials *partials
}

func newInbox(c *Centre) *inbox {
	return &inbox{archive: c.archive, cars: c.cars, clock: c.clock, logger: c.logger, partials: newPartials(c.archive.Data.Transit())}
}

// take handles one message of the queue. It fails only if the centre's own disk does.
func (in *inbox) take(ctx context.Context, subject string, data []byte) error {
	var chunk fleet.Chunk
	car := in.cars.sender(subject, data, &chunk)
	if car == nil || !wellFormed(chunk) {
		in.logger.Warn("a chunk that is not from a known car is dropped", "vehicle", fleet.VehicleOf(subject))
		return nil
	}
	part, err := in.partials.add(car.number, chunk)
	if err != nil || !part.whole() {
		return err
	}
	receipt, err := in.commit(ctx, parcel.Sender{Vehicle: car.number, Signers: in.cars.signersOf(car)}, part.path)
	if err != nil {
		return err
	}
	in.partials.forget(car.number, part)
	in.cars.noteReceipt(car, chunk.Parcel, receipt)
	return nil
}

// commit verifies a whole parcel and stores it, or else keeps it aside.
func (in *inbox) commit(ctx context.Context, from parcel.Sender, path string) (fleet.Receipt, error) {
	file, err := os.Open(path)
	if err != nil {
		return fleet.Receipt{}, err
	}
	defer file.Close()
	packed := parcel.Parcel{SectionReader: io.NewSectionReader(file, 0, fleet.MaxChunks*fleet.ChunkSize)}

	contents, problem := packed.Verify(from)
	if problem == nil {
		problem = in.store(ctx, contents)
		switch {
		case problem == nil:
			return fleet.Receipt{}, nil
		case errors.Is(problem, storage.ErrNeedsTrack):
			return fleet.Receipt{NeedsTrack: true}, nil
		case exam.CodeOf(problem) == exam.Unavailable, ctx.Err() != nil:
			return fleet.Receipt{}, problem // the trouble is the centre's, not the parcel's
		}
	}

	refusal := storage.Refusal{Parcel: filepath.Base(path), At: in.clock.Now(), Vehicle: from.Vehicle, Problem: logging.Mask(problem.Error())}
	if contents.Delivery != nil {
		refusal.Session = contents.Delivery.Session.ID.String()
	}
	return fleet.Receipt{Problem: refusal.Problem}, in.keepAside(ctx, refusal, packed)
}

func (in *inbox) store(ctx context.Context, contents parcel.Contents) error {
	if contents.Delivery != nil {
		return in.archive.Receive(ctx, *contents.Delivery)
	}
	return in.archive.ReceiveRemoval(ctx, contents.Removal, contents.Removed)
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
