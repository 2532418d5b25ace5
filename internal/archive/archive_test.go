package archive_test

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/uuid"

	"examtrack/exam"
	"examtrack/internal/archive/seal"
	"examtrack/internal/format/trackfile"
	. "examtrack/internal/testkit"
	"examtrack/internal/testkit/rig"
)

func TestTheStopFixesASummaryAndTheScoreWritesTheFiles(t *testing.T) {
	t.Parallel()
	a := newArchive(t)
	raw := rig.Exam{}.Stream()
	s := rig.Settled(t, a, rig.Exam{})
	summary := Must(a.DB.Summary(t.Context(), s.ID))
	Equal(t, "complete", *s.Complete, true)
	Equal(t, "the stop is signed", seal.StopHolds(a.OwnKeys(), exam.Record{Session: s, Summary: *summary}), true)
	Equal(t, "files before the score", exported(a), nil)

	Equal(t, "file name", revise(t, a, s.ID, new(90)).FileName, stem+"90.txt")
	Equal(t, "files", exported(a), pairs(day+stem+"90"))
	Equal(t, "track", contents(a.Data.Exports())[day+stem+"90.txt"], KSXTLines(raw))
	Equal(t, "problems", problems(a.Data.Exports()), nil)
	Equal(t, "sealed report", *statement(a, day+stem+"90").Report, summary.Report)
	Equal(t, "unsettled", len(Must(a.DB.Unsettled(t.Context()))), 0)
}

func TestACorrectionOrVoidAddsFilesAndErasesNone(t *testing.T) {
	t.Parallel()
	a := newArchive(t)
	s := rig.Settled(t, a, scored)
	_, err := a.Revise(t.Context(), s.ID, exam.Revision{Score: new(80), At: Start})
	Equal(t, "a rescore with no reason", exam.CodeOf(err), exam.Invalid)

	revise(t, a, s.ID, new(80))
	revise(t, a, s.ID, new(90))
	Equal(t, "state", revise(t, a, s.ID, nil).State, exam.Void)
	paths := []string{day + stem + "90", day + stem + "80", day + "attempt-1/" + stem + "90", day + stem + "void"}
	Equal(t, "files", exported(a), slices.Sorted(slices.Values(append(pairs(paths[:3]...), paths[3]+".seal"))))
	files := contents(a.Data.Exports())
	for i, path := range paths[1:] {
		Equal(t, "what "+path+" supersedes", statement(a, path).Decision.Supersedes, seal.Hash([]byte(files[paths[i]+".seal"])))
	}
	Equal(t, "problems", problems(a.Data.Exports()), nil)
}

func TestARunningSessionIsJudgedSoFarAndFixedOnlyAtItsStop(t *testing.T) {
	t.Parallel()
	a := newArchive(t)
	s := Must(a.DB.Create(t.Context(), exam.Session{ID: uuid.New(), Candidate: First, Vehicle: "01", Origin: exam.FromReceiver, StartedAt: Start}))
	raw := rig.Exam{}.Stream()
	damage := []exam.Event{{Kind: exam.EventDamage, At: Start, Count: 1}}
	Must(a.DB.Append(t.Context(), &exam.Batch{Session: s.ID, Points: Assemble(raw), Raw: append(raw, "noise"...), Events: damage}))
	Equal(t, "state", Must(a.Settle(t.Context(), s.ID)).State, exam.Recording)
	Equal(t, "summary", Must(a.DB.Summary(t.Context(), s.ID)), nil)
	soFar := Must(a.Report(t.Context(), s.ID))
	Equal(t, "findings", Kinds(soFar), "damaged_lines")

	Must(a.DB.Append(t.Context(), &exam.Batch{Session: s.ID, StoppedAt: Start.Add(2 * time.Second)}))
	Must(a.Settle(t.Context(), s.ID))
	summary := Must(a.DB.Summary(t.Context(), s.ID))
	Equal(t, "hashes", []string{summary.TrackSHA256, summary.RawSHA256}, []string{seal.Hash(raw), seal.Hash(append(raw, "noise"...))})
	tamper(t, a, "DELETE FROM events")
	Equal(t, "the fixed report", Must(a.Report(t.Context(), s.ID)), soFar)

	_, err := a.Settle(t.Context(), uuid.New())
	Equal(t, "an unknown session", exam.CodeOf(err), exam.NotFound)
}

