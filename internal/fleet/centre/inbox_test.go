package centre

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"examtrack/exam"
	"examtrack/internal/archive"
	"examtrack/internal/archive/datadir"
	"examtrack/internal/archive/seal"
	"examtrack/internal/fleet"
	"examtrack/internal/fleet/parcel"
	. "examtrack/internal/testkit"
	"examtrack/internal/testkit/rig"
	"examtrack/storage"
)

func packed(t *testing.T, a *archive.Archive, s exam.Session, withTrack bool) []byte {
	return Must(parcel.OfRecord(t.Context(), a, Must(a.DB.Record(t.Context(), s.ID)), parcel.Extras{Track: withTrack}))
}

// removalBefore lets the car's retention remove the exams that started before cutoff, and packs the seal that says so.
func removalBefore(t *testing.T, a *archive.Archive, cutoff time.Time) []byte {
	Must(a.RemoveExpired(t.Context(), exam.Retention{Cutoff: cutoff}, cutoff))
	return Must(parcel.OfRemoval(Must(a.DB.Removals(t.Context()))[0]))
}

func (c *testCentre) has(s exam.Session) bool {
	_, err := c.archive.DB.Session(c.t.Context(), s.ID)
	return err == nil
}

func TestAnExamArrivesWithItsTrackAndItsLaterVersionsWithout(t *testing.T) {
	t.Parallel()
	c, a := runCentre(t), rig.Archive(t, archive.Config{})
	car := c.join("01", a.Key.Signer())
	s := rig.Settled(t, a, rig.Exam{Score: new(90)})
	stored := func() exam.Session { return Must(c.archive.DB.Session(t.Context(), s.ID)) }

	Equal(t, "receipt without the track", car.deliver(packed(t, a, s, false)), fleet.Receipt{NeedsTrack: true})
	Equal(t, "stored without the track", c.has(s), false)
	first := packed(t, a, s, true)
	Equal(t, "receipt with the track", car.deliver(first), fleet.Receipt{})
	Equal(t, "session", stored(), s)

	corrected := Must(a.Revise(t.Context(), s.ID, exam.Revision{Score: new(80), Reason: "appeal", Actor: "tester", At: Start}))
	Equal(t, "receipt for the correction", car.deliver(packed(t, a, s, false)), fleet.Receipt{})
	Equal(t, "receipt for the first version again", car.deliver(first), fleet.Receipt{})
	Equal(t, "corrected session", stored(), corrected)

	for _, name := range []string{s.FileName, corrected.FileName, corrected.Stem() + seal.Ending} {
		file := func(a *archive.Archive) []byte {
			return Must(os.ReadFile(filepath.Join(a.Data.Exports(), "2026-01-05", name)))
		}
		Equal(t, name, file(c.archive), file(a))
	}
	Equal(t, "files in transit", Must(filepath.Glob(filepath.Join(c.archive.Data.Transit(), "01-*"))), nil)
	Equal(t, "refusals", len(Must(c.archive.DB.Refusals(t.Context(), 1))), 0)
}

func TestAParcelThatIsNotTheSendersOwnIsRefusedAndKeptAside(t *testing.T) {
	t.Parallel()
	c, a := runCentre(t), rig.Archive(t, archive.Config{})
	s := rig.Settled(t, a, rig.Exam{Score: new(90)})
	sent := packed(t, a, s, true)
	for _, sender := range []struct{ name, vehicle, signer, want string }{
		{"another key", "01", newSigner(t), "not what this car signed"},
		{"another vehicle", "02", a.Key.Signer(), "a car speaks only as itself"},
	} {
		t.Run(sender.name, func(t *testing.T) {
			receipt := c.join(sender.vehicle, sender.signer).deliver(sent)
			Contains(t, receipt.Problem, sender.want)
			Equal(t, "stored", c.has(s), false)

			want := storage.Refusal{Parcel: sender.vehicle + "-" + seal.Hash(sent), At: Start, Vehicle: sender.vehicle, Session: s.ID.String(), Problem: receipt.Problem}
			Equal(t, "the file kept aside", Must(os.ReadFile(filepath.Join(c.archive.Data.Refused(), want.Parcel+".zst"))), sent)
			Eventually(t, "the status shows the refusal", func() bool {
				refused := c.Status().Refused
				return len(refused) > 0 && refused[0] == want
			})
		})
	}
}

