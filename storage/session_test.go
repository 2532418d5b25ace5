package storage_test

import (
	"errors"
	"testing"
	"time"

	"github.com/google/uuid"

	"examtrack/exam"
	"examtrack/internal/clock"
	"examtrack/internal/receiver/sim"
	. "examtrack/internal/testkit"
)

func TestAttemptsCountForEachIDAndSerial(t *testing.T) {
	t.Parallel()
	db := newDB(t)
	otherSerial, otherID := First, First
	otherSerial.Serial, otherID.CandidateID = Second.Serial, Second.CandidateID
	var attempts []int
	for _, c := range []exam.Candidate{First, First, otherSerial, otherID, First} {
		attempts = append(attempts, stopped(t, db, c, Start).Attempt)
	}
	Equal(t, "attempts", attempts, []int{1, 2, 1, 1, 3})

	_, err := db.Session(t.Context(), uuid.New())
	Equal(t, "an unknown ID", cause(err), "not_found no_session")
}

func TestRunningSaysWhereToResume(t *testing.T) {
	t.Parallel()
	db := newDB(t)
	stopped(t, db, Second, Start)
	Equal(t, "with none running", Must(db.Running(t.Context())), nil)

	s := create(t, db, First, Start)
	raw := Epochs(Receiver(sim.Config{}, "no-fix@1s+1s"), 0, 8)
	Must(db.Append(t.Context(), &exam.Batch{Session: s.ID, Points: Assemble(raw), Raw: raw, Events: []exam.Event{{Kind: exam.EventClock, Count: -60}}}))
	s.Points = 8
	Equal(t, "progress", *Must(db.Running(t.Context())), exam.Progress{
		Session: s, NextPoint: 8, RawBytes: int64(len(raw)), Events: 1, LastPoint: Start.Add(800 * time.Millisecond), ComputerAhead: -time.Minute,
	})
}

func TestALateCommandTakesNoEffectWhereItIsWritten(t *testing.T) {
	t.Parallel()
	db := newDB(t)
	s := stopped(t, db, First, Start)
	late := clock.WithDeadline(t.Context(), func() error { return errors.New("late") })
	_, err := db.Create(late, exam.Session{ID: uuid.New(), Candidate: Second, Vehicle: "01", Origin: exam.FromReceiver, StartedAt: Start})
	Equal(t, "a start", cause(err), "late")
	Equal(t, "a score", cause(db.Revise(late, s.ID, exam.Revision{Score: new(90), At: Start})), "late")
	Equal(t, "sessions", Must(db.Sessions(t.Context(), exam.Filter{})).Sessions, []exam.Session{s})
}

func TestASessionWithNoNameGetsTheRosters(t *testing.T) {
	t.Parallel()
	db := newDB(t)
	listed, typed := First, First
	listed.Name, typed.Name = "示例甲", "示例乙"
	OK(t, db.AddToRoster(t.Context(), "2026-01-05", []exam.Candidate{listed}))
	Equal(t, "names", []string{create(t, db, First, Start).Name, create(t, db, typed, Start).Name, create(t, db, Second, Start).Name}, []string{"示例甲", "示例乙", ""})
}
