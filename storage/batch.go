package storage

import (
	"context"
	"database/sql"
	"errors"

	"examtrack/exam"
)

// hotStatements run for every point, and so are compiled once.
type hotStatements struct {
	progress, advance, insertPoint, insertTail *sql.Stmt
}

func (db *DB) prepare(ctx context.Context) (err error) {
	for stmt, query := range map[**sql.Stmt]string{
		&db.hot.progress:    "SELECT key, state, raw_bytes, " + linesFrom + ", (SELECT coalesce(max(seq) + 1, 0) FROM points WHERE session = key) FROM sessions WHERE id = ?",
		&db.hot.advance:     "UPDATE sessions SET points = points + ?, raw_bytes = ? WHERE key = ? RETURNING points",
		&db.hot.insertPoint: "INSERT OR IGNORE" + intoPoints,
		&db.hot.insertTail:  "INSERT INTO raw_tail VALUES (?, ?, ?)",
	} {
		if *stmt, err = db.writer.PrepareContext(ctx, query); err != nil {
			return err
		}
	}
	return nil
}

// Append stores a batch of a running session, and returns the session's count of points.
// It fails with [exam.NotFound] for an unknown session.
//
// A damaged page under the audit log or the scores must not cost a track. The batch is then
// stored without either, and its session waits for a score.
func (db *DB) Append(ctx context.Context, b *exam.Batch) (points int, err error) {
	err = db.writeOneExam(ctx, func(tx *sql.Tx) error {
		points, err = db.appendBatch(ctx, tx, b)
		return err
	})
	if !errors.Is(err, ErrDamaged) {
		return points, err
	}
	db.NoteDamage(err)
	unscored := *b
	unscored.Score = nil
	err = db.write(ctx, func(tx *sql.Tx) error {
		points, err = db.appendRows(ctx, tx, &unscored, withoutAudit)
		return err
	})
	return points, err
}

// auditor makes an entry in the audit log.
type auditor func(context.Context, *sql.Tx, exam.AuditEntry) error

func withoutAudit(context.Context, *sql.Tx, exam.AuditEntry) error { return nil }

func (db *DB) appendBatch(ctx context.Context, tx *sql.Tx, b *exam.Batch) (int, error) {
	return db.appendRows(ctx, tx, b, insertAudit)
}

func (db *DB) appendRows(ctx context.Context, tx *sql.Tx, b *exam.Batch, audit auditor) (int, error) {
	var raw tail
	var nextPoint int
	var state exam.State
	err := tx.StmtContext(ctx, db.hot.progress).QueryRowContext(ctx, b.Session).Scan(&raw.key, &state, &raw.size, &raw.linesFrom, &nextPoint)
	if errors.Is(err, sql.ErrNoRows) && len(b.Marks) > 0 && len(b.Points) == 0 {
		return 0, nil // retention has removed the session while its marks waited, and they must not hold up what follows
	} else if errors.Is(err, sql.ErrNoRows) {
		return 0, errNoSession
	}
	if err == nil {
		err = appendMarks(ctx, tx, b, state)
	}
	if err != nil {
		return 0, err
	}
	if state != exam.Recording {
		// These are late marks, or it is the last batch again, after a commit that reported failure but held.
		s, err := findSession(ctx, tx, b.Session)
		return s.Points, err
	}

	key := raw.key
	added, err := db.appendTrack(ctx, tx, &raw, b, nextPoint)
	if err != nil {
		return 0, err
	}
	if err := insertEvents(ctx, tx, key, b, audit); err != nil {
		return 0, err
	}
	if b.MovedTo != nil {
		if err := setCandidate(ctx, tx, key, *b.MovedTo, b.Attempt); err != nil {
			return 0, err
		}
	}
	if err := db.setTimes(ctx, tx, &raw, b); err != nil {
		return 0, err
	}
	return scanValue[int](tx.StmtContext(ctx, db.hot.advance).QueryRowContext(ctx, added, raw.size, key))
}

func (db *DB) setTimes(ctx context.Context, tx *sql.Tx, raw *tail, b *exam.Batch) error {
	if !b.StartedAt.IsZero() {
		if _, err := tx.ExecContext(ctx, "UPDATE sessions SET started_ms = ? WHERE key = ?", millis(b.StartedAt), raw.key); err != nil {
			return err
		}
	}
	if b.StoppedAt.IsZero() {
		return nil
	}
	_, err := tx.ExecContext(ctx, "UPDATE sessions SET state = 'stopped', stopped_ms = ?, unsettled = 1 WHERE key = ?", millis(b.StoppedAt), raw.key)
	if err != nil {
		return err
	}
	if err := db.packRaw(ctx, tx, raw); err != nil || b.Score == nil {
		return err
	}
	return revise(ctx, tx, b.Session, exam.Revision{Score: b.Score, Actor: b.ScoredBy, At: b.StoppedAt})
}
