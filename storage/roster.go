package storage

import (
	"context"
	"database/sql"
	"fmt"
	"time"

	"examtrack/exam"
)

const maxRoster = 5000

// AddToRoster adds candidates to the roster of the given day, in place of any
// with the same ID. Other days' entries go. It fails with [exam.TooLarge], and
// changes nothing, if the roster would hold more than 5,000.
func (db *DB) AddToRoster(ctx context.Context, day string, candidates []exam.Candidate) error {
	return db.write(ctx, func(tx *sql.Tx) error {
		if _, err := tx.ExecContext(ctx, "DELETE FROM roster WHERE day != ?", day); err != nil {
			return err
		}
		for _, c := range candidates {
			if _, err := tx.ExecContext(ctx, "DELETE FROM roster WHERE candidate_id = ?", c.CandidateID); err != nil {
				return err
			}
		}
		for _, c := range candidates {
			if err := insertRosterEntry(ctx, tx, c, day); err != nil {
				return err
			}
		}
		count, err := scanValue[int](tx.QueryRowContext(ctx, "SELECT count(*) FROM roster"))
		if count > maxRoster {
			return exam.Errorf(exam.TooLarge, "roster_rows", "a day's roster holds at most %d candidates", maxRoster)
		}
		return err
	})
}

// SetRoster replaces the whole roster.
func (db *DB) SetRoster(ctx context.Context, entries []exam.RosterEntry) error {
	return db.write(ctx, func(tx *sql.Tx) error {
		if _, err := tx.ExecContext(ctx, "DELETE FROM roster"); err != nil {
			return err
		}
		for _, e := range entries {
			if err := insertRosterEntry(ctx, tx, e.Candidate, e.Day); err != nil {
				return err
			}
		}
		return nil
	})
}

func insertRosterEntry(ctx context.Context, tx *sql.Tx, c exam.Candidate, day string) error {
	_, err := tx.ExecContext(ctx, "INSERT OR IGNORE INTO roster VALUES (?, ?, ?, ?, ?)", c.CandidateID, c.IDType, c.Serial, c.Name, day)
	return err
}

// ofEntry selects the attempts a of the roster's entry r, since the start of its day. The argument is the zone's offset.
const ofEntry = "a.candidate_id = r.candidate_id AND r.serial IN (+a.serial, '') AND a.started_ms >= (unixepoch(r.day) - ?1) * 1000"

// BareRoster returns the candidates in the order of their files, without their attempts.
func (db *DB) BareRoster(ctx context.Context) ([]exam.RosterEntry, error) {
	return list(ctx, db.readers, func(row scanner) (e exam.RosterEntry, err error) {
		err = row.Scan(&e.CandidateID, &e.IDType, &e.Serial, &e.Name, &e.Day)
		return e, err
	}, "SELECT candidate_id, id_type, serial, name, day FROM roster ORDER BY rowid")
}

// Roster returns the candidates in the order of their files. Only attempts since the start of the roster's day count.
func (db *DB) Roster(ctx context.Context, zone *time.Location) ([]exam.RosterEntry, error) {
	entries, err := db.BareRoster(ctx)
	if err != nil {
		return nil, err
	}
	attempts, err := db.RosterAttempts(ctx, zone)
	last := map[[2]string]exam.Attempt{}
	for _, a := range attempts {
		for _, key := range [][2]string{{a.CandidateID, a.Serial}, {a.CandidateID, ""}} {
			if before, seen := last[key]; !seen || a.State != exam.Void || before.State == exam.Void {
				last[key] = a
			}
		}
	}
	for i := range entries {
		e := &entries[i]
		a := last[[2]string{e.CandidateID, e.Serial}]
		e.State, e.Score, e.Attempt, e.Vehicle = a.State, a.Score, a.Number, a.Vehicle
	}
	return entries, err
}

// RosterAttempts returns the attempts of the roster's candidates since the start of its day, in the order in which they were driven.
func (db *DB) RosterAttempts(ctx context.Context, zone *time.Location) ([]exam.Attempt, error) {
	_, offset := time.Now().In(zone).Zone()
	// The view would be read whole, and not by its index.
	const joined = "SELECT " + attemptColumns + " FROM roster r CROSS JOIN %s a ON " + ofEntry
	return list(ctx, db.readers, scanAttempt, fmt.Sprintf(joined+" UNION "+joined+" ORDER BY started_ms, attempt", "sessions", "elsewhere"), offset)
}
