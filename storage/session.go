package storage

import (
	"context"
	"database/sql"
	"errors"
	"slices"
	"time"

	"github.com/google/uuid"

	"examtrack/exam"
	"examtrack/internal/clock"
)

const sessionColumns = `id, candidate_id, id_type, serial, name, vehicle, attempt, state, origin, score,
	started_ms, stopped_ms, points, complete, findings`

// keyOf stands in a query for the key of the session whose ID is the argument.
const keyOf = "(SELECT key FROM sessions WHERE id = ?)"

var errNoSession = exam.Errorf(exam.NotFound, "no_session", "there is no such session")

func scanSession(row scanner) (exam.Session, error) { return scanSessionAnd(row) }

// scanSessionAnd reads sessionColumns, and the columns that follow them into more.
func scanSessionAnd(row scanner, more ...any) (s exam.Session, err error) {
	var stopped time.Time
	columns := []any{&s.ID, &s.CandidateID, &s.IDType, &s.Serial, &s.Name, &s.Vehicle, &s.Attempt, &s.State, &s.Origin,
		&s.Score, timeAt{&s.StartedAt}, timeAt{&stopped}, &s.Points, &s.Complete, &s.Findings}
	err = row.Scan(append(columns, more...)...)
	if errors.Is(err, sql.ErrNoRows) {
		return s, errNoSession
	}
	if !stopped.IsZero() {
		s.StoppedAt = &stopped
	}
	if s.Score != nil {
		s.FileName = s.NameFor(*s.Score)
	}
	return s, err
}

// Session returns the session with that ID, or fails with [exam.NotFound].
func (db *DB) Session(ctx context.Context, id uuid.UUID) (exam.Session, error) {
	return findSession(ctx, db.readers, id)
}

func findSession(ctx context.Context, q querier, id uuid.UUID) (exam.Session, error) {
	return scanSession(q.QueryRowContext(ctx, "SELECT "+sessionColumns+" FROM sessions WHERE id = ?", id))
}

// Create stores a new session as recording, with the drawings in force, and returns it with its attempt number.
// If it has no name, it gets the one that the roster has for its ID and serial number.
func (db *DB) Create(ctx context.Context, s exam.Session) (created exam.Session, err error) {
	if s.Name == "" { // a roster that cannot be read must not keep an exam from starting
		s.Name, _ = scanValue[string](db.readers.QueryRowContext(ctx, "SELECT name FROM roster WHERE candidate_id = ? AND serial = ?", s.CandidateID, s.Serial))
	}
	err = db.write(ctx, func(tx *sql.Tx) error {
		if err := clock.Overdue(ctx); err != nil { // the wait for the write lock may have been long
			return err
		}
		if created, err = insertSession(ctx, tx, s); err != nil {
			return err
		}
		return noteDrawingsInForce(ctx, tx, s, anyTime)
	})
	return created, err
}

// insertSession counts the attempt, unless s has it from its car.
func insertSession(ctx context.Context, tx *sql.Tx, s exam.Session) (created exam.Session, err error) {
	if s.Attempt == 0 {
		if s.Attempt, err = attemptFor(ctx, tx, s); err != nil {
			return created, err
		}
	}
	return scanSession(tx.QueryRowContext(ctx, `
		INSERT INTO sessions (id, candidate_id, id_type, serial, name, vehicle, attempt, state, origin, started_ms)
		VALUES (?, ?, ?, ?, ?, ?, ?, 'recording', ?, ?) RETURNING `+sessionColumns,
		s.ID, s.CandidateID, s.IDType, s.Serial, s.Name, s.Vehicle, s.Attempt, s.Origin, s.StartedAt.UnixMilli()))
}

// Running returns how far the session that is recording has come, or nil if there is none.
func (db *DB) Running(ctx context.Context) (*exam.Progress, error) {
	sessions, err := list(ctx, db.readers, scanSession,
		"SELECT "+sessionColumns+" FROM sessions WHERE state = 'recording' ORDER BY key DESC LIMIT 1")
	if err != nil || len(sessions) == 0 {
		return nil, err
	}
	p := &exam.Progress{Session: sessions[0]}
	if p.LastPoint, err = db.lastFix(ctx, p.Session.ID); err != nil {
		return nil, err
	}
	var aheadS int64
	err = db.readers.QueryRowContext(ctx, `
		SELECT raw_bytes,
			(SELECT coalesce(max(seq) + 1, 0) FROM points WHERE session = key),
			(SELECT coalesce(max(seq) + 1, 0) FROM events WHERE session = key),
			coalesce((SELECT count FROM events WHERE session = key AND kind = ? ORDER BY seq DESC LIMIT 1), 0)
		FROM sessions WHERE id = ?`, exam.EventClock, p.Session.ID).Scan(&p.RawBytes, &p.NextPoint, &p.Events, &aheadS)
	p.ComputerAhead = time.Duration(aheadS) * time.Second
	return p, err
}

// lastFix returns the time of a session's last fix that most of its last fixes bear out, or zero if it has none.
func (db *DB) lastFix(ctx context.Context, id uuid.UUID) (time.Time, error) {
	newestFirst, err := list(ctx, db.readers, scanValue[int64],
		"SELECT time_ms FROM points WHERE session = "+keyOf+" AND time_ms NOT NULL AND latitude NOT NULL ORDER BY seq DESC LIMIT ?", id, 2*clock.Firm-1)
	vote := clock.NewVote()
	for _, ms := range slices.Backward(newestFirst) {
		vote.Add(clock.Stamp{Time: time.UnixMilli(ms).UTC()})
	}
	belief, _ := vote.Bulk()
	return belief.At(0), err
}