func TestAForkedChainIsRefused(t *testing.T) {
	t.Parallel()
	c, original := runCentre(t), rig.Archive(t, archive.Config{})
	car := c.join("01", original.Key.Signer())
	honest := rig.Settled(t, original, rig.Exam{Score: new(60)})
	Equal(t, "receipt", car.deliver(packed(t, original, honest, true)), fleet.Receipt{})
	chain := Must(c.archive.DB.Links(t.Context(), car.signer))

	// A second data folder with the same key signs a seal number 1 of its own.
	folder := datadir.Dir(t.TempDir())
	OK(t, os.WriteFile(folder.Key(), Must(os.ReadFile(original.Data.Key())), 0o600))
	twin := rig.ArchiveIn(t, folder, archive.Config{})
	forked := rig.Settled(t, twin, rig.Exam{Candidate: Second, Seed: 1, Score: new(100)})

	t.Run("by an exam", func(t *testing.T) {
		Contains(t, car.deliver(packed(t, twin, forked, true)).Problem, "the chain forks")
		Equal(t, "stored", c.has(forked), false)
	})
	t.Run("by a removal", func(t *testing.T) {
		Contains(t, car.deliver(removalBefore(t, twin, Start.Add(time.Hour))).Problem, "the chain forks")
	})
	Equal(t, "the chain at the centre", Must(c.archive.DB.Links(t.Context(), car.signer)), chain)
}

func TestAMissingSealShowsAsABreakUntilItsRemovalArrives(t *testing.T) {
	t.Parallel()
	c, a := runCentre(t), rig.Archive(t, archive.Config{})
	car := c.join("01", a.Key.Signer())
	rig.Settled(t, a, rig.Exam{Score: new(60)})
	second := rig.Settled(t, a, rig.Exam{Candidate: Second, Seed: 1, Start: Start.Add(time.Hour), Score: new(90)})

	Equal(t, "receipt", car.deliver(packed(t, a, second, true)), fleet.Receipt{})
	Eventually(t, "the break shows", func() bool { return len(c.statusOf("01").Breaks) > 0 })
	Equal(t, "breaks", c.statusOf("01").Breaks, []seal.Break{{Signer: car.signer, From: 1, To: 1}})

	Equal(t, "receipt for the removal", car.deliver(removalBefore(t, a, Start.Add(2*time.Hour))), fleet.Receipt{})
	Eventually(t, "the break has gone", func() bool { return len(c.statusOf("01").Breaks) == 0 })
	Equal(t, "the centre keeps its copy", c.has(second), true)
}

func TestBadChunksAreDroppedAndHoldNothingUp(t *testing.T) {
	t.Parallel()
	c := runCentre(t)
	car := c.join("01", newSigner(t))
	car.enqueue(fleet.NewSecret(), onlyChunk([]byte("under another secret")))
	car.enqueue(car.Secret, fleet.Chunk{Parcel: "not-a-hash", Count: 1})
	car.enqueue(car.Secret, fleet.Chunk{Parcel: seal.Hash(nil), Index: -1, Count: 1})

	// The queue keeps its order, so this receipt comes after the others were handled.
	Contains(t, car.deliver([]byte("well formed, but no parcel")).Problem, "it cannot be read")
	Equal(t, "dropped chunks", strings.Count(c.log.String(), "is dropped"), 3)
	Equal(t, "files kept aside", len(Must(os.ReadDir(c.archive.Data.Refused()))), 1)
}
