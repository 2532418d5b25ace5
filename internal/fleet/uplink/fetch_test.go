package uplink_test

import (
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"testing"
	"time"

	"github.com/google/uuid"

	"examtrack/exam"
	"examtrack/internal/archive"
	"examtrack/internal/car"
	"examtrack/internal/fleet/fleettest"
	. "examtrack/internal/testkit"
	"examtrack/internal/testkit/rig"
)

// acceptKeyOf does the one thing that is left to an admin.
func (c *testCentre) acceptKeyOf(from *testCar) {
	Eventually(c.t, "the key is accepted", func() bool { return c.AcceptKey("01", from.Archive.Key.Signer()) == nil })
}

func sessionsOf(t *testing.T, a *archive.Archive) map[string]exam.Session {
	all := map[string]exam.Session{}
	for _, s := range Must(a.DB.Sessions(t.Context(), exam.Filter{})).Sessions {
		all[s.ID.String()] = s
	}
	return all
}

func (c *testCentre) awaitAgreement(with *testCar, exams int) {
	c.t.Helper()
	Eventually(c.t, "both sides have the same exams", func() bool {
		here := sessionsOf(c.t, c.archive)
		return len(here) == exams && reflect.DeepEqual(here, sessionsOf(c.t, with.Archive))
	})
	with.awaitStatus(car.CentreStatus{Connected: true})
}

func TestARestoredCarGetsBackWhatOnlyTheCentreHas(t *testing.T) {
	t.Parallel()
	centre, original := runCentre(t, fleettest.Cluster(t)), newCar(t)
	corrected := rig.Settled(t, original.Archive, rig.Exam{Score: new(90)})
	halfway, _, err := original.Start(t.Context(), Second, "", "li")
	OK(t, err)
	backup := rig.Backup(t, original.Archive)
	original.Send(laterExam.Stream())
	Must(original.Stop(t.Context(), halfway.ID, new(70), "li"))
	Must(original.Revise(t.Context(), corrected.ID, appeal))
	waiting := rig.Settled(t, original.Archive, rig.Exam{Seed: 5})
	stop := original.link(centre.join)
	centre.awaitAgreement(original, 3)
	stop()

	restored := carOn(t, func(config archive.Config) *archive.Archive { return rig.FromBackup(t, backup, config) })
	restored.link(centre.join)
	centre.acceptKeyOf(restored)
	centre.awaitAgreement(restored, 3)
	Equal(t, "the exam that the backup had running", restored.Status().Session, nil)
	Equal(t, "alarms", rig.AlarmKinds(restored.Archive), "restored database_behind")

	Eventually(t, "the centre hears the car", func() bool { return !centre.Status().Cars[0].Stale })
	void := Must(centre.Revise(t.Context(), waiting.ID, exam.Revision{Reason: "a stand-in drove", Actor: "admin"}))
	Equal(t, "a void under the new key is at the centre", centre.has(void), true)
	OK(t, centre.SeeAlarms(t.Context(), "01", restored.Status().Unseen.Through, "admin"))
	Equal(t, "alarms once they are seen at the centre", rig.AlarmKinds(restored.Archive), "")
}

// The car sends first, and its record then has the ID under which the centre listed the other.
func TestACarGetsBackAnEndingThatItsOwnHasDisplaced(t *testing.T) {
	t.Parallel()
	centre, original := runCentre(t, fleettest.Cluster(t)), newCar(t)
	id := Must(original.Archive.DB.Create(t.Context(), exam.Session{ID: uuid.New(), Candidate: First, Vehicle: "01", Origin: exam.FromReceiver, StartedAt: Start})).ID
	backup := rig.Backup(t, original.Archive)
	end := func(a *archive.Archive, drive rig.Exam) {
		restart := []exam.Event{{Kind: exam.EventRestart}}
		Must(a.DB.Append(t.Context(), &exam.Batch{Session: id, Points: Assemble(drive.Stream()), Events: restart, StoppedAt: Start.Add(time.Minute)}))
		Must(a.Settle(t.Context(), id))
	}
	end(original.Archive, rig.Exam{})
	stop := original.link(centre.join)
	centre.awaitAgreement(original, 1)
	stop()

	restored := carOn(t, func(config archive.Config) *archive.Archive {
		a := rig.FromBackup(t, backup, config)
		end(a, rig.Exam{Seed: 2, Epochs: 12})
		return a
	})
	restored.link(centre.join)
	centre.acceptKeyOf(restored)
	centre.awaitAgreement(restored, 2)

	second := Must(restored.Archive.DB.Twins(t.Context(), id))
	moved := Must(restored.Move(t.Context(), second[slices.IndexFunc(second, func(each uuid.UUID) bool { return each != id })], Second, "li"))
	Equal(t, "the one that is moved", fmt.Sprint(moved.Points, moved.Candidate), fmt.Sprint(10, Second))
	centre.awaitAgreement(restored, 2)
}

