package storage

import (
	"context"
	"database/sql"
	"encoding/json"
	"fmt"

	"github.com/google/uuid"

	"examtrack/exam"
	"examtrack/nmea"
)

const (
	flagComposed = 1 << iota
	flagUnverified
	flagDateAssumed

	// pointPage is small, because an open reader keeps the write-ahead log from being reset.
	pointPage = 1000

	intoPoints = " INTO points VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)"
)

// unrounded holds the angles that have no column and that a composed line rounds.
type unrounded struct {
	Pitch  nmea.Optional[float64] `json:"pitch"`
	Roll   nmea.Optional[float64] `json:"roll"`
	Course nmea.Optional[float64] `json:"course"`
}

// insertPoints returns how many of the points are new.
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
	var angles any
	if p.Composed {
		text, _ := json.Marshal(unrounded{p.Pitch, p.Roll, p.Course}) // decoded numbers are finite
		flags, angles = flagComposed, string(text)
	}
	if p.Unverified {
		flags |= flagUnverified
	}
	if p.DateAssumed {
		flags |= flagDateAssumed
	}
	return []any{
		key, p.Index, millis(p.Time.Value.UTC),
		nullable(p.Latitude), nullable(p.Longitude), nullable(p.HeightM), nullable(p.Heading), nullable(p.SpeedKMH),
		int(p.Quality), int(p.HeadingQuality), flags, string(p.AppendLine(nil)), angles,
	}
}

func nullable(v nmea.Optional[float64]) any {
	if !v.Valid {
		return nil
	}
	return v.Value
}

// Track returns a session's points.
func (db *DB) Track(ctx context.Context, id uuid.UUID) exam.Track {
	return db.track(ctx, id, scanPoint,
		"seq, line, flags, latitude, longitude, height_m, heading, speed_kmh, quality, heading_quality, unrounded")
}

// Lines is [DB.Track] with only each point's Index and Line, which is quicker.
func (db *DB) Lines(ctx context.Context, id uuid.UUID) exam.Track {
	return db.track(ctx, id, func(row scanner) (p exam.Point, err error) {
		err = row.Scan(&p.Index, &p.Line)
		return p, err
	}, "seq, line")
}

func (db *DB) track(ctx context.Context, id uuid.UUID, scan func(scanner) (exam.Point, error), columns string) exam.Track {
	return func(visit func(*exam.Point) error) error {
		for next := 0; ; {
			page, err := list(ctx, db.readers, scan,
				"SELECT "+columns+" FROM points WHERE session = "+keyOf+" AND seq >= ? ORDER BY seq LIMIT ?", id, next, pointPage)
			if err != nil {
				return err
			}
			if err := exam.TrackOf(page)(visit); err != nil || len(page) < pointPage {
				return err
			}
			next = page[len(page)-1].Index + 1
		}
	}
}

func scanPoint(row scanner) (p exam.Point, err error) {
	var (
		flags                   int
		numbers                 [5]sql.NullFloat64
		quality, headingQuality uint8
		angles                  []byte
	)
	err = row.Scan(&p.Index, &p.Line, &flags, &numbers[0], &numbers[1], &numbers[2], &numbers[3], &numbers[4], &quality, &headingQuality, &angles)
	if err != nil {
		return p, err
	}
	sentence, err := nmea.Frame{Text: p.Line}.Decode(nmea.Lenient)
	ksxt, ok := sentence.(nmea.KSXT)
	if !ok {
		return p, fmt.Errorf("stored point %d is not a KSXT line: %w", p.Index, err)
	}
	p.Solution = ksxt.Measured()
	p.Composed, p.Unverified, p.DateAssumed = flags&flagComposed != 0, flags&flagUnverified != 0, flags&flagDateAssumed != 0
	if !p.Composed {
		return p, nil
	}

	for i, field := range []*nmea.Optional[float64]{&p.Latitude, &p.Longitude, &p.HeightM, &p.Heading, &p.SpeedKMH} {
		*field = nmea.Optional[float64]{Value: numbers[i].Float64, Valid: numbers[i].Valid}
	}
	var exact unrounded
	err = json.Unmarshal(angles, &exact)
	p.Pitch, p.Roll, p.Course = exact.Pitch, exact.Roll, exact.Course
	p.Quality, p.HeadingQuality = nmea.Quality(quality), nmea.Quality(headingQuality)
	return p, err
}
