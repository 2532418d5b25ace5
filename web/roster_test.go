package web

import (
	"testing"
	"time"

	"examtrack/exam"
	"examtrack/internal/format/roster"
	. "examtrack/internal/testkit"
)

func TestARosterKeepsItsGoodRowsUntilItIsCleared(t *testing.T) {
	t.Parallel()
	f := inCar(t)
	f.clock.Set(time.Date(2026, time.January, 5, 23, 0, 0, 0, time.UTC)) // the next morning in China
	listed := func() []exam.RosterEntry {
		return decode[struct{ Candidates []exam.RosterEntry }](t, f.get(t, api+"/roster", asKiosk).is(t, "200")).Candidates
	}

	loaded := decode[roster.Roster](t, f.send(t, "POST "+api+"/roster", rosterFile+"123,4\n", asOperator).is(t, "200"))
	Equal(t, "the rejected row", loaded.Rejected[0].Row, 3)
	Equal(t, "audit", f.lastAudit(t), "operator roster 1")
	f.send(t, "POST "+api+"/roster", "a,b\n1,2\n", asOperator).is(t, "400 roster_header")
	Equal(t, "roster", listed(), []exam.RosterEntry{{Candidate: Second, Day: "2026-01-06"}})

	f.send(t, "DELETE "+api+"/roster", "", asOperator).is(t, "200")
	Equal(t, "cleared", listed(), []exam.RosterEntry{})
}
