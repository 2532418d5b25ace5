package storage

import (
	"context"
	"database/sql"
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

// Roster returns the candidates in the order of their files. Only attempts since the start of the roster's day count.
func (db *DB) Roster(ctx context.Context, zone *time.Location) ([]exam.RosterEntry, error) {
	_, offset := time.Now().In(zone).Zone()
	return list(ctx, db.readers, func(row scanner) (e exam.RosterEntry, err error) {
		err = row.Scan(&e.CandidateID, &e.IDType, &e.Serial, &e.Name, &e.Day, &e.State, &e.Score)
		return e, err
	}, `SELECT r.candidate_id, r.id_type, r.serial, r.name, r.day, coalesce(s.state, ''), s.score FROM roster r
		LEFT JOIN sessions s ON s.key = (SELECT max(key) FROM sessions WHERE candidate_id = r.candidate_id AND +serial = r.serial)
			AND s.started_ms >= (unixepoch(r.day) - ?) * 1000
		ORDER BY r.rowid`, offset)
}