// The centre has the move only in its files, and the car not at all. The car alone can join that to the raw bytes.
func TestAMoveThatBothSidesHaveLostEndsAsOneExam(t *testing.T) {
	t.Parallel()
	centre, original := runCentre(t, fleettest.Cluster(t)), newCar(t)
	id := rig.Settled(t, original.Archive, rig.Exam{}).ID
	stop := original.link(centre.join)
	centre.awaitAgreement(original, 1)
	ofCar, ofCentre := rig.Backup(t, original.Archive), rig.Backup(t, centre.archive)
	Must(original.Move(t.Context(), id, Second, "li"))
	centre.await(Must(original.Revise(t.Context(), id, appeal)))
	Must(centre.archive.Settle(t.Context(), id))
	stop()
	centre.stop()
	centre.archive = rig.Restart(t, centre.archive, func() { OK(t, os.Rename(ofCentre.Database(), centre.archive.Data.Database())) })
	Must(centre.archive.CatchUp(t.Context(), id))
	centre.start()
	Equal(t, "records at the centre", len(sessionsOf(t, centre.archive)), 2)

	restored := carOn(t, func(config archive.Config) *archive.Archive { return rig.FromBackup(t, ofCar, config) })
	restored.link(centre.join)
	centre.acceptKeyOf(restored)
	Eventually(t, "the centre has one", func() bool { return len(sessionsOf(t, centre.archive)) == 1 })
	centre.awaitAgreement(restored, 1)
	Equal(t, "the raw bytes are lost", Must(centre.archive.DB.Summary(t.Context(), id)).Rebuilt, false)
	Contains(t, fmt.Sprint(centre.archive.Alarms()), "since been mended")
}

func TestANewComputerLeavesTheOldOnesExamsAtTheCentre(t *testing.T) {
	t.Parallel()
	centre, old, replaced := runCentre(t, fleettest.Cluster(t)), newCar(t), newCar(t)
	rig.Settled(t, old.Archive, rig.Exam{Score: new(90)})
	rig.Settled(t, old.Archive, rig.Exam{Seed: 2})
	stop := old.link(centre.join)
	centre.awaitAgreement(old, 2)
	stop()

	replaced.link(centre.join)
	centre.acceptKeyOf(replaced)
	centre.await(rig.Settled(t, replaced.Archive, laterExam))
	replaced.awaitStatus(car.CentreStatus{Connected: true})
	Equal(t, "keys and exams in the car", []int{len(replaced.Archive.OwnKeys()), len(sessionsOf(t, replaced.Archive))}, []int{1, 1})
}

func TestCarsRefillACentreThatHasLostItsDatabase(t *testing.T) {
	t.Parallel()
	for name, lost := range map[string][]string{"with its files": {"examtrack.db", "exports"}, "but not its files": {"examtrack.db"}} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			centre, c := runCentre(t, fleettest.Cluster(t)), newCar(t)
			s := rig.Settled(t, c.Archive, rig.Exam{Score: new(90)})
			rig.Settled(t, c.Archive, rig.Exam{Seed: 2})
			c.link(centre.join)
			centre.awaitAgreement(c, 2)

			centre.stop()
			Eventually(t, "the car notices", func() bool { return !c.Status().Centre.Connected })
			nextYear := Start.Add(366 * 24 * time.Hour)
			Equal(t, "exams that retention takes for safe", Must(c.Archive.RemoveExpired(t.Context(), exam.Retention{Cutoff: nextYear}, nextYear)), 0)
			centre.archive = rig.Restart(t, centre.archive, func() {
				for _, name := range lost {
					OK(t, os.RemoveAll(filepath.Join(string(centre.archive.Data), name)))
				}
			})
			centre.start()
			centre.awaitAgreement(c, 2)
			Equal(t, "the raw bytes are lost", Must(centre.archive.DB.Summary(t.Context(), s.ID)).Rebuilt, false)
		})
	}
}
