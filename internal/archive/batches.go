package archive

import (
	"io"
	"slices"

	"examtrack/exam"
)

// The size of each piece in which a long track is stored.
const (
	batchPoints = 1000
	batchRaw    = 128 << 10
)

// inBatches hands a track's points to store, a few at a time.
func inBatches(track exam.Track, store func(*exam.Batch) error) error {
	points := make([]exam.Point, 0, batchPoints)
	err := track(func(p *exam.Point) error {
		if len(points) == batchPoints {
			if err := store(&exam.Batch{Points: points}); err != nil {
				return err
			}
			points = points[:0]
		}
		points = append(points, *p)
		return nil
	})
	if err != nil {
		return err
	}
	return store(&exam.Batch{Points: points})
}

// rawInBatches hands what write writes to store as a session's raw bytes, but for the first so many, which are stored already.
func rawInBatches(write func(io.Writer) error, stored int64, store func(*exam.Batch) error) error {
	return write(&rawBatcher{store: store, stored: stored})
}

type rawBatcher struct {
	store           func(*exam.Batch) error
	stored, written int64
}

func (b *rawBatcher) Write(raw []byte) (int, error) {
	skipped := min(max(b.stored-b.written, 0), int64(len(raw)))
	b.written += skipped
	for piece := range slices.Chunk(raw[skipped:], batchRaw) {
		if err := b.store(&exam.Batch{Raw: piece, RawStart: b.written}); err != nil {
			return 0, err
		}
		b.written += int64(len(piece))
	}
	return len(raw), nil
}
