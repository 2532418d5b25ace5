// Package parcel packs an exam in one archive, and verifies it for another: a car's
// for the centre, or the centre's copy for a car that has lost it.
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

	"github.com/klauspost/compress/zstd"

	"examtrack/exam"
	"examtrack/internal/archive"
	"examtrack/internal/archive/seal"
	"examtrack/nmea"
	"examtrack/storage"
)

const (
	format = 2 // format 1 has no rivals and no rebuilt exams, and is read alike
	window = 1 << 20
)

// head is a parcel's first line. It holds either a Record or a Removal.
type head struct {
	Format   int          `json:"format"`
	Record   *exam.Record `json:"record,omitempty"`
	HasTrack bool         `json:"has_track,omitempty"`
	Removal  []byte       `json:"removal,omitempty"` // its seal
	// Drawings is nil if they were left out. As text they pack far smaller than in base64.
	Drawings []string `json:"drawings,omitzero"`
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

// ErrRenamed means that a record's ID no longer stands for it, as after a move. It must be looked up again.
var ErrRenamed = errors.New("the session has been renamed while it was packed")

// Extras say what goes with a record. The other side usually has them.
type Extras struct {
	Track    bool // the points and raw bytes
	Drawings bool // the files of the car model and the site, as far as the archive has them
}

// OfRecord packs a record that the archive's database gave.
// Checking it is left to the other side, which can show what is wrong. It fails if the session cannot be read, and with [ErrRenamed].
func OfRecord(ctx context.Context, a *archive.Archive, record exam.Record, with Extras) ([]byte, error) {
	db, id := a.DB, record.Session.ID
	if seal.IsAwaited(record) {
		return nil, errors.New("it is not yet sealed")
	}
	record.Events = foldDamage(record.Events)
	h := head{Record: &record, HasTrack: with.Track}
	if with.Drawings {
		files, _ := a.DrawingFiles(ctx, record.Summary.Drawings)
		h.Drawings = []string{}
		for _, file := range files {
			h.Drawings = append(h.Drawings, string(file))
		}
	}
	packed, err := pack(h, func(w io.Writer, lines *json.Encoder) error {
		if !with.Track {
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
	if with.Track && isRenamed(ctx, db, record) {
		return nil, ErrRenamed
	}
	return packed, err
}

// isRenamed is asked after the track has been read by its ID, which twins may have traded meanwhile.
func isRenamed(ctx context.Context, db *storage.DB, record exam.Record) bool {
	now, err := db.Record(ctx, record.Session.ID)
	return exam.CodeOf(err) == exam.NotFound || err == nil && now.Ending() != record.Ending()
}

// OfRemoval packs the seal of a removal, without which the car's chain would lack a link.
func OfRemoval(seal exam.Seal) ([]byte, error) {
	return pack(head{Removal: seal.File}, func(io.Writer, *json.Encoder) error { return nil })
}

// UpTo returns the record without the seals that come after one of its own, where signers orders the chains.
// Seals are sent in that order, so that each side always holds the start of each chain, whenever the other is lost.
func UpTo(record exam.Record, signers []string, signer string, sequence int64) exam.Record {
	later := func(r exam.Revision) bool {
		st, err := seal.Open(r.Seal)
		if err != nil {
			return r.Seal == nil // a damaged one goes, to be refused
		}
		return cmp.Or(cmp.Compare(slices.Index(signers, st.Signer), slices.Index(signers, signer)), cmp.Compare(st.Sequence, sequence)) > 0
	}
	for len(record.Revisions) > 0 && later(record.Revisions[len(record.Revisions)-1]) {
		record.Revisions = record.Revisions[:len(record.Revisions)-1]
	}
	record.Rivals = slices.DeleteFunc(slices.Clone(record.Rivals), later)
	return record
}

// maxDamage events about damaged lines go as they are. The first release stored one for each epoch.
const maxDamage = 2000

// foldDamage adds the counts of any more to the last one that goes.
func foldDamage(events []exam.Event) []exam.Event {
	folded := make([]exam.Event, 0, min(len(events), 2*maxDamage))
	count, last := 0, 0
	for _, e := range events {
		if e.Kind == exam.EventDamage {
			count++
			if count > maxDamage {
				folded[last].Count += e.Count
				folded[last].At = e.At
				continue
			}
			last = len(folded)
		}
		folded = append(folded, e)
	}
	return folded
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
