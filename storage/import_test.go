package storage_test

import (
	"testing"
	"time"

	"github.com/google/uuid"

	"examtrack/exam"
	"examtrack/internal/receiver/sim"
	. "examtrack/internal/testkit"
)

func TestAnImportIsStoredFinishedAndOnlyOnce(t *testing.T) {
	t.Parallel()
	db := newDB(t)
	raw := Epochs(Receiver(sim.Config{}), 0, 3)
	importAs := func(change func(*exam.Session, *exam.Batch)) (exam.Session, bool, error) {
		s := exam.Session{ID: uuid.New(), Candidate: First, Vehicle: "01", Origin: exam.FromImport, StartedAt: Start}
		whole := exam.Batch{Session: s.ID, Points: Assemble(raw), Raw: raw, StoppedAt: Start.Add(time.Minute), Score: new(90), ScoredBy: "ann"}
		change(&s, &whole)
		return db.Import(t.Context(), s, &whole, exam.AuditEntry{At: Start, Actor: "ann", Action: "import"})
	}
	unchanged := func(*exam.Session, *exam.Batch) {}

	_, _, err := importAs(func(_ *exam.Session, b *exam.Batch) { b.Score = new(101) })
	Equal(t, "a failed import", cause(err), "invalid score_range")
	first, _, err := importAs(unchanged)
	OK(t, err)
	Equal(t, "attempt", first.Attempt, 1)
	Equal(t, "state", Must(db.Session(t.Context(), first.ID)).State, exam.Scored)
	Equal(t, "raw", rawOf(t, db, first.ID), raw)
	Equal(t, "audit", audited(t, db), []string{"ann import", "ann score 90"})

	for _, c := range []struct {
		name   string
		change func(*exam.Session, *exam.Batch)
		added  bool
	}{
		{"another candidate", func(s *exam.Session, _ *exam.Batch) { s.CandidateID = Second.CandidateID }, true},
		{"another vehicle", func(s *exam.Session, _ *exam.Batch) { s.Vehicle = "02" }, true},
		{"another stop", func(_ *exam.Session, b *exam.Batch) { b.StoppedAt = Start.Add(time.Hour) }, true},
		{"fewer points", func(_ *exam.Session, b *exam.Batch) { b.Points = b.Points[:2] }, true},
		{"the same again", unchanged, false},
	} {
		t.Run(c.name, func(t *testing.T) {
			s, added, err := importAs(c.change)
			OK(t, err)
			Equal(t, "added", added, c.added)
			Equal(t, "it is the first", s.ID == first.ID, !c.added)
		})
	}
}
