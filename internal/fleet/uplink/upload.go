package uplink

import (
	"context"
	"fmt"

	"examtrack/internal/archive/seal"
	"examtrack/internal/fleet"
)

// upload sends a parcel and returns the centre's receipt. The centre's first
// answer says how much of it came in earlier tries, and it goes on from there.
func upload(ctx context.Context, line *line, packed []byte) (fleet.Receipt, error) {
	if len(packed) > fleet.MaxChunks*fleet.ChunkSize {
		return fleet.Receipt{Problem: fmt.Sprintf("it packs to over %d MB", fleet.MaxChunks*fleet.ChunkSize>>20)}, nil
	}
	defer line.drop()
	name, size := seal.Hash(packed), int64(len(packed))
	var sent int64
	answered := false
	for {
		// With nothing left to send and no receipt yet, an empty piece asks for that.
		for line.isIdle() || answered && sent < size && line.hasRoom() {
			data := packed[sent:min(sent+int64(line.size), size)]
			piece := &fleet.Piece{Centre: line.run, Parcel: name, Size: size, Offset: sent, Payload: fleet.Payload{Data: data}}
			sent += int64(len(data))
			timed := len(data)
			if sent == size {
				timed = 0 // its answer waits for the parcel to be stored
			}
			if err := line.send(fleet.Pieces, piece, timed); err != nil {
				return fleet.Receipt{}, err
			}
		}
		var progress fleet.Progress
		switch err := line.receive(ctx, &progress); {
		case err != nil:
			return fleet.Receipt{}, err
		case holdError(progress.Hold) != nil:
			return fleet.Receipt{}, holdError(progress.Hold)
		case progress.Receipt != nil:
			return *progress.Receipt, nil
		case line.isIdle() || progress.Have > sent: // it has had them all, or knows better
			sent = min(max(progress.Have, 0), size)
		}
		answered = true
	}
}
