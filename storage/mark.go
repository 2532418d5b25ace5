package storage

import (
	"cmp"
	"context"
	"database/sql"
	"slices"

	"github.com/google/uuid"

	"examtrack/exam"
)

// AddMark adds a mark to a session that has no score yet. It fails with
// [exam.Invalid] for a wrong mark, [exam.NotFound] for an unknown ID, and
// [exam.Conflict] if the session is scored or void, or has 1,000 marks.
func (db *DB) AddMark(ctx context.Context, id uuid.UUID, m exam.Mark) error {
	if err := m.Check(); err != nil {
		return err
	}
	return db.write(ctx, func(tx *sql.Tx) error {
		s, err := findSession(ctx, tx, id)
		if err != nil {
			return err
		}
		count, err := scanValue[int](tx.QueryRowContext(ctx, "SELECT count(*) FROM marks WHERE session = "+keyOf, id))
		if err := cmp.Or(err, s.State.CheckOpenToMarks(count)); err != nil {
			return err
		}
		return insertMark(ctx, tx, id, count, m)
	})
}

// appendMarks passes over what AddMark would refuse, because a batch that fails is tried again for ever.
func appendMarks(ctx context.Context, tx *sql.Tx, b *exam.Batch, state exam.State) error {
	for _, m := range b.Marks {
		stored, err := findMarks(ctx, tx, b.Session)
		if err != nil {
			return err
		}
		if state.CheckOpenToMarks(len(stored)) != nil || slices.ContainsFunc(stored, func(s exam.Mark) bool { return sameMark(s, m) }) {
			continue
		}
		if err := insertMark(ctx, tx, b.Session, len(stored), m); err != nil {
			return err
		}
	}
	return nil
}

// sameMark compares marks as precisely as they are stored.
func sameMark(a, b exam.Mark) bool {
	sameTime := a.At.UnixMilli() == b.At.UnixMilli()
	a.At = b.At
	return sameTime && a == b
}

func insertMark(ctx context.Context, tx *sql.Tx, id uuid.UUID, seq int, m exam.Mark) error {
	_, err := tx.ExecContext(ctx, "INSERT OR IGNORE INTO marks VALUES ("+keyOf+", ?, ?, ?, ?, ?, ?)",
		id, seq, millis(m.At), m.Kind, m.Code, m.Label, m.Deduction)
	return err
}

// Marks returns a session's marks in order.
func (db *DB) Marks(ctx context.Context, id uuid.UUID) ([]exam.Mark, error) {
	return findMarks(ctx, db.readers, id)
}

func findMarks(ctx context.Context, q querier, id uuid.UUID) ([]exam.Mark, error) {
	return list(ctx, q, func(row scanner) (m exam.Mark, err error) {
		err = row.Scan(timeAt{&m.At}, &m.Kind, &m.Code, &m.Label, &m.Deduction)
		return m, err
	}, "SELECT at_ms, kind, code, label, deduction FROM marks WHERE session = "+keyOf+" ORDER BY seq", id)
}
