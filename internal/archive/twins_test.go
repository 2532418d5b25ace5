package archive_test

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/uuid"

	"examtrack/exam"
	"examtrack/internal/archive"
	"examtrack/internal/archive/seal"
	. "examtrack/internal/testkit"
	"examtrack/internal/testkit/rig"
	"examtrack/storage"
)

// centreOf returns an archive that trusts the cars' keys for vehicle 01.
func centreOf(t *testing.T, cars ...*archive.Archive) *archive.Archive {
	return rig.Archive(t, archive.Config{CarKeys: func() (map[string][]string, error) {
		var signers []string
		for _, car := range cars {
			signers = append(signers, car.OwnKeys()...)
		}
		return map[string][]string{"01": signers}, nil
	}})
}

// inBothOrders gives two deliveries to two centres in turn, which must end up alike.
func inBothOrders(t *testing.T, first, second *archive.Archive, id uuid.UUID, test func(*archive.Archive)) {
	for _, order := range [][]*archive.Archive{{first, second}, {second, first, second}} {
		centre := centreOf(t, first, second)
		for _, car := range order {
			Must(centre.Receive(t.Context(), deliveryOf(t, car, id)))
		}
		if len(exported(centre)) > 0 {
			Equal(t, "problems", problems(centre.Data.Exports()), nil)
		}
		test(centre)
	}
}

func TestOfTwoDecisionsOnOneExamTheEarlierStandsAndBothAreKept(t *testing.T) {
	t.Parallel()
	original := newArchive(t)
	s := rig.Settled(t, original, rig.Exam{})
	restored := rig.FromBackup(t, rig.Backup(t, original), archive.Config{})
	Must(original.Revise(t.Context(), s.ID, exam.Revision{Score: new(90), Actor: "li", At: Start.Add(time.Minute)}))
	Must(restored.Revise(t.Context(), s.ID, exam.Revision{Score: new(90), Actor: "li", At: Start.Add(2 * time.Minute)}))
	revise(t, restored, s.ID, new(60))

	inBothOrders(t, original, restored, s.ID, func(centre *archive.Archive) {
		Equal(t, "exams", stems(t, centre), []string{"1 scored 90 10"})
		Equal(t, "check", check(t, centre, s.ID), "matches")
		Equal(t, "alarms", rig.AlarmKinds(centre), "rival_decision")
		var notes []string
		for _, o := range Must(seal.VerifyPath(centre.Data.Exports(), seal.Trust{})).Outcomes {
			notes = append(notes, o.Note())
		}
		const lost = "does not count: an earlier decision on this exam stands"
		Equal(t, "notes", slices.Sorted(slices.Values(notes)), []string{"", lost, "superseded; " + lost})

		alone := Must(centre.Verify(t.Context(), pairOf(centre, Must(centre.DB.Record(t.Context(), s.ID)).Rivals[1])))
		Equal(t, "the note on a rival that is brought alone", alone.Outcomes[0].Note(), lost)

		Must(centre.RemoveExpired(t.Context(), exam.Retention{Cutoff: Start.AddDate(1, 0, 0)}, Start))
		Equal(t, "files after retention", len(exported(centre)), 1)
	})
}

func pairOf(a *archive.Archive, r exam.Revision) map[string]seal.Opener {
	files := map[string]seal.Opener{}
	for _, name := range []string{r.Path + ".txt", r.Path + seal.Ending} {
		files[name] = archive.InMemory(Must(os.ReadFile(inExports(a, name))))
	}
	return files
}

// endedTwice returns a car that finished an exam of ten points, and its restored self, which ended it after four and then those more.
func endedTwice(t *testing.T, more []exam.Point, score *int) (original, restored *archive.Archive, id uuid.UUID) {
	original, points := newArchive(t), Assemble(scored.Stream())
	id = Must(original.DB.Create(t.Context(), exam.Session{ID: uuid.New(), Candidate: First, Vehicle: "01", Origin: exam.FromReceiver, StartedAt: Start})).ID
	Must(original.DB.Append(t.Context(), &exam.Batch{Session: id, Points: points[:4]}))
	restored = rig.FromBackup(t, rig.Backup(t, original), archive.Config{})
	Must(original.DB.Append(t.Context(), &exam.Batch{Session: id, Points: points[4:], StoppedAt: Start.Add(2 * time.Second)}))
	Must(restored.DB.Append(t.Context(), &exam.Batch{Session: id, Points: more, Events: []exam.Event{{Kind: exam.EventRestart}}, StoppedAt: Start.Add(time.Hour), Score: score}))
	Must(original.Settle(t.Context(), id))
	Must(restored.Settle(t.Context(), id))
	return original, restored, id
}

func TestAnExamThatWasEndedTwice(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		more   []exam.Point
		score  *int
		exams  []string
		alarms string
	}{
		"a mere start of it is dropped":    {nil, nil, []string{"1 stopped unscored 10"}, ""},
		"one with a seal is kept":          {nil, new(90), []string{"1 scored 90 4", "1 stopped unscored 10"}, "twin_exam"},
		"one with a point of its own, too": {Assemble(second.Stream())[4:5], nil, []string{"1 stopped unscored 10", "1 stopped unscored 5"}, "twin_exam"},
	} {
		t.Run(name, func(t *testing.T) {
			original, restored, id := endedTwice(t, c.more, c.score)
			inBothOrders(t, original, restored, id, func(centre *archive.Archive) {
				Equal(t, "exams", slices.Sorted(slices.Values(stems(t, centre))), c.exams)
				Equal(t, "points under the exam's ID", Must(centre.DB.Session(t.Context(), id)).Points, 10)
				Equal(t, "alarms", rig.AlarmKinds(centre), c.alarms)
				for _, each := range Must(centre.DB.Twins(t.Context(), id)) {
					Equal(t, "it is bad", strings.HasPrefix(check(t, centre, each), "differs"), false)
				}
			})
		})
	}
}

