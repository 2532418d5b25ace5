package storage_test

import (
	"database/sql"
	"fmt"
	"math/rand/v2"
	"testing"

	"examtrack/exam"
	"examtrack/internal/receiver/sim"
	. "examtrack/internal/testkit"
)

func TestRawBytesThatAreThePointsLinesAreNotWrittenTwice(t *testing.T) {
	t.Parallel()
	path := newPath(t)
	db := open(t, path)
	s, raw := create(t, db, First, Start), Epochs(Receiver(sim.Config{}), 0, 20)
	batch := exam.Batch{Session: s.ID}
	for _, p := range Assemble(raw) {
		batch.Points, batch.Raw = []exam.Point{p}, []byte(p.Line+"\r\n")
		Must(db.Append(t.Context(), &batch))
		batch.RawStart += int64(len(batch.Raw))
	}
	Equal(t, "raw", rawOf(t, db, s.ID), raw)

	file := Must(sql.Open("sqlite", path))
	defer file.Close()
	var rows, size int
	OK(t, file.QueryRowContext(t.Context(), "SELECT count(*), sum(length(bytes)) FROM raw_tail").Scan(&rows, &size))
	Equal(t, "rows and bytes of the tail", []int{rows, size}, []int{1, 0})
}

func TestRawBytesComeBackWhateverIsMixedWithTheLines(t *testing.T) {
	t.Parallel()
	points := Assemble(Epochs(Receiver(sim.Config{}), 0, 2500)) // their lines fill two blocks and a tail
	for seed := range uint64(4) {
		random, path := rand.New(rand.NewPCG(seed, 1)), newPath(t)
		db := open(t, path)
		s := create(t, db, First, Start)
		var sent []byte
		for next := 0; next < len(points); {
			b := exam.Batch{Session: s.ID, RawStart: int64(len(sent))}
			for ; next < len(points) && random.IntN(20) > 0; next++ {
				b.Points, b.Raw = append(b.Points, points[next]), append(b.Raw, points[next].Line+"\r\n"...)
			}
			switch random.IntN(12) {
			case 0:
				b.Raw = append(b.Raw, "\x00noise"...)
			case 1:
				b.Raw = nil // the points came from the past
			case 2:
				b.Raw = b.Raw[:len(b.Raw)/2]
			case 3: // a later sentence gives an earlier point another line
				again := points[random.IntN(len(points))]
				if again.Index = next - len(b.Points) - 1; again.Index >= 0 {
					b.Points, b.Raw = append([]exam.Point{again}, b.Points...), append([]byte(again.Line+"\r\n"), b.Raw...)
				}
			case 4:
				OK(t, db.Close())
				db = open(t, path)
			case 5: // the commit went through, but its answer was lost
				Must(db.Append(t.Context(), &b))
			}
			Must(db.Append(t.Context(), &b))
			sent = append(sent, b.Raw...)
			Equal(t, fmt.Sprintf("seed %d, up to point %d", seed, next), rawOf(t, db, s.ID), sent)
		}
		Must(db.Append(t.Context(), &exam.Batch{Session: s.ID, StoppedAt: Start}))
		Equal(t, "after the stop", rawOf(t, db, s.ID), sent)
	}
}
