package storage_test

import (
	"io"
	"math/rand/v2"
	"testing"

	"examtrack/exam"
	. "examtrack/internal/testkit"
)

func TestRawBytesComeBackFromBlocksAndTailAlike(t *testing.T) {
	t.Parallel()
	path := newPath(t)
	db := open(t, path)
	s := create(t, db, First, Start)
	random := rand.New(rand.NewPCG(1, 1))
	raw := make([]byte, 300<<10) // two blocks and a tail
	for i := range raw {
		raw[i] = byte(random.Uint32())
	}
	sent := 0
	for _, piece := range Cut(random, raw, 60<<10) {
		Must(db.Append(t.Context(), &exam.Batch{Session: s.ID, Raw: piece, RawStart: int64(sent)}))
		sent += len(piece)
		Equal(t, "while recording", rawOf(t, db, s.ID), raw[:sent])
	}
	Must(db.Append(t.Context(), &exam.Batch{Session: s.ID, StoppedAt: Start}))
	Equal(t, "after the stop", rawOf(t, db, s.ID), raw)

	execute(t, path, "DELETE FROM raw_blocks WHERE start > 0")
	Contains(t, cause(db.WriteRaw(t.Context(), io.Discard, s.ID)), "of the session's 307200 raw bytes")
}
