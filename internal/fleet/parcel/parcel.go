// Package parcel packs what a car sends to the centre, and verifies it there.
//
// A parcel is one Zstandard stream: a line of JSON with the record, a line for
// each point, and then the receiver's raw bytes.
package parcel

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"io"
	"slices"

	"github.com/google/uuid"
	"github.com/klauspost/compress/zstd"

	"examtrack/exam"
	"examtrack/nmea"
	"examtrack/storage"
)

const (
	format = 1
	window = 1 << 20
)

// head is a parcel's first line. It holds either a Record or a Removal.
type head struct {
	Format   int          `json:"format"`
	Record   *exam.Record `json:"record,omitempty"`
	HasTrack bool         `json:"has_track,omitempty"`
	Removal  []byte       `json:"removal,omitempty"` // its seal
}

// point is one line of the track. An empty point follows the last.
type point struct {
	Index       int            `json:"i"`
	Line        string         `json:"line"`
	Composed    *nmea.Solution `json:"composed,omitempty"` // unrounded
	Unverified  bool           `json:"unverified,omitempty"`
	DateAssumed bool           `json:"date_assumed,omitempty"`
	Rollovers   int            `json:"rollovers,omitempty"`
}

// OfSession packs a settled session as it stands in the database. Checking it is left to the centre, which can show what is wrong.
// It fails if the session cannot be read, or if its summary or a seal is not yet made.
func OfSession(ctx context.Context, db *storage.DB, id uuid.UUID, withTrack bool) ([]byte, error) {
	record, err := readRecord(ctx, db, id)
	if err != nil {
		return nil, err
	}
	return pack(head{Record: record, HasTrack: withTrack}, func(w io.Writer, lines *json.Encoder) error {
		if !withTrack {
			return nil
		}
		err := db.Track(ctx, id)(func(p *exam.Point) error {
			packed := point{Index: p.Index, Line: p.Line, Unverified: p.Unverified, DateAssumed: p.DateAssumed, Rollovers: p.Rollovers}
			if p.Composed {
				packed.Composed = &p.Solution
			}
			return lines.Encode(packed)
		})
		if err := cmp.Or(err, lines.Encode(point{})); err != nil {
			return err
		}
		return db.WriteRaw(ctx, w, id)
	})
}

// OfRemoval packs the seal of a removal, without which the car's chain would lack a link.
func OfRemoval(seal exam.Seal) ([]byte, error) {
	return pack(head{Removal: seal.File}, func(io.Writer, *json.Encoder) error { return nil })
}

func readRecord(ctx context.Context, db *storage.DB, id uuid.UUID) (*exam.Record, error) {
	session, sessionErr := db.Session(ctx, id)
	summary, summaryErr := db.Summary(ctx, id)
	events, eventsErr := db.Events(ctx, id)
	marks, marksErr := db.Marks(ctx, id)
	revisions, revisionsErr := db.Revisions(ctx, id)
	if err := cmp.Or(sessionErr, summaryErr, eventsErr, marksErr, revisionsErr); err != nil {
		return nil, err
	}
	if summary == nil || slices.ContainsFunc(revisions, func(r exam.Revision) bool { return r.Seal == nil }) {
		return nil, errors.New("it is not yet sealed")
	}
	return &exam.Record{Session: session, Summary: *summary, Events: events, Marks: marks, Revisions: revisions}, nil
}

func pack(h head, rest func(io.Writer, *json.Encoder) error) ([]byte, error) {
	var packed bytes.Buffer
	w, err := zstd.NewWriter(&packed, zstd.WithEncoderConcurrency(1), zstd.WithWindowSize(window), zstd.WithLowerEncoderMem(true))
	if err != nil {
		return nil, err
	}
	lines := json.NewEncoder(w)
	h.Format = format
	err = lines.Encode(h)
	if err == nil {
		err = rest(w, lines)
	}
	err = errors.Join(err, w.Close())
	return packed.Bytes(), err
}