func TestAnInterruptedSettlingIsFinishedWithTheSameSeal(t *testing.T) {
	t.Parallel()
	a := newArchive(t)
	s := rig.Stored(t, a, scored)
	unblock := block(t, a)
	_, err := a.Settle(t.Context(), s.ID)
	Equal(t, "failure", exam.CodeOf(err), exam.Unavailable)
	Equal(t, "unsettled", Must(a.DB.Unsettled(t.Context())), []uuid.UUID{s.ID})
	sealed := string(Must(a.DB.Revisions(t.Context(), s.ID))[0].Seal)
	unblock()

	// This is what a crash leaves just after the seal has its name, and half way through the track.
	put(t, inExports(a, day+stem+"90.seal"), sealed)
	put(t, inExports(a, day+"."+stem+"90.seal.part"), sealed)
	put(t, inExports(a, day+"."+stem+"90.txt.part"), "$KSXT,half")
	Must(a.Settle(t.Context(), s.ID))
	Equal(t, "files", contents(a.Data.Exports()), map[string]string{day + stem + "90.seal": sealed, day + stem + "90.txt": KSXTLines(scored.Stream())})
	Equal(t, "seals made", len(Must(a.DB.Links(t.Context(), a.Key.Signer()))), 1)
	Equal(t, "unsettled", len(Must(a.DB.Unsettled(t.Context()))), 0)
}

func TestPointsChangedSinceTheStopNeverBecomeATrackFile(t *testing.T) {
	t.Parallel()
	a := newArchive(t)
	s := rig.Settled(t, a, rig.Exam{})
	tamper(t, a, "DELETE FROM points WHERE seq = 4")
	Contains(t, fmt.Sprint(a.WriteTrack(t.Context(), io.Discard, s, trackfile.Text)), "have changed in the database")
	_, err := a.Revise(t.Context(), s.ID, exam.Revision{Score: new(90), At: Start})
	Equal(t, "failure", exam.CodeOf(err), exam.Unavailable)
	Equal(t, "files", exported(a), []string{day + stem + "90.seal"})
}

func TestOtherFormatsAreTitledWithAnOriginThatIsNoReceiver(t *testing.T) {
	t.Parallel()
	a := newArchive(t)
	s := rig.Settled(t, a, scored)
	for _, c := range []struct {
		origin exam.Origin
		want   string
	}{
		{exam.FromReceiver, "90<"}, {exam.FromSimulator, "90 (simulator)<"}, {exam.FromImport, "90 (import)<"},
	} {
		t.Run(string(c.origin), func(t *testing.T) {
			s.Origin = c.origin
			var gpx strings.Builder
			OK(t, a.WriteTrack(t.Context(), &gpx, s, Must(trackfile.Named("gpx"))))
			Contains(t, gpx.String(), stem+c.want, "<trkpt")
		})
	}
}

// movingEpochs are enough for the simulated car to move off and leave fingerprints.
const movingEpochs = 50

func TestATrackThatRepeatsAnEarlierOneIsSealedAsAReplay(t *testing.T) {
	t.Parallel()
	a := newArchive(t)
	original := rig.Settled(t, a, rig.Exam{Epochs: movingEpochs})
	honest := rig.Settled(t, a, rig.Exam{Epochs: movingEpochs, Seed: 1, Start: Start.Add(time.Hour)})
	rig.Settled(t, a, rig.Exam{Epochs: movingEpochs, Start: Start.Add(2 * time.Hour), Score: new(90)})
	Equal(t, "findings of the others", []int{original.Findings, honest.Findings}, []int{0, 0})
	report := *statement(a, day+stem+"90").Report
	Equal(t, "findings", Kinds(report), "replayed_track")
	Equal(t, "of", report.Findings[0].Detail, original.ID.String())
}
