package storage

import (
	"context"
	"database/sql"

	"github.com/google/uuid"

	"examtrack/exam"
)

const maxMarks = 1000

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
		if s.State != exam.Recording && s.State != exam.Stopped {
			return exam.Errorf(exam.Conflict, "closed", "the session is %s, and takes no more marks", s.State)
		}
		count, err := scanValue[int](tx.QueryRowContext(ctx, "SELECT count(*) FROM marks WHERE session = "+keyOf, id))
		if err != nil {
			return err
		}
		if count >= maxMarks {
			return exam.Errorf(exam.Conflict, "too_many_marks", "a session takes at most %d marks", maxMarks)
		}
		return insertMark(ctx, tx, id, count, m)
	})
}

func insertMark(ctx context.Context, tx *sql.Tx, id uuid.UUID, seq int, m exam.Mark) error {
	_, err := tx.ExecContext(ctx, "INSERT OR IGNORE INTO marks VALUES ("+keyOf+", ?, ?, ?, ?, ?, ?)",
		id, seq, millis(m.At), m.Kind, m.Code, m.Label, m.Deduction)
	return err
}

// Marks returns a session's marks in order.
func (db *DB) Marks(ctx context.Context, id uuid.UUID) ([]exam.Mark, error) {
	return list(ctx, db.readers, func(row scanner) (m exam.Mark, err error) {
		err = row.Scan(timeAt{&m.At}, &m.Kind, &m.Code, &m.Label, &m.Deduction)
		return m, err
	}, "SELECT at_ms, kind, code, label, deduction FROM marks WHERE session = "+keyOf+" ORDER BY seq", id)
}
