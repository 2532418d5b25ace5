package centre

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"github.com/nats-io/nats.go"

	"examtrack/internal/atomicfile"
	"examtrack/internal/fleet"
	"examtrack/internal/host/logging"
)

// uploadsFolder, in transit, has a folder for each car with the start of the parcel that it is sending.
// A file's size is all that is known of an upload, so one goes on where it was after a restart of either side.
const uploadsFolder = "uploads"

// takePiece runs for one piece after another, which keeps each car's in order.
func (c *Centre) takePiece(ctx context.Context, msg *nats.Msg) {
	var piece fleet.Piece
	car := c.asker(msg, &piece)
	if car == nil || !isWellFormed(piece) || !c.cars.isFresh(car, msg.Data) {
		return
	}
	if _, accepted := c.cars.signersOf(car); !accepted || piece.Centre != c.run {
		c.respond(ctx, car, msg, fleet.Progress{Hold: fleet.Hold{PollFirst: true}})
		return
	}
	if receipt, _ := c.cars.receiptFor(car, piece.Parcel); receipt != nil {
		c.respond(ctx, car, msg, fleet.Progress{Have: piece.Size, Receipt: receipt})
		return
	}
	path := filepath.Join(c.archive.Data.Transit(), uploadsFolder, car.number, piece.Parcel)
	have, err := appendPiece(path, piece)
	switch {
	case err != nil:
		c.respond(ctx, car, msg, fleet.Progress{Hold: c.troubleWith(car, err)})
	case have < piece.Size:
		c.respond(ctx, car, msg, fleet.Progress{Have: have})
	default:
		c.tasks.Go(func() { c.respond(ctx, car, msg, c.finishUpload(ctx, car, piece, path)) })
	}
}

func isWellFormed(p fleet.Piece) bool {
	return parcelName.MatchString(p.Parcel) && p.Size <= fleet.MaxChunks*fleet.ChunkSize && len(p.Data) <= fleet.ChunkSize &&
		p.Offset >= 0 && p.Offset <= p.Size && p.Offset+int64(len(p.Data)) <= p.Size
}

// appendPiece adds what the file lacks of the piece, if that follows its end, and returns the file's size.
func appendPiece(path string, piece fleet.Piece) (have int64, err error) {
	info, err := os.Stat(path)
	switch {
	case err == nil:
		have = info.Size()
	case !errors.Is(err, fs.ErrNotExist):
		return 0, err
	case piece.Offset == 0:
		if err := beginUpload(filepath.Dir(path)); err != nil {
			return 0, err
		}
	}
	if have < piece.Offset || have >= piece.Offset+int64(len(piece.Data)) {
		return have, nil
	}
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_APPEND, atomicfile.Private)
	if err != nil {
		return have, err
	}
	written, err := file.Write(piece.Data[have-piece.Offset:])
	return have + int64(written), errors.Join(err, file.Close())
}

// beginUpload empties a car's folder. A car sends one parcel at a time, so it has given up any other.
func beginUpload(dir string) error {
	given, _ := os.ReadDir(dir) // there may be no folder yet
	for _, entry := range given {
		_ = os.Remove(filepath.Join(dir, entry.Name())) // one that is being judged is removed afterwards
	}
	return atomicfile.MakeDir(dir)
}

func (c *Centre) troubleWith(car *peer, err error) fleet.Hold {
	c.logger.Error("exams from the cars wait", "error", err)
	c.cars.noteTrouble(car, err)
	return fleet.Hold{Trouble: logging.Mask(err.Error())}
}

// finishUpload has the parcel judged. The answer has no receipt if that takes longer than a request may be held, and the car asks again.
func (c *Centre) finishUpload(ctx context.Context, car *peer, piece fleet.Piece, path string) fleet.Progress {
	if !c.cars.beginJudging(car) {
		return fleet.Progress{Have: piece.Size, Receipt: c.awaitReceipt(ctx, car, piece.Parcel)}
	}
	judged := make(chan fleet.Progress, 1)
	c.tasks.Go(func() {
		progress := c.judgeUpload(ctx, car, piece, path)
		c.cars.endJudging(car)
		judged <- progress
	})
	select {
	case progress := <-judged:
		return progress
	case <-time.After(c.intervals.LongestPoll):
		return fleet.Progress{Have: piece.Size}
	}
}

func (c *Centre) judgeUpload(ctx context.Context, car *peer, piece fleet.Piece, path string) fleet.Progress {
	if !hasHash(path, piece.Parcel) {
		_ = os.Remove(path) // a power cut has spoilt its start, which is no fault of the exam
		return fleet.Progress{}
	}
	if err := c.inbox.judge(ctx, car, piece.Parcel, path); err != nil {
		return fleet.Progress{Hold: c.troubleWith(car, err)}
	}
	receipt, _ := c.cars.receiptFor(car, piece.Parcel)
	return fleet.Progress{Have: piece.Size, Receipt: receipt}
}

func hasHash(path, want string) bool {
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer file.Close()
	hash := sha256.New()
	_, err = io.Copy(hash, file)
	return err == nil && hex.EncodeToString(hash.Sum(nil)) == want
}

// clearTransit keeps only the uploads that can go on. The cars send again whatever has no receipt.
func clearTransit(dir string) error {
	entries, _ := os.ReadDir(dir) // there may be none
	for _, entry := range entries {
		if entry.Name() == uploadsFolder {
			continue
		}
		if err := os.RemoveAll(filepath.Join(dir, entry.Name())); err != nil {
			return err
		}
	}
	return nil
}
