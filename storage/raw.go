package storage

import (
	"context"
	"database/sql"
	"fmt"
	"io"

	"github.com/google/uuid"
	"github.com/klauspost/compress/zstd"
)

// rawBlock is large enough to compress well, and small enough to pack between two epochs.
const rawBlock = 128 << 10

// The two constructors below fail only on bad options.

func newCompressor() *zstd.Encoder {
	e, _ := zstd.NewWriter(nil, zstd.WithEncoderConcurrency(1), zstd.WithWindowSize(rawBlock), zstd.WithLowerEncoderMem(true))
	return e
}

func newDecompressor() *zstd.Decoder {
	d, _ := zstd.NewReader(nil, zstd.WithDecoderConcurrency(1))
	return d
}

// WriteRaw writes the bytes that the receiver sent during a session.
// It fails if some of them are no longer in the database.
func (db *DB) WriteRaw(ctx context.Context, w io.Writer, id uuid.UUID) error {
	for offset := int64(0); ; {
		piece, last, err := db.rawFrom(ctx, id, offset)
		if err != nil {
			return err
		}
		if _, err := w.Write(piece); err != nil || last {
			return err
		}
		offset += int64(len(piece))
	}
}

// rawFrom returns the block at offset, or else the tail. It reads in one
// transaction, because the tail may be packed at any moment.
func (db *DB) rawFrom(ctx context.Context, id uuid.UUID, offset int64) (piece []byte, last bool, err error) {
	err = transact(ctx, db.readers, func(tx *sql.Tx) error {
		blocks, err := list(ctx, tx, scanValue[[]byte], "SELECT zstd FROM raw_blocks WHERE session = "+keyOf+" AND start = ?", id, offset)
		if err != nil {
			return err
		}
		if len(blocks) == 1 {
			piece, err = db.decompressor.DecodeAll(blocks[0], nil)
			return err
		}
		var t tail
		if err := tx.QueryRowContext(ctx, "SELECT key, raw_bytes, "+linesFrom+" FROM sessions WHERE id = ?", id).Scan(&t.key, &t.size, &t.linesFrom); err != nil {
			return err
		}
		piece, err = t.bytes(ctx, tx)
		last = true
		if found := offset + int64(len(piece)); err == nil && found != t.size {
			return fmt.Errorf("only %d of the session's %d raw bytes are in the database", found, t.size)
		}
		return err
	})
	return piece, last, err
}
