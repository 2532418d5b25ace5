package storage_test

import (
	"bytes"
	"database/sql"
	"os"
	"testing"
	"time"

	"github.com/google/uuid"

	"examtrack/exam"
	. "examtrack/internal/testkit"
	"examtrack/storage"
)

func TestExpiredGivesTheRuleWhatTheDatabaseHolds(t *testing.T) {
	t.Parallel()
	db := newDB(t)
	cutoff, names := Start.Add(time.Hour), map[uuid.UUID]string{}
	add := func(name string, start time.Time, delivered bool) uuid.UUID {
		id := stopped(t, db, First, start).ID
		OK(t, db.MarkSettled(t.Context(), id, 0))
		OK(t, db.MarkSent(t.Context(), storage.Outgoing{ID: id, Version: 1}, delivered))
		names[id] = name
		return id
	}
	add("refused", Start, false)
	add("at the cutoff", cutoff, true)
	add("delivered", cutoff.Add(-time.Millisecond), true)
	add("never saw a right clock", time.Unix(60, 0), true)
	OK(t, db.AddMark(t.Context(), add("marked since", Start, true), deduction))
	OK(t, db.Revise(t.Context(), add("unsettled", Start, true), exam.Revision{Score: new(90), At: Start}))
	create(t, db, Second, Start)

	for _, c := range []struct {
		name          string
		limit         int
		onlyDelivered bool
		want          []string
	}{
		{"with no centre", 9, false, []string{"refused", "delivered", "marked since"}},
		{"with a centre", 9, true, []string{"delivered"}},
		{"up to the limit", 2, false, []string{"refused", "delivered"}},
	} {
		t.Run(c.name, func(t *testing.T) {
			var got []string
			for _, s := range Must(db.Expired(t.Context(), cutoff, c.limit, c.onlyDelivered)) {
				got = append(got, names[s.ID])
			}
			Equal(t, "expired", got, c.want)
		})
	}
}

func TestExpiredLooksPastAPageOfSessionsThatAreKept(t *testing.T) {
	t.Parallel()
	path := newPath(t)
	addMany(t, path, 410, Start)
	execute(t, path, "UPDATE sessions SET delivered = 1 WHERE key IN (200, 201, 410)")
	var serials []string
	for _, s := range Must(open(t, path).Expired(t.Context(), Start.Add(time.Hour), 9, true)) {
		serials = append(serials, s.Serial)
	}
	Equal(t, "expired", serials, []string{"200", "201", "410"})
}

func TestRemoveLeavesOnlyTheChainAndTheAuditLog(t *testing.T) {
	t.Parallel()
	path := newPath(t)
	db := open(t, path)
	gone, rebooked := withScore(delivery("01", Start), 70, 1), stopped(t, db, Second, Start)
	OK(t, db.Receive(t.Context(), gone))
	OK(t, db.SetRoster(t.Context(), []exam.RosterEntry{{Candidate: First, Day: today}, {Candidate: Second, Day: tomorrow}}))
	kept, removal := stopped(t, db, Second, Start), sealOf("01", 2)

	OK(t, db.Remove(t.Context(), []exam.Session{gone.Session, rebooked}, removal, exam.AuditEntry{At: Start, Actor: "cat", Action: "remove"}))
	Equal(t, "sessions", Must(db.Sessions(t.Context(), exam.Filter{})).Sessions, []exam.Session{kept})
	Equal(t, "roster", rosterOf(t, db), []exam.RosterEntry{{Candidate: Second, Day: tomorrow}})
	Equal(t, "chain", Must(db.Links(t.Context(), "01")), append(gone.Links, removal.Link))
	Equal(t, "audit", audited(t, db), []string{"ann start", "bob score 70", "cat remove", "cat remove"})
	OK(t, db.Close())
	for _, trace := range []string{First.CandidateID, "$KSXT", itemStart.Label} {
		Equal(t, trace+" is in the file", bytes.Contains(Must(os.ReadFile(path)), []byte(trace)), false)
	}
}

func TestTheAuditLogSaysRemovedOnlyOnceNoFileHoldsTheID(t *testing.T) {
	t.Parallel()
	path := newPath(t)
	db := open(t, path)
	s := stopped(t, db, First, Start)
	holdsID := func() bool {
		return bytes.Contains(append(Must(os.ReadFile(path)), Must(os.ReadFile(path+"-wal"))...), []byte(First.CandidateID))
	}
	outsider := Must(sql.Open("sqlite", path))
	defer outsider.Close()
	reading := Must(outsider.BeginTx(t.Context(), nil))
	var count int
	OK(t, reading.QueryRowContext(t.Context(), "SELECT count(*) FROM sessions").Scan(&count))

	OK(t, db.Remove(t.Context(), []exam.Session{s}, sealOf("car", 1), exam.AuditEntry{At: Start, Actor: "(retention)", Action: "remove"}))
	Equal(t, "the audit log while a reader holds the old pages", audited(t, db), nil)
	OK(t, reading.Rollback())
	for range 2 {
		OK(t, db.FinishRemovals(t.Context()))
	}
	Equal(t, "the audit log", audited(t, db), []string{"(retention) remove"})
	Equal(t, "a file holds the ID", holdsID(), false)
}
