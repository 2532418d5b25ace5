package storage

import (
	"context"
	"database/sql"

	"github.com/google/uuid"

	"examtrack/exam"
	"examtrack/internal/review"
	"examtrack/nmea"
)

func (r reviewStore) Outline(ctx context.Context, id uuid.UUID) exam.Track {
	return r.db.track(ctx, id, func(row scanner) (p exam.Point, err error) {
		var latitude, longitude sql.NullFloat64
		var quality int64
		err = row.Scan(&p.Index, timeAt{&p.Time.Value.UTC}, &latitude, &longitude, &quality, &p.Heading.Valid)
		p.Time.Valid, p.Quality = !p.Time.Value.UTC.IsZero(), nmea.Quality(quality)
		p.Latitude = nmea.Optional[float64]{Value: latitude.Float64, Valid: latitude.Valid}
		p.Longitude = nmea.Optional[float64]{Value: longitude.Float64, Valid: longitude.Valid}
		return p, err
	}, "seq, time_ms, latitude, longitude, quality, heading_e2 NOT NULL")
}

func (r reviewStore) LacksFigures(ctx context.Context, id uuid.UUID) (bool, error) {
	return scanValue[bool](r.db.readers.QueryRowContext(ctx, `SELECT count(*) FROM sessions s WHERE id = ? AND stopped_ms NOT NULL AND NOT EXISTS (
		SELECT 1 FROM figures f WHERE session = key AND f.points = s.points AND f.marks = (SELECT count(*) FROM marks WHERE session = key))`, id))
}

func (r reviewStore) WithoutFigures(ctx context.Context, first, last int64) ([]uuid.UUID, error) {
	return list(ctx, r.db.readers, scanValue[uuid.UUID], `SELECT id FROM sessions WHERE key BETWEEN ? AND ? AND stopped_ms NOT NULL
		AND NOT EXISTS (SELECT 1 FROM figures WHERE session = key) ORDER BY key DESC`, first, last)
}

func (r reviewStore) NoteFigures(ctx context.Context, figures map[uuid.UUID]review.Figures) error {
	return r.db.writeOneExam(ctx, func(tx *sql.Tx) error {
		for id, f := range figures {
			_, err := tx.ExecContext(ctx, "REPLACE INTO figures SELECT key, ?, ?, ?, ?, ?, ? FROM sessions WHERE id = ?",
				f.Points, f.Marks, f.FixedPoints, f.HeadedPoints, f.ReachM, jsonArray(f.StillItems), id)
			if err != nil {
				return err
			}
		}
		return nil
	})
}
