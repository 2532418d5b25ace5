package uplink_test

import (
	"bytes"
	"io"
	"os"
	"strings"
	"testing"
	"time"

	"examtrack/exam"
	"examtrack/internal/archive/seal"
	"examtrack/internal/car"
	"examtrack/internal/fleet"
	"examtrack/internal/fleet/fleettest"
	"examtrack/internal/fleet/parcel"
	. "examtrack/internal/testkit"
	"examtrack/internal/testkit/rig"
	"examtrack/storage"
)

var (
	appeal    = exam.Revision{Score: new(80), Reason: "appeal", Actor: "tester", At: Start}
	laterExam = rig.Exam{Candidate: Second, Seed: 1, Start: Start.Add(time.Hour), Score: new(100)}
)

func TestExamsTheirLaterVersionsAndTheirRemovalsAreDelivered(t *testing.T) {
	t.Parallel()
	centre, c := runCentre(t, fleettest.Cluster(t)), newCar(t)
	first, second := rig.Stored(t, c.Archive, rig.Exam{Score: new(90)}), rig.Stored(t, c.Archive, laterExam)
	pieces, signer := newTap[fleet.Piece](t, centre.join, fleet.Pieces), c.Archive.Key.Signer()
	var before []byte
	nextParcel := func() *storage.Delivery {
		var whole []byte
		// One whose receipt has come late is sent again.
		for piece := (fleet.Piece{Size: 1}); int64(len(whole)) < piece.Size || bytes.Equal(whole, before); {
			piece = pieces.next()
			whole = append(whole[:min(piece.Offset, int64(len(whole)))], piece.Data...)
		}
		before = whole
		packed := parcel.Parcel{SectionReader: io.NewSectionReader(bytes.NewReader(whole), 0, int64(len(whole)))}
		return Must(packed.Verify(parcel.Sender{Vehicle: "01", Signers: []string{signer}})).Delivery
	}
	c.link(centre.join)

	t.Run("the oldest first", func(t *testing.T) {
		Equal(t, "first", nextParcel().Session.ID, first.ID)
		Equal(t, "second", nextParcel().Session.ID, second.ID)
		c.awaitStatus(car.CentreStatus{Connected: true})
		Equal(t, "the centre has both", centre.has(first) && centre.has(second), true)
	})
	t.Run("a later version goes without the track", func(t *testing.T) {
		corrected := Must(c.Revise(t.Context(), first.ID, appeal))
		Equal(t, "it has a track", nextParcel().Batches != nil, false)
		centre.await(corrected)
	})
	t.Run("a removal continues the chain at the centre", func(t *testing.T) {
		cutoff := Start.Add(time.Minute)
		Eventually(t, "retention removes the first exam", func() bool {
			return Must(c.Archive.RemoveExpired(t.Context(), exam.Retention{Cutoff: cutoff}, cutoff)) == 1
		})
		Eventually(t, "the removal is sent", func() bool { return len(Must(c.Archive.DB.UnsentRemovals(t.Context()))) == 0 })
		Equal(t, "chain", Must(centre.archive.DB.Links(t.Context(), signer)), Must(c.Archive.DB.Links(t.Context(), signer)))
	})
}

func TestACentreThatLacksAnExamGetsItsTrack(t *testing.T) {
	t.Parallel()
	for _, test := range []struct {
		name    string
		newJoin bool
	}{
		{"when it asks, at a later version", false},
		{"at once, under a new join file", true},
	} {
		t.Run(test.name, func(t *testing.T) {
			centre, c := runCentre(t, ""), newCar(t)
			s := rig.Settled(t, c.Archive, rig.Exam{Score: new(90)})
			earlier := centre.join.Secret
			if test.newJoin {
				earlier = fleet.NewSecret()
			}
			// The car has noted the exam as delivered.
			Must(c.Archive.DB.Join(t.Context(), earlier.OutboxID()))
			OK(t, c.Archive.DB.MarkSent(t.Context(), Must(c.Archive.DB.Outbox(t.Context(), 1))[0], true))
			if !test.newJoin {
				s = Must(c.Revise(t.Context(), s.ID, appeal))
			}

			c.link(centre.join)
			centre.await(s)
			c.awaitStatus(car.CentreStatus{Connected: true})
		})
	}
}

