package archive_test

import (
	"slices"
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

// driven settles an exam in a car, and returns it as the centre has it after verification.
func driven(t *testing.T, car *archive.Archive, e rig.Exam) storage.Delivery {
	return deliveryOf(t, car, rig.Settled(t, car, e).ID)
}

func TestTheCentreWritesACarsFilesByteForByte(t *testing.T) {
	t.Parallel()
	car, centre := newArchive(t), rig.Archive(t, archive.Config{Zone: time.FixedZone("a day behind", -8*3600)})
	first, retake := driven(t, car, scored), driven(t, car, scored)
	Must(centre.Receive(t.Context(), retake))
	Must(centre.Receive(t.Context(), first))
	Equal(t, "files", contents(centre.Data.Exports()), contents(car.Data.Exports()))
	Equal(t, "the car owns it", Must(car.Owns(t.Context(), first.Session)), true)
	Equal(t, "the centre owns it", Must(centre.Owns(t.Context(), first.Session)), false)
	Equal(t, "an unsettled session is owned", Must(car.Owns(t.Context(), rig.Stored(t, car, scored))), false)
}

func TestTheCentreKeepsACarsPathOnlyIfItIsProperAndFree(t *testing.T) {
	t.Parallel()
	car, centre := newArchive(t), newArchive(t)
	const elsewhere = "2026-01-09/attempt-7/"
	for score, c := range []struct {
		name, folder, suffix string
		there                func(r exam.Revision) (ending, content string)
		want                 string
	}{
		{name: "free", folder: elsewhere, want: elsewhere},
		{name: "outside the exports", folder: "../" + day, want: day},
		{name: "leaving the day's folder", folder: day + "../../", want: day},
		{name: "under another name", folder: elsewhere, suffix: "0", want: day},
		{name: "another seal is there", folder: elsewhere, there: func(exam.Revision) (string, string) { return ".seal", "another" }, want: day},
		{name: "another track is there", folder: elsewhere, there: func(exam.Revision) (string, string) { return ".txt", "another" }, want: day},
		{name: "its own seal is there", folder: elsewhere, there: func(r exam.Revision) (string, string) { return ".seal", string(r.Seal) }, want: elsewhere},
	} {
		t.Run(c.name, func(t *testing.T) {
			d := driven(t, car, rig.Exam{Score: &score})
			name := d.Session.Stem()
			d.Revisions[0].Path = c.folder + name + c.suffix
			if c.there != nil {
				ending, content := c.there(d.Revisions[0])
				put(t, inExports(centre, d.Revisions[0].Path+ending), content)
			}
			Must(centre.Receive(t.Context(), d))
			Equal(t, "path", Must(centre.DB.Revisions(t.Context(), d.Session.ID))[0].Path, c.want+name)
			Equal(t, "track", contents(centre.Data.Exports())[c.want+name+".txt"], KSXTLines(scored.Stream()))
		})
	}
}

func TestADeliveryIsTakenOnceItIsCommitted(t *testing.T) {
	t.Parallel()
	centre := newArchive(t)
	d := driven(t, newArchive(t), scored)
	block(t, centre)
	withoutTrack := d
	withoutTrack.Batches = nil
	_, err := centre.Receive(t.Context(), withoutTrack)
	Equal(t, "not committed", err, storage.ErrNeedsTrack)
	Must(centre.Receive(t.Context(), d))
	Equal(t, "its files are still due", Must(centre.DB.Unsettled(t.Context())), []uuid.UUID{d.Session.ID})
}

func TestTheCentresReportNamesAReplayOfAnotherCarsTrack(t *testing.T) {
	t.Parallel()
	centre := newArchive(t)
	original := rig.Settled(t, centre, rig.Exam{Vehicle: "02", Epochs: movingEpochs})
	replay := driven(t, newArchive(t), rig.Exam{Epochs: movingEpochs, Start: Start.Add(time.Hour), Score: new(90)})
	Must(centre.Receive(t.Context(), replay))
	report := Must(centre.Report(t.Context(), replay.Session.ID))
	Equal(t, "findings", Kinds(report), "replayed_track")
	Equal(t, "of", report.Findings[0].Detail, original.ID.String())
	Equal(t, "the car's seal stands", Kinds(*statement(centre, day+stem+"90").Report), "")
}

func TestACarsRemovalMendsItsChainAndTakesNothingFromTheCentre(t *testing.T) {
	t.Parallel()
	car, centre := newArchive(t), newArchive(t)
	unsent, sent := driven(t, car, rig.Exam{Score: new(70)}), driven(t, car, scored)
	Must(centre.Receive(t.Context(), sent))
	removed := slices.Concat(unsent.Links, sent.Links)
	removal := Must(car.Key.Sign(seal.DescribeRemoval(removed), sent.Links[0]))
	OK(t, centre.ReceiveRemoval(t.Context(), removal, removed))
	Equal(t, "files", exported(centre), append(pairs(day+stem+"90"), "removals/"+seal.RemovalName(removal.Link)+".seal"))
	Equal(t, "problems", problems(centre.Data.Exports()), nil)
}
