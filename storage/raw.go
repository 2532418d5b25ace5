package storage

import (
	"bytes"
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
	d, _ := zstd.NewReader(nil, zstd.WithDecoderConcurrency(2))
	return d
}

func (db *DB) appendRaw(ctx context.Context, tx *sql.Tx, key, start int64, raw []byte) error {
	if _, err := tx.StmtContext(ctx, db.hot.insertTail).ExecContext(ctx, key, start, raw); err != nil {
		return err
	}
	if end := start + int64(len(raw)); end/rawBlock > start/rawBlock {
		return db.packRaw(ctx, tx, key)
	}
	return nil
}

// packRaw turns a session's tail into one block.
func (db *DB) packRaw(ctx context.Context, tx *sql.Tx, key int64) error {
	pieces, err := list(ctx, tx, scanValue[[]byte], "SELECT bytes FROM raw_tail WHERE session = ? ORDER BY start", key)
	if err != nil || len(pieces) == 0 {
		return err
	}
	_, err = tx.ExecContext(ctx, "INSERT INTO raw_blocks SELECT ?1, min(start), ?2 FROM raw_tail WHERE session = ?1",
		key, db.compressor.EncodeAll(bytes.Join(pieces, nil), nil))
	if err != nil {
		return err
	}
	_, err = tx.ExecContext(ctx, "DELETE FROM raw_tail WHERE session = ?", key)
	return err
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
		tail, err := list(ctx, tx, scanValue[[]byte], "SELECT bytes FROM raw_tail WHERE session = "+keyOf+" ORDER BY start", id)
		if err != nil {
			return err
		}
		piece, last = bytes.Join(tail, nil), true
		size, err := scanValue[int64](tx.QueryRowContext(ctx, "SELECT raw_bytes FROM sessions WHERE id = ?", id))
		if found := offset + int64(len(piece)); err == nil && found != size {
			return fmt.Errorf("only %d of the session's %d raw bytes are in the database", found, size)
		}
		return err
	})
	return piece, last, err
}
