package storage_test

import (
	"fmt"
	"testing"

	"examtrack/exam"
	. "examtrack/internal/testkit"
	"examtrack/storage"
)

func outbox(t testing.TB, db *storage.DB) []storage.Outgoing { return Must(db.Outbox(t.Context(), 10)) }

func backlog(t testing.TB, db *storage.DB) string {
	waiting, refused, err := db.Backlog(t.Context())
	OK(t, err)
	return fmt.Sprintf("%d waiting, %d refused", waiting, refused)
}

func TestTheOutboxHoldsFinishedSessionsOldestFirst(t *testing.T) {
	t.Parallel()
	db := newDB(t)
	want := []storage.Outgoing{{ID: stopped(t, db, First, Start).ID, Version: 1}, {ID: stopped(t, db, Second, Start).ID, Version: 1}}
	create(t, db, First, Start)
	Equal(t, "outbox", outbox(t, db), want)
	Equal(t, "with a limit", Must(db.Outbox(t.Context(), 1)), want[:1])
	Equal(t, "backlog", backlog(t, db), "2 waiting, 0 refused")
}

func TestEachMarkAndRevisionIsANewVersionToSend(t *testing.T) {
	t.Parallel()
	db := newDB(t)
	id := stopped(t, db, First, Start).ID
	onItsWay := outbox(t, db)[0]
	OK(t, db.AddMark(t.Context(), id, deduction))
	OK(t, db.MarkSent(t.Context(), onItsWay, true))
	Equal(t, "a mark came during the upload", outbox(t, db), []storage.Outgoing{{ID: id, Version: 2, Known: true}})
	OK(t, db.MarkSent(t.Context(), outbox(t, db)[0], true))
	Equal(t, "delivered", backlog(t, db), "0 waiting, 0 refused")
	OK(t, db.Revise(t.Context(), id, exam.Revision{Score: new(90), At: Start}))
	Equal(t, "after the score", outbox(t, db), []storage.Outgoing{{ID: id, Version: 3, Known: true}})
}

func TestARefusedSessionWaitsForARetryOrANewVersion(t *testing.T) {
	t.Parallel()
	db := newDB(t)
	id := stopped(t, db, First, Start).ID
	refuse := func() {
		OK(t, db.MarkSent(t.Context(), outbox(t, db)[0], false))
		Equal(t, "outbox", outbox(t, db), []storage.Outgoing{})
		Equal(t, "backlog", backlog(t, db), "0 waiting, 1 refused")
	}
	refuse()
	OK(t, db.RetryRefused(t.Context()))
	Equal(t, "after a retry", outbox(t, db), []storage.Outgoing{{ID: id, Version: 1}})
	refuse()
	OK(t, db.AddMark(t.Context(), id, deduction))
	Equal(t, "after a mark", outbox(t, db), []storage.Outgoing{{ID: id, Version: 2}})
}

func TestOnlyANewJoinSendsEverythingAgain(t *testing.T) {
	t.Parallel()
	db := newDB(t)
	Equal(t, "the roster's version at first", Must(db.Join(t.Context(), "old")), "")
	roster := []exam.RosterEntry{{Candidate: Second, Day: today}}
	OK(t, db.TakeRoster(t.Context(), "v1", roster))
	Equal(t, "roster", rosterOf(t, db), roster)
	id, removal := stopped(t, db, First, Start).ID, sealOf("car", 1)
	OK(t, db.Remove(t.Context(), nil, removal, exam.AuditEntry{}))
	Equal(t, "removals at first", Must(db.UnsentRemovals(t.Context())), []exam.Seal{removal})
	OK(t, db.MarkSent(t.Context(), outbox(t, db)[0], true))
	OK(t, db.MarkRemovalSent(t.Context(), removal.Link))

	Equal(t, "the roster's version", Must(db.Join(t.Context(), "old")), "v1")
	Equal(t, "outbox after the same join", outbox(t, db), []storage.Outgoing{})
	Equal(t, "removals after the same join", Must(db.UnsentRemovals(t.Context())), []exam.Seal{})

	Must(db.Join(t.Context(), "new"))
	Equal(t, "outbox after a new join", outbox(t, db), []storage.Outgoing{{ID: id, Version: 1}})
	Equal(t, "removals after a new join", Must(db.UnsentRemovals(t.Context())), []exam.Seal{removal})
}
