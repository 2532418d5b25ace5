package storage_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/google/uuid"

	"examtrack/exam"
	. "examtrack/internal/testkit"
)

func elsewhere(number int, state exam.State, score *int, after time.Duration) exam.Attempt {
	return exam.Attempt{
		Session: uuid.New(), CandidateID: First.CandidateID, Serial: First.Serial, Vehicle: "02",
		Number: number, State: state, Score: score, StartedAt: Start.Add(after),
	}
}

func TestAVoidExamUsesNoAttempt(t *testing.T) {
	t.Parallel()
	db := newDB(t)
	OK(t, db.Revise(t.Context(), stopped(t, db, First, Start).ID, exam.Revision{Reason: "the wrong candidate", At: Start}))
	Equal(t, "the first real drive", stopped(t, db, First, Start).Attempt, 1)
	Equal(t, "the retake", stopped(t, db, First, Start).Attempt, 2)
}

func TestAttemptsInOtherCarsCount(t *testing.T) {
	t.Parallel()
	db, first := newDB(t), elsewhere(1, exam.Scored, new(60), 0)
	next := func(noted ...exam.Attempt) int {
		OK(t, db.NoteElsewhere(t.Context(), noted))
		return Must(db.AttemptFor(t.Context(), exam.Session{Candidate: First}))
	}
	Equal(t, "after one", next(first, first, elsewhere(2, exam.Void, nil, 0)), 2)
	Equal(t, "after another that an offline car also called the first", next(elsewhere(1, exam.Stopped, nil, 0)), 3)

	arrived := Must(db.Create(t.Context(), exam.Session{ID: first.Session, Candidate: First, Vehicle: "02", Attempt: 1, Origin: exam.FromReceiver}))
	Equal(t, "once one has arrived, and is told of again", next(arrived.AsAttempt()), 3)
	other := Must(db.Attempts(t.Context(), First, 10))
	for i := range other {
		other[i].State = ""
	}
	Equal(t, "once the others are gone", next(other...), 2)
}

func TestTwoExamsThatWereSwappedKeepTheirNumbers(t *testing.T) {
	t.Parallel()
	db := newDB(t)
	moved := create(t, db, Second, Start)
	moved.Candidate = First
	other := elsewhere(1, exam.Recording, nil, time.Minute)
	for _, c := range []struct {
		name    string
		state   exam.State
		stopped time.Duration
		want    int
	}{
		{"while the other runs", exam.Recording, 0, 1},
		{"once it has stopped", exam.Stopped, 5 * time.Minute, 1},
		{"but one from before counts", exam.Stopped, -time.Minute, 2},
	} {
		other.State, other.StoppedAt = c.state, Start.Add(c.stopped)
		OK(t, db.NoteElsewhere(t.Context(), []exam.Attempt{other}))
		Equal(t, c.name, Must(db.AttemptFor(t.Context(), moved)), c.want)
	}
}

func TestTheRosterShowsTheAttemptThatWasDrivenLast(t *testing.T) {
	t.Parallel()
	db, unbooked := newDB(t), First
	unbooked.Serial = ""
	OK(t, db.AddToRoster(t.Context(), today, []exam.Candidate{First, unbooked}))
	for _, c := range []struct {
		name    string
		arrives exam.Attempt
		want    string
	}{
		{"a cancelled start", elsewhere(1, exam.Void, nil, 0), "void 1"},
		{"the retake", elsewhere(2, exam.Scored, new(90), time.Hour), "scored 2"},
		{"the failed attempt, late", elsewhere(1, exam.Scored, new(60), time.Minute), "scored 2"},
		{"a later slip", elsewhere(3, exam.Void, nil, 2*time.Hour), "scored 2"},
	} {
		OK(t, db.NoteElsewhere(t.Context(), []exam.Attempt{c.arrives}))
		for _, entry := range rosterOf(t, db) {
			Equal(t, "after "+c.name, fmt.Sprint(entry.State, " ", entry.Attempt), c.want)
		}
	}
}
