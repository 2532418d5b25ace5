package storage

import (
	"context"
	"database/sql"
)

// readopt gives a session its own row back, if only that was deleted. The sqlite3 command leaves the rest, unless told otherwise.
func (db *DB) readopt(ctx context.Context, tx *sql.Tx, d Delivery) error {
	if len(d.Links) == 0 {
		return nil
	}
	keys, err := list(ctx, tx, scanValue[int64], `SELECT session FROM seals JOIN summaries USING (session)
		WHERE signer = ? AND sequence = ? AND track_sha256 = ? AND session NOT IN (SELECT key FROM sessions)`,
		d.Links[0].Signer, d.Links[0].Sequence, d.Summary.TrackSHA256)
	if err != nil || len(keys) == 0 {
		return err
	}
	rawBytes, err := db.packedSize(ctx, tx, keys[0])
	if err != nil {
		return err
	}
	s, report := d.Session, d.Summary.Report
	_, err = tx.ExecContext(ctx, "INSERT OR IGNORE INTO sessions (key, raw_bytes, "+sessionColumns+`)
		SELECT session, ?, ?, ?, ?, ?, ?, ?, ?, 'stopped', ?, NULL, ?, ?, ?, ?, ? + (remark NOT NULL) FROM summaries WHERE session = ?`,
		rawBytes, s.ID, s.CandidateID, s.IDType, s.Serial, s.Name, s.Vehicle, s.Attempt, s.Origin, s.StartedAt.UnixMilli(), s.StoppedAt.UnixMilli(),
		report.Points, report.Complete, len(report.Findings), keys[0])
	return err
}

// packedSize returns how many raw bytes a finished session has.
func (db *DB) packedSize(ctx context.Context, tx *sql.Tx, key int64) (int64, error) {
	ends, err := list(ctx, tx, func(row scanner) (int64, error) {
		var start int64
		var block []byte
		if err := row.Scan(&start, &block); err != nil {
			return 0, err
		}
		piece, err := db.decompressor.DecodeAll(block, nil)
		return start + int64(len(piece)), err
	}, "SELECT start, zstd FROM raw_blocks WHERE session = ? ORDER BY start DESC LIMIT 1", key)
	return append(ends, 0)[0], err
}
