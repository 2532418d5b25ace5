package centre

import (
	"testing"
	"time"

	"github.com/nats-io/nats.go"

	"examtrack/exam"
	"examtrack/internal/archive/seal"
	"examtrack/internal/fleet"
	. "examtrack/internal/testkit"
	"examtrack/internal/testkit/rig"
)

func TestPolls(t *testing.T) {
	t.Parallel()
	c := runCentre(t, func(i *Intervals) { i.LongestPoll = time.Millisecond })
	car := c.join("01", newSigner(t))

	t.Run("one for a parcel that has not come ends without a receipt", func(t *testing.T) {
		Equal(t, "news", car.poll(fleet.Poll{Signer: car.signer, Parcel: seal.Hash(nil)}), fleet.News{Run: c.run, Protocol: fleet.Protocol, KeyAccepted: true})
	})
	t.Run("the roster goes only to a car that lacks it, and without results", func(t *testing.T) {
		rig.Stored(t, c.archive, rig.Exam{Score: new(90)})
		OK(t, c.archive.DB.AddToRoster(t.Context(), "2026-01-05", []exam.Candidate{First}))
		Equal(t, "the score that the centre sees", Must(c.archive.DB.Roster(t.Context(), rig.China))[0].Score, new(90))
		var news fleet.News
		Eventually(t, "there is a roster", func() bool {
			news = car.poll(fleet.Poll{Signer: car.signer})
			return news.RosterVersion != ""
		})
		Equal(t, "roster", news.Roster, []exam.RosterEntry{{Candidate: First, Day: "2026-01-05"}})

		again := car.poll(fleet.Poll{Signer: car.signer, Roster: news.RosterVersion})
		Equal(t, "news for a car that has it", again, fleet.News{Run: c.run, Protocol: fleet.Protocol, KeyAccepted: true, RosterVersion: news.RosterVersion})
	})
	t.Run("one that wants its answer on another subject is ignored", func(t *testing.T) {
		subject, offered := fleet.Up("01", fleet.Polls), newSigner(t)
		heeded := func(reply string) bool {
			c.answerPoll(t.Context(), &nats.Msg{Subject: subject, Reply: reply, Data: Must(car.Secret.Wrap(subject, fleet.Poll{Signer: offered}))})
			return c.statusOf("01").OfferedKey == offered
		}
		Equal(t, "another car's replies", heeded(fleet.Down("02", fleet.Replies)+".x"), false)
		Equal(t, "its own commands", heeded(fleet.Down("01", fleet.Commands)), false)
		Equal(t, "its own replies", heeded(fleet.Down("01", fleet.Replies)+".x"), true)
	})
}

func TestACentreThatHasLostItsRosterLeavesTheCarsTheirsUntilAnAdminKnows(t *testing.T) {
	t.Parallel()
	c := runCentre(t)
	car := c.join("01", newSigner(t))
	told := func() string { return car.poll(fleet.Poll{Signer: car.signer, Roster: "today's"}).RosterVersion }
	c.archive.Raise(t.Context(), "database_lost", "the database was missing")
	Equal(t, "the version after the loss", told(), "today's")
	OK(t, c.archive.SeeAlarms(t.Context(), 1, exam.AuditEntry{}))
	Equal(t, "the version once that is seen", told(), "")
}
