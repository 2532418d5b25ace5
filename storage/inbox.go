package storage

import (
	"bytes"
	"context"
	"database/sql"
	"encoding/json"
	"errors"
	"time"

	"examtrack/exam"
)

// ErrNeedsTrack means that a record came without the points of a session that is not stored.
var ErrNeedsTrack = errors.New("the centre does not have the session's track")

// Delivery is a car's session, verified.
type Delivery struct {
	exam.Record
	Links  []exam.Link // of its revisions' seals
	Prints []int64
	// Batches gives the points and raw bytes. It is nil if the car left them out.
	Batches func(store func(*exam.Batch) error) error
}

// Receive stores what is new in a delivery, whole or not at all. It fails with an
// [exam.Conflict] if the delivery contradicts what is stored, and with
// [ErrNeedsTrack] if it is the session's first and has no Batches.
func (db *DB) Receive(ctx context.Context, d Delivery) error {
	return db.write(ctx, func(tx *sql.Tx) error {
		if err := db.receiveSession(ctx, tx, d); err != nil {
			return err
		}
		for i, m := range d.Marks {
			if err := insertMark(ctx, tx, d.Session.ID, i, m); err != nil {
				return err
			}
		}
		// An earlier refusal of this session is no longer listed. The audit log keeps it, and its file stays.
		_, err := tx.ExecContext(ctx, "DELETE FROM refusals WHERE session = ? AND vehicle = ?", d.Session.ID, d.Session.Vehicle)
		if err != nil {
			return err
		}
		return receiveRevisions(ctx, tx, d)
	})
}

// receiveSession stores a session that is new, and checks that a known one is the same.
func (db *DB) receiveSession(ctx context.Context, tx *sql.Tx, d Delivery) error {
	signatures, err := list(ctx, tx, scanValue[[]byte],
		"SELECT signature FROM sessions LEFT JOIN summaries ON session = key WHERE id = ?", d.Session.ID)
	switch {
	case err != nil:
		return err
	case len(signatures) == 0:
		return db.receiveTrack(ctx, tx, d)
	case !bytes.Equal(signatures[0], d.Summary.Signature):
		return exam.Errorf(exam.Conflict, "differs", "another session with this ID is stored")
	}
	return nil
}

func (db *DB) receiveTrack(ctx context.Context, tx *sql.Tx, d Delivery) error {
	if d.Batches == nil {
		return ErrNeedsTrack
	}
	s := d.Session
	store := func(b *exam.Batch) error {
		b.Session = s.ID
		_, err := db.appendBatch(ctx, tx, b)
		return err
	}
	if _, err := insertSession(ctx, tx, s); err != nil {
		return err
	}
	if err := d.Batches(store); err != nil {
		return err
	}
	if err := store(&exam.Batch{Events: d.Events, StoppedAt: *s.StoppedAt}); err != nil {
		return err
	}
	if err := insertSummary(ctx, tx, s.ID, d.Summary, d.Prints); err != nil {
		return err
	}
	return remarkReplay(ctx, tx, s, d.Prints)
}

// remarkReplay finds what no car can: a track that repeats another car's.
func remarkReplay(ctx context.Context, tx *sql.Tx, arrived exam.Session, prints []int64) error {
	stored, err := repeated(ctx, tx, arrived.ID, prints)
	if err != nil || stored == nil {
		return err
	}
	copied, original := exam.CopyAndOriginal(arrived, *stored)
	// A stored summary that cannot be read gets no remark, and must not keep the arriving exam out.
	summary, _ := findSummary(ctx, tx, copied.ID)
	if summary == nil || summary.NamesReplay() {
		return nil
	}
	remark, err := json.Marshal(exam.Replays(copied, original))
	if err != nil {
		return err
	}
	if _, err := tx.ExecContext(ctx, "UPDATE summaries SET remark = ? WHERE session = "+keyOf, string(remark), copied.ID); err != nil {
		return err
	}
	_, err = tx.ExecContext(ctx, "UPDATE sessions SET findings = findings + 1 WHERE id = ?", copied.ID)
	return err
}

func receiveRevisions(ctx context.Context, tx *sql.Tx, d Delivery) error {
	id := d.Session.ID
	stored, err := list(ctx, tx, scanValue[[]byte], "SELECT file FROM seals WHERE session = "+keyOf+" ORDER BY revision", id)
	if err != nil {
		return err
	}
	for i, r := range d.Revisions {
		if i < len(stored) {
			if !bytes.Equal(stored[i], r.Seal) {
				return exam.Errorf(exam.Conflict, "differs", "another seal is stored for revision %d", r.Number)
			}
			continue
		}
		if err := revise(ctx, tx, id, r); err != nil {
			return err
		}
		if err := insertSeal(ctx, tx, id, r.Number, exam.Seal{Link: d.Links[i], File: r.Seal}); err != nil {
			return err
		}
		_, err := tx.ExecContext(ctx, "UPDATE OR IGNORE revisions SET path = nullif(?, '') WHERE session = "+keyOf+" AND number = ?", r.Path, id, r.Number)
		if err != nil {
			return err
		}
	}
	return nil
}

// ReceiveRemoval stores a car's seal of a removal, and the links that it stands in for.
// It fails with an [exam.Conflict] if any of them forks the car's chain.
func (db *DB) ReceiveRemoval(ctx context.Context, seal exam.Seal, removed []exam.Link) error {
	return db.write(ctx, func(tx *sql.Tx) error {
		for _, l := range removed {
			if err := insertLink(ctx, tx, l); err != nil {
				return err
			}
		}
		return insertSeal(ctx, tx, nil, nil, seal)
	})
}

// Refusal is a parcel that failed verification.
type Refusal struct {
	Parcel  string    `json:"parcel"` // the name of its file
	At      time.Time `json:"at"`
	Vehicle string    `json:"vehicle"`
	Session string    `json:"session"` // its ID, if that could be read
	Problem string    `json:"problem"`
}

// AddRefusal notes a refused parcel, once.
func (db *DB) AddRefusal(ctx context.Context, r Refusal) error {
	return db.write(ctx, func(tx *sql.Tx) error {
		added, err := rowsChanged(tx.ExecContext(ctx, "INSERT OR IGNORE INTO refusals VALUES (?, ?, ?, ?, ?)",
			r.Parcel, millis(r.At), r.Vehicle, r.Session, r.Problem))
		if added == 0 {
			return err
		}
		return insertAudit(ctx, tx, exam.AuditEntry{At: r.At, Actor: "(centre)", Action: "refuse", Session: r.Session, Detail: r.Vehicle + ": " + r.Problem})
	})
}

// Refusals returns the newest refused parcels.
func (db *DB) Refusals(ctx context.Context, limit int) ([]Refusal, error) {
	return list(ctx, db.readers, func(row scanner) (r Refusal, err error) {
		err = row.Scan(&r.Parcel, timeAt{&r.At}, &r.Vehicle, &r.Session, &r.Problem)
		return r, err
	}, "SELECT * FROM refusals ORDER BY rowid DESC LIMIT ?", limit)
}