func TestARefusedExamStandsAsideUntilTheCentreRestarts(t *testing.T) {
	t.Parallel()
	centre, c := runCentre(t, fleettest.Cluster(t)), newCar(t)
	refused, good := rig.Settled(t, c.Archive, rig.Exam{Vehicle: "02"}), rig.Settled(t, c.Archive, laterExam)
	refusals := func() int { return strings.Count(c.log.String(), "the centre refused an exam") }
	c.link(centre.join)

	c.awaitStatus(car.CentreStatus{Connected: true, Refused: 1})
	Equal(t, "what the centre has", []bool{centre.has(refused), centre.has(good)}, []bool{false, true})
	Equal(t, "refusals", refusals(), 1)

	centre.restart()
	Eventually(t, "it has been tried again", func() bool { return refusals() == 2 })
}

func TestAnExamThatCannotBePackedStandsAsideForAWhile(t *testing.T) {
	t.Parallel()
	centre, c := runCentre(t, fleettest.Cluster(t)), newCar(t)
	unsealed, good := rig.Stored(t, c.Archive, rig.Exam{Score: new(90)}), rig.Settled(t, c.Archive, laterExam)
	// Nothing can be sealed while a folder is where the lock file belongs.
	lock := c.Archive.Data.ExportsLock()
	OK(t, os.Remove(lock))
	OK(t, os.Mkdir(lock, 0o700))
	c.link(centre.join)

	centre.await(good)
	c.awaitStatus(car.CentreStatus{
		Connected: true, Backlog: 1, Hindrance: car.LinkFailing,
		Error: "an exam cannot be sent: session " + unsealed.ID.String() + ": the session has no summary yet",
	})

	OK(t, os.Remove(lock))
	c.time.Pass(c.intervals.Repack + 1)
	centre.await(unsealed)
	c.awaitStatus(car.CentreStatus{Connected: true})
}

func TestSealsGoInTheOrderOfTheirChain(t *testing.T) {
	t.Parallel()
	centre, c := runCentre(t, fleettest.Cluster(t)), newCar(t)
	first := rig.Settled(t, c.Archive, rig.Exam{Score: new(90)})
	rig.Settled(t, c.Archive, laterExam)
	corrected := Must(c.Revise(t.Context(), first.ID, appeal))
	c.link(centre.join)
	centre.await(corrected)
	entries, _, err := centre.archive.DB.AuditLog(t.Context(), 0)
	OK(t, err)
	Equal(t, "decisions, newest first", []string{entries[0].Detail, entries[1].Detail, entries[2].Detail}, []string{"90 → 80: appeal", "100", "90"})
}

func TestARefusedRemovalShowsAndIsTriedAgain(t *testing.T) {
	t.Parallel()
	centre, c := runCentre(t, fleettest.Cluster(t)), newCar(t)
	strangers := []exam.Link{{Signer: newCar(t).Archive.Key.Signer(), Sequence: 1}}
	OK(t, c.Archive.DB.ReceiveRemoval(t.Context(), Must(c.Archive.Key.Sign(seal.DescribeRemoval(strangers), exam.Link{})), nil))
	c.link(centre.join)
	c.awaitStatus(car.CentreStatus{Connected: true, Refused: 1})
	centre.await(rig.Settled(t, c.Archive, laterExam))
	centre.restart()
	Eventually(t, "it has been tried again", func() bool { return strings.Count(c.log.String(), "the seal of a removal is refused") == 2 })
	Equal(t, "unsent removals", len(Must(c.Archive.DB.UnsentRemovals(t.Context()))), 1)
}

// This link's clock stands still, so an exam that once stood aside would never arrive.
func TestAScoreThatComesWhileItsExamIsBeingSentHoldsNothingUp(t *testing.T) {
	t.Parallel()
	const exams = 12
	centre, c := runCentre(t, fleettest.Cluster(t)), newCar(t)
	c.link(centre.join)
	for n := range uint64(exams) {
		id := rig.Settled(t, c.Archive, rig.Exam{Seed: n}).ID
		Must(c.Move(t.Context(), id, Second, "li"))
		centre.await(Must(c.Revise(t.Context(), id, appeal)))
	}
	centre.awaitAgreement(c, exams)
}
