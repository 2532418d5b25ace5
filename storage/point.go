package storage

import (
	"context"
	"database/sql"
	"encoding/json"
	"math"

	"examtrack/exam"
	"examtrack/nmea"
)

const (
	flagComposed = 1 << iota
	flagUnverified
	flagDateAssumed
	flagRollover // this bit and the next count a point's Rollovers

	intoPoints = " INTO points VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)"
)

// rounded names the values that a composed line can round, besides the position.
func rounded(p *exam.Point) map[string]*nmea.Optional[float64] {
	return map[string]*nmea.Optional[float64]{
		"height_m": &p.HeightM, "heading": &p.Heading, "pitch": &p.Pitch, "roll": &p.Roll, "course": &p.Course, "speed_kmh": &p.SpeedKMH,
	}
}

// unrounded returns as JSON the values that have more than two decimals. A composed line keeps at least two of each.
func unrounded(p *exam.Point) any {
	exact := map[string]float64{}
	for name, v := range rounded(p) {
		if math.Round(v.Value*100)/100 != v.Value {
			exact[name] = v.Value
		}
	}
	text, _ := json.Marshal(exact) // decoded numbers are finite
	return string(text)
}

// insertPoints stores points in place of any with the same Index, and returns how many are new.
func (db *DB) insertPoints(ctx context.Context, tx *sql.Tx, key int64, points []exam.Point) (added int64, err error) {
	insert := tx.StmtContext(ctx, db.hot.insertPoint)
	for i := range points {
		row := pointRow(key, &points[i])
		n, err := rowsChanged(insert.ExecContext(ctx, row...))
		if err == nil && n == 0 {
			_, err = tx.ExecContext(ctx, "REPLACE"+intoPoints, row...)
		}
		if err != nil {
			return 0, err
		}
		added += n
	}
	return added, nil
}

func pointRow(key int64, p *exam.Point) []any {
	var flags int
	var exact any
	if p.Composed {
		flags, exact = flagComposed, unrounded(p)
	}
	if p.Unverified {
		flags |= flagUnverified
	}
	if p.DateAssumed {
		flags |= flagDateAssumed
	}
	flags |= (p.Rollovers % 4) * flagRollover
	return []any{
		key, p.Index, millis(p.Time.Value.UTC),
		nullable(p.Latitude), nullable(p.Longitude), scaled(p.HeightM, 1e4), scaled(p.Heading, 1e2), scaled(p.SpeedKMH, 1e3),
		int(p.Quality), int(p.HeadingQuality), flags, string(p.AppendLine(nil)), exact,
	}
}

func nullable(v nmea.Optional[float64]) sql.NullFloat64 {
	return sql.NullFloat64{Float64: v.Value, Valid: v.Valid}
}

func scaled(v nmea.Optional[float64], unit float64) sql.NullInt64 {
	return sql.NullInt64{Int64: int64(math.Round(v.Value * unit)), Valid: v.Valid}
}
