package storage

import (
	"context"
	"database/sql"
	"encoding/json"

	"github.com/google/uuid"

	"examtrack/exam"
	"examtrack/internal/review"
	"examtrack/nmea"
)

var outlineView = pointView{"seq, time_ms, latitude, longitude, quality, heading_e2 NOT NULL", func(s *storedPoint) []any {
	return []any{&s.seq, timeAt{&s.at}, &s.latitude, &s.longitude, &s.quality, &s.hasHeading}
}}

func (r reviewStore) Outline(ctx context.Context, id uuid.UUID) exam.Track {
	return func(visit func(*exam.Point) error) error {
		var p exam.Point
		return r.db.eachPoint(ctx, id, 0, outlineView, func(s *storedPoint) error {
			p.Index, p.Quality, p.Heading.Valid = int(s.seq), nmea.Quality(s.quality), s.hasHeading
			p.Time.Value.UTC, p.Time.Valid = s.at, !s.at.IsZero()
			p.Latitude = nmea.Optional[float64]{Value: s.latitude.Float64, Valid: s.latitude.Valid}
			p.Longitude = nmea.Optional[float64]{Value: s.longitude.Float64, Valid: s.longitude.Valid}
			return visit(&p)
		})
	}
}

// lacksFigures holds for a finished session s whose figures are missing, or were taken before it had all its points and marks.
const lacksFigures = `stopped_ms NOT NULL AND NOT EXISTS (
	SELECT 1 FROM figures f WHERE session = key AND f.points = s.points AND f.marks = (SELECT count(*) FROM marks WHERE session = key))`

func (r reviewStore) LacksFigures(ctx context.Context, id uuid.UUID) (bool, error) {
	return scanValue[bool](r.db.readers.QueryRowContext(ctx, "SELECT count(*) FROM sessions s WHERE id = ? AND "+lacksFigures, id))
}

func (r reviewStore) WithoutFigures(ctx context.Context, first, last int64) ([]uuid.UUID, error) {
	return list(ctx, r.db.readers, scanValue[uuid.UUID], "SELECT id FROM sessions s WHERE key BETWEEN ? AND ? AND "+lacksFigures+" ORDER BY key DESC", first, last)
}

// figuresBetween returns what it has read, even if it fails.
func (r reviewStore) figuresBetween(ctx context.Context, first, last int64) (map[int64]*review.Figures, error) {
	figures := map[int64]*review.Figures{}
	_, err := list(ctx, r.db.readers, func(row scanner) (key int64, err error) {
		var f review.Figures
		var stillItems []byte
		err = row.Scan(&key, &f.Points, &f.Marks, &f.FixedPoints, &f.HeadedPoints, &f.ReachM, &stillItems)
		if err == nil && json.Unmarshal(stillItems, &f.StillItems) == nil {
			figures[key] = &f
		}
		return key, err
	}, "SELECT * FROM figures WHERE session BETWEEN ? AND ?", first, last)
	return figures, err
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
