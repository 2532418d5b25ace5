package storage_test

import (
	"bytes"
	"database/sql"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/google/uuid"

	"examtrack/exam"
	"examtrack/internal/receiver/sim"
	. "examtrack/internal/testkit"
	"examtrack/storage"
)

func open(t testing.TB, path string) *storage.DB {
	t.Helper()
	db := Must(storage.Open(t.Context(), path))
	t.Cleanup(func() { db.Close() })
	return db
}

func create(t testing.TB, db *storage.DB, c exam.Candidate, start time.Time) exam.Session {
	t.Helper()
	return Must(db.Create(t.Context(), exam.Session{ID: uuid.New(), Candidate: c, Vehicle: "01", Origin: exam.FromReceiver, StartedAt: start}))
}

func execute(t testing.TB, path, script string) {
	t.Helper()
	raw := Must(sql.Open("sqlite", path))
	Must(raw.ExecContext(t.Context(), script))
	OK(t, raw.Close())
}

func TestABatchStoredTwiceIsThereOnce(t *testing.T) {
	db := open(t, filepath.Join(t.TempDir(), "odd #1 ?%20名.db"))
	s := create(t, db, First, Start)
	raw := Receiver(sim.Config{Dialect: "logs"}, "no-fix@1s+1s").Bytes(4 * time.Minute)
	points := Assemble(raw)
	half := len(raw) / 2
	for _, b := range []exam.Batch{
		{Session: s.ID, Points: points[:700], Raw: raw[:half], Events: []exam.Event{{Kind: exam.EventStart}}},
		{Session: s.ID, Points: points[699:], Raw: raw[half:], RawStart: int64(half), StoppedAt: Start.Add(time.Minute), Score: new(0)},
	} {
		Must(db.Append(t.Context(), &b))
		Must(db.Append(t.Context(), &b))
	}

	var stored bytes.Buffer
	OK(t, db.WriteRaw(t.Context(), &stored, s.ID))
	Equal(t, "raw", stored.Bytes(), raw)
	Equal(t, "events", len(Must(db.Events(t.Context(), s.ID))), 1)
	Equal(t, "revisions", len(Must(db.Revisions(t.Context(), s.ID))), 1)
	Equal(t, "points", Must(db.Session(t.Context(), s.ID)).Points, len(points))
	OK(t, db.Track(t.Context(), s.ID)(func(p *exam.Point) error {
		want := points[p.Index]
		Equal(t, "position", p.Position, want.Position)
		Equal(t, "attitude", p.Attitude, want.Attitude)
		Equal(t, "line", p.Line, string(want.AppendLine(nil)))
		return nil
	}))
}

func TestTheAuditLogIsAppendOnly(t *testing.T) {
	path := filepath.Join(t.TempDir(), "test.db")
	OK(t, open(t, path).Audit(t.Context(), exam.AuditEntry{At: Start, Action: "login"}))
	raw := Must(sql.Open("sqlite", path))
	defer raw.Close()
	for _, change := range []string{"DELETE FROM audit", "UPDATE audit SET actor = 'another'"} {
		_, err := raw.ExecContext(t.Context(), change)
		Contains(t, fmt.Sprint(err), "append-only")
	}
}

func TestTheRosterShowsOnlyItsOwnDaysResults(t *testing.T) {
	db := open(t, filepath.Join(t.TempDir(), "test.db"))
	china := time.FixedZone("", 8*3600)
	create(t, db, First, Start.Add(-10*time.Hour))
	create(t, db, Second, Start.Add(-9*time.Hour))
	OK(t, db.AddToRoster(t.Context(), "2026-01-05", []exam.Candidate{First, Second}))
	entries := Must(db.Roster(t.Context(), china))
	Equal(t, "states", []exam.State{entries[0].State, entries[1].State}, []exam.State{"", exam.Recording})
}

func TestAFileThatIsNotOursToOpenIsRefusedUntouched(t *testing.T) {
	for want, script := range map[string]string{
		"newer release":   "PRAGMA user_version = 999; CREATE TABLE future (x)",
		"another program": "CREATE TABLE recipes (x)",
	} {
		path := filepath.Join(t.TempDir(), "test.db")
		execute(t, path, script)
		before := Must(os.ReadFile(path))
		_, err := storage.Open(t.Context(), path)
		Contains(t, fmt.Sprint(err), want)
		Equal(t, "bytes", Must(os.ReadFile(path)), before)
	}
}

func TestDamageIsFoundAtOpen(t *testing.T) {
	for name, damage := range map[string]func([]byte) []byte{
		"header": func(b []byte) []byte { return append([]byte("not a database at all"), b[21:]...) },
		"empty":  func([]byte) []byte { return nil },
		"cut":    func(b []byte) []byte { return b[:len(b)/2] },
		"pages":  func(b []byte) []byte { return append(b[:4096], bytes.Repeat([]byte{0xAB}, len(b)-4096)...) },
	} {
		path := filepath.Join(t.TempDir(), "test.db")
		db := open(t, path)
		create(t, db, First, Start)
		OK(t, db.Close())
		OK(t, os.WriteFile(path, damage(Must(os.ReadFile(path))), 0o600))
		_, err := storage.Open(t.Context(), path)
		Equal(t, name, errors.Is(err, storage.ErrDamaged), true)
	}
}

func TestSearchGoesInOrderOfStartingWhateverTheClockSaid(t *testing.T) {
	db := open(t, filepath.Join(t.TempDir(), "test.db"))
	var ids []uuid.UUID
	for i, start := range []time.Time{Start, time.Unix(0, 0), Start.Add(48 * time.Hour), Start.Add(time.Hour), time.Unix(60, 0)} {
		s := create(t, db, []exam.Candidate{First, Second}[i%2], start)
		Equal(t, "attempt", s.Attempt, i/2+1)
		ids = append(ids, s.ID)
	}
	Must(db.Append(t.Context(), &exam.Batch{Session: ids[1], StartedAt: Start, StoppedAt: Start, Score: new(0)}))

	search := func(query map[string]string) (found []int) {
		query["limit"] = "2"
		f := Must(exam.ParseFilter(func(name string) string { return query[name] }, time.UTC))
		for {
			page := Must(db.Sessions(t.Context(), f))
			for _, s := range page.Sessions {
				found = append(found, slices.Index(ids, s.ID))
			}
			if f.Cursor = page.Next; f.Cursor == "" {
				return found
			}
		}
	}
	Equal(t, "all", search(map[string]string{}), []int{4, 3, 2, 1, 0})
	Equal(t, "candidate", search(map[string]string{"candidate_id": Second.CandidateID}), []int{3, 1})
	Equal(t, "one day", search(map[string]string{"from": "2026-01-05", "to": "2026-01-05"}), []int{3, 1, 0})
	Equal(t, "score 0", search(map[string]string{"score": "0", "state": "scored", "vehicle": "01"}), []int{1})
	Equal(t, "text stays text", search(map[string]string{"serial": "' OR 1=1 --"}), nil)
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
