package storage_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/google/uuid"

	"examtrack/exam"
	. "examtrack/internal/testkit"
)

func TestRevisionsAreKeptAndAuditedInOrder(t *testing.T) {
	t.Parallel()
	db := newDB(t)
	s := stopped(t, db, First, Start)
	revisions := []exam.Revision{
		{Number: 1, Score: new(9), Actor: "ann", At: Start.Add(time.Minute)},
		{Number: 2, Score: new(90), Reason: "mistyped", Actor: "bob", At: Start.Add(time.Hour)},
		{Number: 3, Reason: "wrong person", Actor: "cat", At: Start.Add(2 * time.Hour)},
	}
	var states []string
	for _, r := range revisions {
		OK(t, db.Revise(t.Context(), s.ID, r))
		OK(t, db.Revise(t.Context(), s.ID, r)) // a repeat changes nothing
		now := Must(db.Session(t.Context(), s.ID))
		states = append(states, fmt.Sprint(now.State, " ", *now.Score))
		Equal(t, "file name", now.FileName, s.NameFor(*now.Score))
	}
	Equal(t, "states", states, []string{"scored 9", "scored 90", "void 90"})
	Equal(t, "revisions", Must(db.Revisions(t.Context(), s.ID)), revisions)
	Equal(t, "audit", audited(t, db), []string{"ann score 9", "bob rescore 9 → 90: mistyped", "cat void wrong person"})
}

func TestARefusedRevisionChangesNothing(t *testing.T) {
	t.Parallel()
	db := newDB(t)
	waiting, scored, void := stopped(t, db, First, Start).ID, stopped(t, db, First, Start).ID, stopped(t, db, First, Start).ID
	running := create(t, db, Second, Start).ID
	OK(t, db.Revise(t.Context(), scored, exam.Revision{Score: new(70), At: Start}))
	OK(t, db.Revise(t.Context(), void, exam.Revision{Reason: "wrong person", At: Start}))
	before, log := Must(db.Sessions(t.Context(), exam.Filter{})), audited(t, db)
	for _, c := range []struct {
		name   string
		id     uuid.UUID
		score  *int
		reason string
		want   string
	}{
		{"a rescore needs a reason", scored, new(90), "", "invalid required"},
		{"a void needs a reason", waiting, nil, "", "invalid required"},
		{"a score is at most 100", waiting, new(101), "", "invalid score_range"},
		{"a running session has no score", running, new(90), "", "conflict still_recording"},
		{"a void is final", void, new(90), "sorry", "conflict void"},
		{"an unknown session", uuid.New(), new(90), "", "not_found no_session"},
	} {
		t.Run(c.name, func(t *testing.T) {
			Equal(t, "failure", cause(db.Revise(t.Context(), c.id, exam.Revision{Score: c.score, Reason: c.reason, At: Start})), c.want)
			Equal(t, "sessions", Must(db.Sessions(t.Context(), exam.Filter{})), before)
			Equal(t, "audit", audited(t, db), log)
		})
	}
}

func TestAPathBelongsToOneRevision(t *testing.T) {
	t.Parallel()
	db := newDB(t)
	var claimed []string
	for range 2 {
		id := stopped(t, db, First, Start).ID
		OK(t, db.Revise(t.Context(), id, exam.Revision{Score: new(90), At: Start}))
		got := Must(db.ClaimPath(t.Context(), id, 1, "day/name"))
		claimed = append(claimed, fmt.Sprint(got, ":", Must(db.Revisions(t.Context(), id))[0].Path))
	}
	Equal(t, "claims", claimed, []string{"true:day/name", "false:"})
}

func TestASessionIsUnsettledUntilItsLastRevisionIsWritten(t *testing.T) {
	t.Parallel()
	db := newDB(t)
	older, newer := stopped(t, db, First, Start).ID, stopped(t, db, Second, Start).ID
	create(t, db, First, Start)
	Equal(t, "after their stops", Must(db.Unsettled(t.Context())), []uuid.UUID{older, newer})
	OK(t, db.MarkSettled(t.Context(), older, 0))
	Equal(t, "once one is settled", Must(db.Unsettled(t.Context())), []uuid.UUID{newer})

	OK(t, db.Revise(t.Context(), older, exam.Revision{Score: new(90), At: Start}))
	OK(t, db.MarkSettled(t.Context(), older, 0))
	Equal(t, "a score came meanwhile", Must(db.Unsettled(t.Context())), []uuid.UUID{older, newer})
	OK(t, db.MarkSettled(t.Context(), older, 1))
	Equal(t, "once that is written", Must(db.Unsettled(t.Context())), []uuid.UUID{newer})
}
