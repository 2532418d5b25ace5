package storage

import (
	"context"
	"database/sql"
	"encoding/json"

	"github.com/google/uuid"

	"examtrack/exam"
)

// Summary returns what was fixed when the session stopped, or nil if that is still to come.
func (db *DB) Summary(ctx context.Context, id uuid.UUID) (*exam.Summary, error) {
	found, err := list(ctx, db.readers, func(row scanner) (s exam.Summary, err error) {
		var report []byte
		if err := row.Scan(&report, &s.TrackSHA256, &s.RawSHA256); err != nil {
			return s, err
		}
		err = json.Unmarshal(report, &s.Report)
		return s, err
	}, "SELECT report, track_sha256, raw_sha256 FROM summaries WHERE session = "+keyOf, id)
	if err != nil || len(found) == 0 {
		return nil, err
	}
	return &found[0], nil
}

// Summarise stores a stopped session's summary, unless it has one.
func (db *DB) Summarise(ctx context.Context, id uuid.UUID, s exam.Summary) error {
	return db.write(ctx, func(tx *sql.Tx) error { return insertSummary(ctx, tx, id, s) })
}

func insertSummary(ctx context.Context, tx *sql.Tx, id uuid.UUID, s exam.Summary) error {
	report, err := json.Marshal(s.Report)
	if err != nil {
		return err
	}
	added, err := rowsChanged(tx.ExecContext(ctx, "INSERT OR IGNORE INTO summaries VALUES ("+keyOf+", ?, ?, ?)",
		id, string(report), s.TrackSHA256, s.RawSHA256))
	if err != nil || added == 0 {
		return err
	}
	_, err = tx.ExecContext(ctx, "UPDATE sessions SET complete = ?, findings = ? WHERE id = ?", s.Report.Complete, len(s.Report.Findings), id)
	return err
}
