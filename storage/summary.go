package storage

import (
	"context"
	"database/sql"
	"encoding/json"
	"errors"

	"github.com/google/uuid"

	"examtrack/exam"
)

// Summary returns what was fixed when the session stopped, or nil if that is still to come.
func (db *DB) Summary(ctx context.Context, id uuid.UUID) (*exam.Summary, error) {
	return findSummary(ctx, db.readers, id)
}

func findSummary(ctx context.Context, q querier, id uuid.UUID) (*exam.Summary, error) {
	found, err := list(ctx, q, func(row scanner) (s exam.Summary, err error) {
		var report, remark []byte
		err = row.Scan(&report, &s.TrackSHA256, &s.RawSHA256, &s.Signature, &remark, &s.MarkCount, &s.MarksSHA256, &s.Rebuilt, &s.SignedID,
			&s.Drawings.ModelSHA256, &s.Drawings.SiteSHA256)
		if err != nil {
			return s, err
		}
		err = errors.Join(json.Unmarshal(report, &s.Report), json.Unmarshal(remark, &s.Remark))
		return s, err
	}, `SELECT report, track_sha256, raw_sha256, signature, coalesce(remark, 'null'),
			coalesce(count, 0), coalesce(sha256, ''), rebuilt.session NOT NULL, signed_id, coalesce(model_sha256, ''), coalesce(site_sha256, '')
		FROM summaries LEFT JOIN signed_marks USING (session) LEFT JOIN rebuilt USING (session) LEFT JOIN twins USING (session)
			LEFT JOIN session_drawings USING (session)
		WHERE session = `+keyOf, id)
	if err != nil || len(found) == 0 {
		return nil, err
	}
	return &found[0], nil
}

// Summarise stores a stopped session's summary and fingerprints, unless it has them.
func (db *DB) Summarise(ctx context.Context, id uuid.UUID, s exam.Summary, prints []int64) error {
	return db.write(ctx, func(tx *sql.Tx) error { return insertSummary(ctx, tx, id, s, prints) })
}

func insertSummary(ctx context.Context, tx *sql.Tx, id uuid.UUID, s exam.Summary, prints []int64) error {
	report, err := json.Marshal(s.Report)
	if err != nil {
		return err
	}
	added, err := rowsChanged(tx.ExecContext(ctx, "INSERT OR IGNORE INTO summaries VALUES ("+keyOf+", ?, ?, ?, coalesce(?, x''), NULL)",
		id, string(report), s.TrackSHA256, s.RawSHA256, s.Signature))
	if err != nil || added == 0 {
		return err
	}
	_, err = tx.ExecContext(ctx, `UPDATE sessions SET complete = ?2, findings = ?3 WHERE id = ?1;
		REPLACE INTO signed_marks SELECT key, ?4, ?5 FROM sessions WHERE id = ?1 AND ?5 != '';
		REPLACE INTO rebuilt SELECT key FROM sessions WHERE id = ?1 AND ?6;
		REPLACE INTO twins SELECT key, ?7 FROM sessions WHERE id = ?1 AND ?7 NOT NULL`,
		id, s.Report.Complete, len(s.Report.Findings), s.MarkCount, s.MarksSHA256, s.Rebuilt, uuid.NullUUID{UUID: s.SignedID, Valid: s.SignedID != uuid.Nil})
	if err != nil {
		return err
	}
	if err := setDrawingsOf(ctx, tx, id, s.Drawings); err != nil {
		return err
	}
	_, err = tx.ExecContext(ctx, "INSERT OR IGNORE INTO fingerprints SELECT value, "+keyOf+" FROM json_each(?)", id, jsonArray(prints))
	return err
}

// Repeated returns the earliest session stored before the one with that ID
// that shares a fingerprint with it, or nil. One that its car has cancelled does not
// count if the two overlap, because a start in the past may take its points.
func (db *DB) Repeated(ctx context.Context, id uuid.UUID, prints []int64) (*exam.Session, error) {
	return repeated(ctx, db.readers, id, prints)
}

func repeated(ctx context.Context, q querier, id uuid.UUID, prints []int64) (*exam.Session, error) {
	found, err := list(ctx, q, scanSession, "SELECT "+sessionColumns+` FROM sessions WHERE key = (
		SELECT min(other.key) FROM sessions this CROSS JOIN json_each(?) CROSS JOIN fingerprints ON hash = value
		CROSS JOIN sessions other ON other.key = session
		WHERE this.id = ? AND other.key < this.key AND NOT (other.state = 'void' AND other.score IS NULL AND other.vehicle = this.vehicle
			AND other.started_ms <= this.stopped_ms AND this.started_ms <= other.stopped_ms))`, jsonArray(prints), id)
	if err != nil || len(found) == 0 {
		return nil, err
	}
	return &found[0], nil
}

func jsonArray[T int64 | string | uuid.UUID](values []T) string {
	text, _ := json.Marshal(append([]T{}, values...)) // these always marshal
	return string(text)
}
