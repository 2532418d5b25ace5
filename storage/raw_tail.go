package storage

import (
	"bytes"
	"cmp"
	"context"
	"database/sql"

	"examtrack/exam"
)

// A running session's newest raw bytes wait in raw_tail until they fill a block. Most receivers send nothing but the
// lines of the points, and writing those twice would be a third of all that reaches the disk. So the tail may end in an
// empty row. It stands for the bytes from its start on, which are the lines of the newest points, each with its line end.
const lineEnd = "\r\n"

// tail is how a running session's raw bytes stand.
type tail struct {
	key, size int64
	linesFrom sql.NullInt64 // the start of the empty row, if there is one
}

// linesFrom finds that for the session whose key is in the query.
const linesFrom = "(SELECT iif(length(bytes), NULL, start) FROM raw_tail WHERE session = key ORDER BY start DESC LIMIT 1)"

// isOnlyLines reports whether a batch's raw bytes are just the lines of its points, and those follow all that are stored.
func isOnlyLines(b *exam.Batch, nextPoint int) bool {
	rest := b.Raw
	for i := range b.Points {
		p := &b.Points[i]
		length := len(p.Line) + len(lineEnd)
		if p.Index < nextPoint || p.Line == "" || len(rest) < length || string(rest[:len(p.Line)]) != p.Line || string(rest[len(p.Line):length]) != lineEnd {
			return false
		}
		rest, nextPoint = rest[length:], p.Index+1
	}
	return len(b.Raw) > 0 && len(rest) == 0
}

// appendTrack stores a batch's points and raw bytes, and returns how many points are new.
func (db *DB) appendTrack(ctx context.Context, tx *sql.Tx, t *tail, b *exam.Batch, nextPoint int) (added int64, err error) {
	raw := b.Raw
	if b.RawStart < t.size {
		raw = nil // they are stored already
	}
	insert := func(piece []byte) error {
		_, err := tx.StmtContext(ctx, db.hot.insertTail).ExecContext(ctx, t.key, t.size, piece)
		return err
	}
	switch onlyLines := raw != nil && isOnlyLines(b, nextPoint); {
	case onlyLines && !t.linesFrom.Valid:
		t.linesFrom, err = sql.NullInt64{Int64: t.size, Valid: true}, insert([]byte{})
	case onlyLines || len(raw)+len(b.Points) == 0:
	default:
		if err = spellOut(ctx, tx, t); err == nil && len(raw) > 0 { // before any point is added or replaced
			err = insert(raw)
		}
	}
	if err != nil {
		return 0, err
	}
	if added, err = db.insertPoints(ctx, tx, t.key, b.Points); err != nil {
		return 0, err
	}
	before := t.size
	if t.size += int64(len(raw)); t.size/rawBlock > before/rawBlock {
		err = db.packRaw(ctx, tx, t)
	}
	return added, err
}

// spellOut gives the empty row its bytes.
func spellOut(ctx context.Context, tx *sql.Tx, t *tail) error {
	if !t.linesFrom.Valid {
		return nil
	}
	lines, err := t.lines(ctx, tx)
	if err == nil {
		_, err = tx.ExecContext(ctx, "UPDATE raw_tail SET bytes = ? WHERE session = ? AND start = ?", lines, t.key, t.linesFrom)
	}
	t.linesFrom.Valid = false
	return err
}

// lines returns the bytes that the empty row stands for, if there is one. They are fewer if a point has been lost.
func (t *tail) lines(ctx context.Context, tx *sql.Tx) ([]byte, error) {
	if !t.linesFrom.Valid {
		return nil, nil
	}
	rows, err := tx.QueryContext(ctx, "SELECT line FROM points WHERE session = ? ORDER BY seq DESC", t.key)
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	lines := make([]byte, t.size-t.linesFrom.Int64)
	from := len(lines)
	for from > 0 && rows.Next() {
		var line string
		if err := rows.Scan(&line); err != nil {
			return nil, err
		}
		line = (line + lineEnd)[max(len(line)+len(lineEnd)-from, 0):]
		from -= copy(lines[from-len(line):], line)
	}
	return lines[from:], rows.Err()
}

// bytes returns the whole tail.
func (t *tail) bytes(ctx context.Context, tx *sql.Tx) ([]byte, error) {
	pieces, piecesErr := list(ctx, tx, scanValue[[]byte], "SELECT bytes FROM raw_tail WHERE session = ? ORDER BY start", t.key)
	lines, linesErr := t.lines(ctx, tx)
	return bytes.Join(append(pieces, lines), nil), cmp.Or(piecesErr, linesErr)
}

// packRaw turns a session's tail into one block.
func (db *DB) packRaw(ctx context.Context, tx *sql.Tx, t *tail) error {
	raw, err := t.bytes(ctx, tx)
	if err != nil || len(raw) == 0 {
		return err
	}
	_, err = tx.ExecContext(ctx, "INSERT INTO raw_blocks SELECT ?1, min(start), ?2 FROM raw_tail WHERE session = ?1", t.key, db.compressor.EncodeAll(raw, nil))
	if err != nil {
		return err
	}
	t.linesFrom.Valid = false
	_, err = tx.ExecContext(ctx, "DELETE FROM raw_tail WHERE session = ?", t.key)
	return err
}
