package centre

import (
	"context"
	"errors"
	"slices"

	"github.com/google/uuid"
	"github.com/nats-io/nats.go"

	"examtrack/exam"
	"examtrack/internal/archive/seal"
	"examtrack/internal/fleet"
	"examtrack/internal/fleet/parcel"
)

// download is something packed for a car, which fetches it slice by slice.
type download struct {
	name  string
	bytes []byte
}

func newDownload(packed []byte) *download { return &download{name: seal.Hash(packed), bytes: packed} }

// errNotTheCars keeps a car from every exam and model but its own.
var errNotTheCars = errors.New("the centre has no such exam or drawing of this car")

func (c *Centre) answerAsk(ctx context.Context, msg *nats.Msg) {
	var ask fleet.Ask
	car := c.asker(msg, &ask)
	if car == nil || ask.Offset < 0 || ask.Length < 1 || !c.cars.isFresh(car, msg.Data) {
		return
	}
	c.respond(ctx, car, msg, c.slice(ctx, car, ask))
}

func (c *Centre) slice(ctx context.Context, car *peer, ask fleet.Ask) *fleet.Slice {
	signers, accepted := c.cars.signersOf(car)
	if !accepted || ask.Centre != c.run {
		return &fleet.Slice{Hold: fleet.Hold{PollFirst: true}}
	}
	whole, err := c.downloadFor(ctx, car, signers, ask)
	switch {
	case err != nil && (ask.Want.Holdings || ctx.Err() != nil):
		return &fleet.Slice{Hold: c.troubleWith(car, err)}
	case err != nil:
		c.logger.Warn("a car does not get what it asks for", "vehicle", car.number, "error", err)
		return &fleet.Slice{Missing: true}
	case whole.name != ask.Name:
		ask.Offset = 0
	}
	if ask.Want.Holdings {
		c.cars.noteTrouble(car, nil)
	}
	size := int64(len(whole.bytes))
	from := min(ask.Offset, size)
	to := min(from+int64(min(ask.Length, fleet.ChunkSize)), size)
	if to == size && !ask.Want.Roster && ask.Want.Drawing == "" {
		c.cars.setDownload(car, nil) // if a slice is lost on the way, it is packed again
	}
	return &fleet.Slice{Name: whole.name, Size: size, Offset: from, Payload: fleet.Payload{Data: whole.bytes[from:to]}}
}

// downloadFor packs what a car wants, unless it is in the middle of downloading that.
func (c *Centre) downloadFor(ctx context.Context, car *peer, signers []string, ask fleet.Ask) (*download, error) {
	if ask.Want.Roster {
		return c.lists.Load().packedRoster, nil
	}
	if ask.Want.Drawing != "" {
		return c.packedDrawing(ctx, car.number, ask.Want.Drawing)
	}
	if begun := c.cars.downloadOf(car); begun != nil && begun.name == ask.Name {
		return begun, nil
	}
	// After the centre's start every car asks at once, and each answer takes memory.
	c.packing.Lock()
	defer c.packing.Unlock()
	packed, err := c.pack(ctx, car.number, signers, ask.Want)
	if errors.Is(err, parcel.ErrRenamed) {
		packed, err = c.pack(ctx, car.number, signers, ask.Want)
	}
	if err != nil {
		return nil, err
	}
	whole := newDownload(packed)
	c.cars.setDownload(car, whole)
	return whole, nil
}

func (c *Centre) pack(ctx context.Context, vehicle string, signers []string, want fleet.Want) ([]byte, error) {
	db := c.archive.DB
	if want.Holdings {
		holdings, err := fleet.ReadHoldings(ctx, db, vehicle, signers)
		if err != nil {
			return nil, err
		}
		return fleet.PackList(holdings)
	}
	id := c.archive.StoredAs(ctx, want.Session, want.Ending)
	if want.Signer != "" {
		var sealed exam.Seal
		var err error
		sealed, id, err = db.SealAt(ctx, want.Signer, want.Sequence)
		switch {
		case err != nil || !slices.Contains(signers, want.Signer):
			return nil, errors.Join(errNotTheCars, err)
		case id == uuid.Nil:
			return parcel.OfRemoval(sealed)
		}
	}
	record, err := db.Record(ctx, id)
	if err != nil || record.Session.Vehicle != vehicle {
		return nil, errors.Join(errNotTheCars, err)
	}
	record = parcel.UpTo(record, signers, want.Signer, want.Sequence)
	if len(seal.Compare(record, signers)) > 0 { // also one that the centre has imported under this car's number
		return nil, errNotTheCars
	}
	return parcel.OfRecord(ctx, c.archive, record, parcel.Extras{Track: want.WithTrack, Drawings: want.WithTrack})
}
