package uplink_test

import (
	"database/sql"
	"fmt"
	"slices"
	"strings"
	"testing"

	"examtrack/exam"
	"examtrack/internal/car"
	"examtrack/internal/fleet"
	"examtrack/internal/fleet/fleettest"
	. "examtrack/internal/testkit"
	"examtrack/internal/testkit/rig"
)

func TestACarKeepsItsOwnRosterUntilTheCentreHasOne(t *testing.T) {
	t.Parallel()
	centre, c := runCentre(t, fleettest.Cluster(t)), newCar(t)
	rosterIs := func(want ...exam.Candidate) bool {
		return slices.EqualFunc(Must(c.Archive.DB.Roster(t.Context(), rig.China)), want, func(e exam.RosterEntry, c exam.Candidate) bool { return e.Candidate == c })
	}
	OK(t, c.Archive.DB.AddToRoster(t.Context(), "2026-01-05", []exam.Candidate{First}))
	polls := newTap[fleet.Poll](t, centre.join, fleet.Polls)
	c.link(centre.join)
	// An exam is sent only after a poll's answer has been dealt with.
	centre.await(rig.Settled(t, c.Archive, rig.Exam{}))
	Equal(t, "the car has its own roster", rosterIs(First), true)

	OK(t, centre.archive.DB.AddToRoster(t.Context(), "2026-01-05", []exam.Candidate{Second}))
	Eventually(t, "the car has the centre's roster", func() bool { return rosterIs(Second) })
	Eventually(t, "the car says which version it has", func() bool { return polls.next().Roster != "" })
	OK(t, centre.archive.DB.SetRoster(t.Context(), nil))
	Eventually(t, "the car's roster is cleared too", func() bool { return rosterIs() })
}

func TestExamsUnderAChangedKeyWaitUntilItIsAccepted(t *testing.T) {
	t.Parallel()
	centre, old, replaced := runCentre(t, fleettest.Cluster(t)), newCar(t), newCar(t)
	stop := old.link(centre.join)
	old.awaitStatus(car.CentreStatus{Connected: true})
	stop()

	s := rig.Settled(t, replaced.Archive, rig.Exam{Score: new(90)})
	polls, signer := newTap[fleet.Poll](t, centre.join, fleet.Polls), replaced.Archive.Key.Signer()
	replaced.link(centre.join)
	replaced.awaitStatus(car.CentreStatus{Connected: true, KeyPending: true, Backlog: 1})
	for range 3 {
		polls.next()
	}
	Equal(t, "the centre has it", centre.has(s), false)

	Eventually(t, "the key is accepted", func() bool { return centre.AcceptKey("01", signer) == nil })
	centre.await(s)
	replaced.awaitStatus(car.CentreStatus{Connected: true})
}

func TestWhatTheCarsDatabaseRefusesShowsOnBothSidesAndIsTriedAgain(t *testing.T) {
	t.Parallel()
	for table, want := range map[string]string{"joined": "the join file is not noted", "roster": "the roster is not taken"} {
		t.Run(table, func(t *testing.T) {
			t.Parallel()
			centre, c := runCentre(t, fleettest.Cluster(t)), newCar(t)
			OK(t, centre.archive.DB.AddToRoster(t.Context(), "2026-01-05", []exam.Candidate{Second}))
			outsider := Must(sql.Open("sqlite", c.Archive.Data.Database()+"?_pragma=busy_timeout(5000)"))
			defer outsider.Close()
			Must(outsider.ExecContext(t.Context(), "CREATE TRIGGER refuse BEFORE INSERT ON "+table+" BEGIN SELECT raise(ABORT, 'no room'); END"))
			c.link(centre.join)
			c.awaitLog(want)
			Eventually(t, "the centre shows it", func() bool {
				status := centre.Status().Cars[0].Status
				return status != nil && strings.Contains(fmt.Sprint(status.Warnings), want)
			})
			Must(outsider.ExecContext(t.Context(), "DROP TRIGGER refuse"))
			Eventually(t, "the car has the roster", func() bool { return len(Must(c.Archive.DB.Roster(t.Context(), rig.China))) == 1 })
			c.awaitStatus(car.CentreStatus{Connected: true})
		})
	}
}