func TestARestoreEndsARunningExamWhoseSecondRecordComesFirst(t *testing.T) {
	t.Parallel()
	a, points := newArchive(t), Assemble(scored.Stream())
	id := Must(a.DB.Create(t.Context(), exam.Session{ID: uuid.New(), Candidate: First, Vehicle: "01", Origin: exam.FromReceiver, StartedAt: Start})).ID
	backup := rig.Backup(t, a)
	other := rig.FromBackup(t, backup, archive.Config{})
	Must(a.DB.Append(t.Context(), &exam.Batch{Session: id, Points: points[:4], Events: []exam.Event{{Kind: exam.EventRestart}}, StoppedAt: Start, Score: new(90)}))
	Must(other.DB.Append(t.Context(), &exam.Batch{Session: id, Points: points, StoppedAt: Start}))
	Must(other.Settle(t.Context(), id))
	OK(t, a.AdoptKeys(other.OwnKeys()))
	Must(a.Receive(t.Context(), deliveryOf(t, other, id)))

	a = rig.Restart(t, a, func() { Must(archive.Restore(t.Context(), backup, a.Data, a.Config)) })
	Equal(t, "exams", slices.Sorted(slices.Values(stems(t, a))), []string{"1 scored 90 4", "1 stopped unscored 10"})
}

func TestAnotherExamUnderAStoredIDIsRefused(t *testing.T) {
	t.Parallel()
	car := newArchive(t)
	centre, honest := centreOf(t, car), driven(t, car, scored)
	Must(centre.Receive(t.Context(), honest))
	for name, change := range map[string]func(*storage.Delivery){
		"another track, with no restart": func(d *storage.Delivery) { d.Summary.TrackSHA256 = seal.Hash(nil) },
		"another vehicle":                func(d *storage.Delivery) { d.Session.Vehicle = "02" },
	} {
		d := honest
		change(&d)
		_, err := centre.Receive(t.Context(), d)
		Contains(t, fmt.Sprint(name, err), "another session with this ID is stored")
	}
}

func TestARebuiltExamGetsItsRawBytesBackAndAnExpiredOneStaysAway(t *testing.T) {
	t.Parallel()
	car := newArchive(t)
	centre, d := centreOf(t, car), driven(t, car, scored)
	Must(centre.Receive(t.Context(), d))
	centre = rig.Restart(t, centre, func() { remove(t, centre.Data.Database()) })
	Equal(t, "rebuilt", Must(centre.DB.Summary(t.Context(), d.Session.ID)).Rebuilt, true)

	short := d
	short.Batches = nil
	_, err := centre.Receive(t.Context(), short)
	Equal(t, "without the track", err, storage.ErrNeedsTrack)
	Must(centre.Receive(t.Context(), d))
	Equal(t, "record", Must(centre.DB.Record(t.Context(), d.Session.ID)), d.Record)
	Equal(t, "check", check(t, centre, d.Session.ID), "matches")

	Must(centre.RemoveExpired(t.Context(), exam.Retention{Cutoff: Start.AddDate(1, 0, 0)}, Start))
	Equal(t, "it is new after it has expired", Must(centre.Receive(t.Context(), d)), false)
	Equal(t, "exams", stems(t, centre), nil)
}

func TestMarksThatARestoredCarLacksAreKeptUntilItSealsAndThenNamed(t *testing.T) {
	t.Parallel()
	original := newArchive(t)
	s := rig.Settled(t, original, rig.Exam{})
	restored := rig.FromBackup(t, rig.Backup(t, original), archive.Config{})
	centre, later := centreOf(t, original, restored), exam.Mark{Kind: exam.ItemEnd, At: Start}
	for car, mark := range map[*archive.Archive]exam.Mark{original: deduction, restored: later} {
		OK(t, car.DB.AddMark(t.Context(), s.ID, mark))
		Must(centre.Receive(t.Context(), deliveryOf(t, car, s.ID)))
	}
	Equal(t, "marks before the seal", len(Must(centre.DB.Marks(t.Context(), s.ID))), 2)

	revise(t, restored, s.ID, new(100))
	Must(centre.Receive(t.Context(), deliveryOf(t, restored, s.ID)))
	Equal(t, "marks", Must(centre.DB.Marks(t.Context(), s.ID)), []exam.Mark{later})
	Contains(t, newestAudit(t, centre, "alarm").Detail, "marks_unsealed", `deduction 20101 "熄火", 10 off`)
}

func TestTheRecordThatNoRestartBrokeKeepsTheIDEvenWithFewerPoints(t *testing.T) {
	t.Parallel()
	original, restored, id := endedTwice(t, Assemble(long.Stream())[4:20], nil)
	inBothOrders(t, original, restored, id, func(centre *archive.Archive) {
		Equal(t, "points under the exam's ID", Must(centre.DB.Session(t.Context(), id)).Points, 10)
		Equal(t, "alarms", rig.AlarmKinds(centre), "twin_exam")
	})
}
