package uplink_test

import (
	"fmt"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/google/uuid"

	"examtrack/exam"
	"examtrack/internal/fleet"
	"examtrack/internal/fleet/fleettest"
	"examtrack/internal/fleet/uplink"
	. "examtrack/internal/testkit"
	"examtrack/internal/testkit/rig"
)

func TestACentreRunsAWholeExamInACar(t *testing.T) {
	t.Parallel()
	centre, c, ctx := runCentre(t, ""), newCar(t), t.Context()
	c.link(centre.join)
	Eventually(t, "the two have heard each other", func() bool { return c.Status().Centre.Connected && !centre.Status().Cars[0].Stale })

	s, created, err := centre.Start(ctx, First, "01", "starter")
	OK(t, err)
	Equal(t, "created", created, true)
	Equal(t, "the car's session", c.Status().Session.ID, s.ID)
	_, _, err = centre.Start(ctx, Second, "01", "starter")
	Contains(t, fmt.Sprint(err), "another candidate's session is running")

	c.Send(rig.Exam{}.Stream())
	mark := Must(centre.Mark(ctx, s.ID, exam.Mark{Kind: exam.Deduction, Code: "20101", Deduction: 10}))
	scored := Must(centre.Stop(ctx, s.ID, new(90), "stopper"))
	Equal(t, "score and points", []int{*scored.Score, scored.Points}, []int{90, 10})
	Equal(t, "the score is at the centre when the stop returns", centre.has(scored), true)
	Equal(t, "marks at the centre", Must(centre.archive.DB.Marks(ctx, s.ID)), []exam.Mark{mark})

	void := Must(centre.Revise(ctx, s.ID, exam.Revision{Reason: "wrong person", Actor: "admin"}))
	Equal(t, "state", void.State, exam.Void)
	Equal(t, "the voiding is at the centre when it returns", centre.has(void), true)
	revisions := Must(c.Archive.DB.Revisions(ctx, s.ID))
	Equal(t, "who started, stopped and voided",
		[]string{Must(c.Archive.DB.Events(ctx, s.ID))[0].Detail, revisions[0].Actor, revisions[1].Actor}, []string{"starter", "stopper", "admin"})
	Equal(t, "the centre's seals are the car's", Must(centre.archive.DB.Revisions(ctx, s.ID)), revisions)
}

