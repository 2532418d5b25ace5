package storage_test

import (
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/google/uuid"

	"examtrack/exam"
	"examtrack/internal/receiver/sim"
	. "examtrack/internal/testkit"
)

func TestABatchStoredTwiceIsThereOnce(t *testing.T) {
	t.Parallel()
	db := open(t, filepath.Join(t.TempDir(), "odd #1 ?%20名.db"))
	s := create(t, db, First, Start)
	raw := Epochs(Receiver(sim.Config{}, "no-fix@1s+1s"), 0, 1010)
	points := Assemble(raw)
	half := len(raw) / 2
	for _, b := range []exam.Batch{
		{Session: s.ID, Points: points[:700], Raw: raw[:half], Events: []exam.Event{{Kind: exam.EventStart}}},
		{Session: s.ID, Points: points[699:], Raw: raw[half:], RawStart: int64(half), StoppedAt: Start.Add(time.Minute), Score: new(0)},
	} {
		Must(db.Append(t.Context(), &b))
		Must(db.Append(t.Context(), &b))
	}

	Equal(t, "raw", rawOf(t, db, s.ID), raw)
	Equal(t, "events", len(Must(db.Events(t.Context(), s.ID))), 1)
	Equal(t, "revisions", len(Must(db.Revisions(t.Context(), s.ID))), 1)
	Equal(t, "points", Must(db.Session(t.Context(), s.ID)).Points, len(points))
	count := 0 // they fill more than one page
	OK(t, db.Track(t.Context(), s.ID)(func(p *exam.Point) error {
		want := points[count]
		count++
		Equal(t, "position", p.Position, want.Position)
		Equal(t, "attitude", p.Attitude, want.Attitude)
		Equal(t, "line", p.Line, string(want.AppendLine(nil)))
		return nil
	}))
	Equal(t, "points read", count, len(points))
}

func TestABatchIsStoredWholeOrNotAtAll(t *testing.T) {
	t.Parallel()
	db := newDB(t)
	s := create(t, db, First, Start)
	raw := Epochs(Receiver(sim.Config{}), 0, 3)
	_, err := db.Append(t.Context(), &exam.Batch{Session: s.ID, Points: Assemble(raw), Raw: raw, StoppedAt: Start, Score: new(101)})
	Equal(t, "a wrong score", cause(err), "invalid score_range")
	Equal(t, "progress", Must(db.Running(t.Context())), &exam.Progress{Session: s})

	_, err = db.Append(t.Context(), &exam.Batch{Session: uuid.New()})
	Equal(t, "an unknown session", cause(err), "not_found no_session")
}

func TestAStoppedSessionTakesNothingMore(t *testing.T) {
	t.Parallel()
	db := newDB(t)
	s := stopped(t, db, First, Start)
	raw := Epochs(Receiver(sim.Config{}), 0, 3)
	Equal(t, "points", Must(db.Append(t.Context(), &exam.Batch{Session: s.ID, Points: Assemble(raw), Raw: raw, StoppedAt: Start.Add(time.Hour)})), 0)
	Equal(t, "session", Must(db.Session(t.Context(), s.ID)), s)
}

func TestEventsKeepTheirValuesAndAStartOrStopIsAuditedOnce(t *testing.T) {
	t.Parallel()
	db := newDB(t)
	s := create(t, db, First, Start)
	events := []exam.Event{
		{Kind: exam.EventStart, At: Start, Detail: "ann"},
		{Kind: exam.EventOverflow, Duration: 1500 * time.Millisecond, Count: 7}, // at no known time
		{Kind: exam.EventStop, At: Start.Add(time.Minute), Detail: "bob"},
	}
	Must(db.Append(t.Context(), &exam.Batch{Session: s.ID, Events: events[:1]}))
	Must(db.Append(t.Context(), &exam.Batch{Session: s.ID, Events: events[:2]}))
	Must(db.Append(t.Context(), &exam.Batch{Session: s.ID, Events: events[2:], EventStart: 2}))
	Equal(t, "events", Must(db.Events(t.Context(), s.ID)), events)
	Equal(t, "audit", audited(t, db), []string{"ann start", "bob stop"})
}

// The size of a finished ten-minute session at 5 Hz, raw bytes included.
func BenchmarkBytesPerEpoch(b *testing.B) {
	for _, dialect := range []string{"ksxt", "ksxt-bynav", "ksxt-terminal", "gga-hdt"} {
		b.Run(dialect, func(b *testing.B) {
			const sessions, epochs = 5, 3000
			for b.Loop() {
				path := filepath.Join(b.TempDir(), "test.db")
				db := open(b, path)
				for seed := range uint64(sessions) {
					s, receiver := create(b, db, First, Start), Receiver(sim.Config{Dialect: dialect, Seed: seed})
					batch := exam.Batch{Session: s.ID}
					for n, p := range Assemble(Epochs(receiver, 0, epochs)) {
						batch.Points, batch.Raw = []exam.Point{p}, receiver.AppendEpoch(nil, n)
						Must(db.Append(b.Context(), &batch))
						batch.RawStart += int64(len(batch.Raw))
					}
					Must(db.Append(b.Context(), &exam.Batch{Session: s.ID, StoppedAt: Start}))
				}
				OK(b, db.Close())
				b.ReportMetric(float64(Must(os.Stat(path)).Size())/sessions/epochs, "bytes/epoch")
			}
		})
	}
}
