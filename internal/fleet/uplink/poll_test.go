package uplink_test

import (
	"slices"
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
