package storage

import (
	"context"
	"database/sql"
	"encoding/json"
	"errors"
	"fmt"
	"time"

	"github.com/google/uuid"

	"examtrack/exam"
	"examtrack/nmea"
)

// pointPage is small, because an open reader keeps the write-ahead log from being reset.
const pointPage = 1000

// storedPoint is those columns of a point that were asked for.
type storedPoint struct {
	seq, flags              int64
	line                    string
	at                      time.Time
	latitude, longitude     sql.NullFloat64
	quality, headingQuality int64
	hasHeading              bool
	unrounded               []byte
}

// A pointView names some columns, and says where each goes. Every column costs time, so a reading asks for no more than it needs.
type pointView struct {
	columns string
	into    func(*storedPoint) []any
}

var (
	lineView     = pointView{"seq, line", func(s *storedPoint) []any { return []any{&s.seq, &s.line} }}
	receivedView = pointView{"seq, line, flags", func(s *storedPoint) []any { return []any{&s.seq, &s.line, &s.flags} }}
	composedView = pointView{"seq, line, flags, latitude, longitude, quality, heading_quality, unrounded", func(s *storedPoint) []any {
		return []any{&s.seq, &s.line, &s.flags, &s.latitude, &s.longitude, &s.quality, &s.headingQuality, &s.unrounded}
	}}
)

var errComposed = errors.New("a composed point needs more columns")

// Track returns a session's points.
func (db *DB) Track(ctx context.Context, id uuid.UUID) exam.Track {
	return func(visit func(*exam.Point) error) error {
		var p exam.Point
		var reached int64
		restore := func(s *storedPoint) error {
			if err := s.restore(&p); err != nil {
				return fmt.Errorf("stored point %d: %w", s.seq, err)
			}
			return visit(&p)
		}
		err := db.eachPoint(ctx, id, 0, receivedView, func(s *storedPoint) error {
			if reached = s.seq; s.flags&flagComposed != 0 {
				return errComposed
			}
			return restore(s)
		})
		if errors.Is(err, errComposed) {
			return db.eachPoint(ctx, id, reached, composedView, restore)
		}
		return err
	}
}

// Lines is [DB.Track] with only each point's Index and Line, which is quicker.
func (db *DB) Lines(ctx context.Context, id uuid.UUID) exam.Track {
	return func(visit func(*exam.Point) error) error {
		var p exam.Point
		return db.eachPoint(ctx, id, 0, lineView, func(s *storedPoint) error {
			p = exam.Point{Index: int(s.seq), Line: s.line}
			return visit(&p)
		})
	}
}

func (db *DB) eachPoint(ctx context.Context, id uuid.UUID, from int64, view pointView, visit func(*storedPoint) error) error {
	var current storedPoint
	var page []storedPoint
	into := view.into(&current)
	keep := func(row scanner) (struct{}, error) {
		current = storedPoint{}
		err := row.Scan(into...)
		page = append(page, current)
		return struct{}{}, err
	}
	query := "SELECT " + view.columns + " FROM points WHERE session = " + keyOf + " AND seq >= ? ORDER BY seq LIMIT ?"
	for ; ; from, page = current.seq+1, page[:0] {
		if _, err := list(ctx, db.readers, keep, query, id, from, pointPage); err != nil {
			return err
		}
		for i := range page {
			if err := visit(&page[i]); err != nil {
				return err
			}
		}
		if len(page) < pointPage {
			return nil
		}
	}
}

// restore makes p the point that was stored.
func (s *storedPoint) restore(p *exam.Point) error {
	*p = exam.Point{Index: int(s.seq), Line: s.line, Rollovers: int(s.flags / flagRollover % 4)}
	p.Composed, p.Unverified, p.DateAssumed = s.flags&flagComposed != 0, s.flags&flagUnverified != 0, s.flags&flagDateAssumed != 0
	if err := p.ParseLine(); err != nil || !p.Composed {
		return err
	}

	var exact map[string]float64
	err := json.Unmarshal(s.unrounded, &exact)
	for name, field := range rounded(p) {
		if v, ok := exact[name]; ok {
			*field = nmea.Some(v)
		}
	}
	p.Latitude.Value, p.Longitude.Value = s.latitude.Float64, s.longitude.Float64
	p.Quality, p.HeadingQuality = nmea.Quality(s.quality), nmea.Quality(s.headingQuality)
	return err
}