func TestACarObeysOnlyATimelyCommandFromItsCentre(t *testing.T) {
	t.Parallel()
	c, join := newCar(t), joinWithNoCentre(t)
	beats, conn := newTap[fleet.Beat](t, join, fleet.Beats), fleettest.Connect(t, join.URL)
	subject := fleet.Down("01", fleet.Commands)
	command := func(t *testing.T, cmd fleet.Command) (outcome fleet.Outcome) {
		OK(t, join.Secret.Request(t.Context(), conn, subject, cmd, &outcome))
		return outcome
	}
	refused := func(t *testing.T, cmd fleet.Command, reason string) string {
		t.Helper()
		outcome := command(t, cmd)
		Equal(t, "the car's session", c.Status().Session, nil)
		Equal(t, "code and reason", []string{string(outcome.Error.Code), outcome.Error.Reason}, []string{string(exam.Unavailable), reason})
		return outcome.Error.Message
	}

	// The other run is on a cluster of its own, where it cannot answer for this one.
	elsewhere := joinWithNoCentre(t)
	otherBeats := newTap[fleet.Beat](t, elsewhere, fleet.Beats)
	newCar(t).link(elsewhere)
	otherRun := otherBeats.next().Uptime.Run

	c.link(join)
	now := beats.next().Uptime
	c.time.Pass(time.Minute)
	now.Elapsed += time.Minute

	t.Run("not a late one", func(t *testing.T) {
		refused(t, fleet.Command{Deadline: fleet.Uptime{Run: now.Run, Elapsed: now.Elapsed - 1}, Start: &First}, "late")
	})
	t.Run("not one for another run", func(t *testing.T) {
		refused(t, fleet.Command{Deadline: fleet.Uptime{Run: otherRun, Elapsed: time.Hour}, Start: &First}, "late")
	})
	t.Run("not one of a later release", func(t *testing.T) {
		Contains(t, refused(t, fleet.Command{Deadline: now}, "car_failed"), "upgrade it")
	})
	t.Run("not one under another secret", func(t *testing.T) {
		OK(t, conn.Publish(subject, Must(fleet.NewSecret().Wrap(subject, fleet.Command{Deadline: now, Start: &First}))))
		c.awaitLog("not from the centre")
		Equal(t, "the car's session", c.Status().Session, nil)
	})
	t.Run("one at its deadline, whatever the date", func(t *testing.T) {
		c.time.Set(Start.AddDate(10, 0, 0))
		started := command(t, fleet.Command{Deadline: now, Start: &First})
		Equal(t, "error", started.Error, nil)
		Equal(t, "state", command(t, fleet.Command{Deadline: now, Session: started.Session.ID, Stop: true}).Session.State, exam.Stopped)
	})
	t.Run("a captured one only once", func(t *testing.T) {
		s := rig.Settled(t, c.Archive, rig.Exam{})
		captured := Must(join.Secret.Wrap(subject, fleet.Command{Deadline: now, Session: s.ID, Mark: &exam.Mark{Kind: exam.Deduction}}))
		Must(conn.RequestWithContext(t.Context(), subject, captured))
		OK(t, conn.Publish(subject, captured))
		c.awaitLog("has come before")
		Equal(t, "marks", len(Must(c.Archive.DB.Marks(t.Context(), s.ID))), 1)
	})
	t.Run("no decision on an exam of which the centre knows more", func(t *testing.T) {
		refused(t, fleet.Command{Deadline: now, Session: rig.Settled(t, c.Archive, rig.Exam{}).ID, Revise: &appeal, Decisions: 1}, "car_behind")
	})
	t.Run("an unforeseen error stays in the car's log", func(t *testing.T) {
		OK(t, c.Archive.DB.Close())
		message := refused(t, fleet.Command{Deadline: now, Session: uuid.New(), Revise: &exam.Revision{Score: new(90)}}, "car_failed")
		Equal(t, "the centre is told the cause", strings.Contains(message, "closed"), false)
		Contains(t, c.log.String(), `"a command from the centre failed" error="sql: database is closed"`)
	})
}

// slippingClock moves on by a nanosecond at each reading, once it is told to.
type slippingClock struct {
	*Clock
	slips atomic.Bool
}

func (c *slippingClock) Uptime() time.Duration {
	now := c.Clock.Uptime()
	if c.slips.Load() {
		c.Pass(1)
	}
	return now
}

func TestACommandThatBecomesLateInTheCarStartsNothing(t *testing.T) {
	t.Parallel()
	c, join := newCar(t), joinWithNoCentre(t)
	polls, conn, slipping := newTap[fleet.Poll](t, join, fleet.Polls), fleettest.Connect(t, join.URL), &slippingClock{Clock: c.time}
	c.intervals.Beat = time.Hour // so that only the command reads the clock
	rig.Run(t, uplink.New(c.Car.Car, uplink.Config{Join: join, Clock: slipping, Intervals: c.intervals}).Run)
	start := fleet.Command{Deadline: fleet.Uptime{Run: polls.next().Stamp.Run}, Start: &First}

	slipping.slips.Store(true)
	var outcome fleet.Outcome
	OK(t, join.Secret.Request(t.Context(), conn, fleet.Down("01", fleet.Commands), start, &outcome))
	Contains(t, fmt.Sprint(outcome.Error), "too late")
	Equal(t, "readings of the clock", c.time.Uptime(), 2)
	Equal(t, "the car's session", c.Status().Session, nil)
}
