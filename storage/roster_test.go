package storage_test

import (
	"testing"
	"time"

	"examtrack/exam"
	. "examtrack/internal/testkit"
	"examtrack/storage"
)

const today, tomorrow = "2026-01-05", "2026-01-06"

func rosterOf(t testing.TB, db *storage.DB) []exam.RosterEntry {
	return Must(db.Roster(t.Context(), time.FixedZone("CST", 8*3600)))
}

func TestTheRosterShowsTheLastAttemptOfItsOwnDay(t *testing.T) {
	t.Parallel()
	db := newDB(t)
	midnight := Start.Add(-9*time.Hour - 30*time.Minute)
	otherSerial := First
	otherSerial.Serial = "0260105000009"
	stopped(t, db, First, midnight.Add(-time.Millisecond))
	stopped(t, db, otherSerial, Start)
	first := stopped(t, db, Second, midnight)
	OK(t, db.Revise(t.Context(), first.ID, exam.Revision{Score: new(70), At: Start}))
	OK(t, db.AddToRoster(t.Context(), today, []exam.Candidate{Second, First}))
	Equal(t, "roster", rosterOf(t, db), []exam.RosterEntry{
		{Candidate: Second, Day: today, State: exam.Scored, Score: new(70), Attempt: 1, Vehicle: "01"}, {Candidate: First, Day: today},
	})

	create(t, db, Second, Start)
	Equal(t, "during the retake", rosterOf(t, db)[0], exam.RosterEntry{Candidate: Second, Day: today, State: exam.Recording, Attempt: 2, Vehicle: "01"})
}

func TestAnUploadAddsToItsDaysRoster(t *testing.T) {
	t.Parallel()
	db := newDB(t)
	rebooked := First
	rebooked.Serial = "0260105000009"
	for _, c := range []struct {
		name, day    string
		upload, want []exam.Candidate
	}{
		{"another person is added once", today, []exam.Candidate{Second, Second}, []exam.Candidate{First, Second}},
		{"the same ID is replaced", today, []exam.Candidate{rebooked}, []exam.Candidate{rebooked}},
		{"one upload may book an ID twice", today, []exam.Candidate{First, rebooked}, []exam.Candidate{First, rebooked}},
		{"another day starts afresh", tomorrow, []exam.Candidate{Second}, []exam.Candidate{Second}},
	} {
		t.Run(c.name, func(t *testing.T) {
			OK(t, db.SetRoster(t.Context(), []exam.RosterEntry{{Candidate: First, Day: today}}))
			OK(t, db.AddToRoster(t.Context(), c.day, c.upload))
			var got []exam.Candidate
			for _, e := range rosterOf(t, db) {
				got = append(got, e.Candidate)
			}
			Equal(t, "roster", got, c.want)
		})
	}
}

func TestAFullRosterRefusesMoreAndStaysAsItIs(t *testing.T) {
	t.Parallel()
	path := newPath(t)
	execute(t, path, `WITH RECURSIVE counter(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM counter WHERE n < 4999)
		INSERT INTO roster SELECT n, 'other', n, '', '`+today+`' FROM counter`)
	db := open(t, path)
	Equal(t, "5,001", cause(db.AddToRoster(t.Context(), today, []exam.Candidate{First, Second})), "too_large roster_rows")
	Equal(t, "5,000", cause(db.AddToRoster(t.Context(), today, []exam.Candidate{Second})), "")
}
