package archive_test

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/google/uuid"

	"examtrack/exam"
	"examtrack/internal/archive"
	"examtrack/internal/archive/seal"
	. "examtrack/internal/testkit"
	"examtrack/internal/testkit/rig"
)

// measuredWith says which model and site an exam gets, and why.
func measuredWith(t *testing.T, a *archive.Archive, id uuid.UUID) string {
	t.Helper()
	scene, basis, err := a.SceneOf(t.Context(), Must(a.DB.Session(t.Context(), id)))
	OK(t, err)
	model, line := "-", "-"
	if scene.Model != nil {
		model = scene.Model.Name
	}
	if scene.Lines != nil {
		line = scene.Lines[0].Name
	}
	return fmt.Sprintf("%s %s, %s %s", basis.ModelSource, model, basis.SiteSource, line)
}

func pathsOf(d exam.Drawings) (paths []string) {
	for _, each := range seal.DrawingsIn(d) {
		paths = append(paths, each.Path())
	}
	return paths
}

func TestAnExamIsMeasuredWithWhatWasInForceAtItsStart(t *testing.T) {
	t.Parallel()
	a := newArchive(t)
	early := rig.Settled(t, a, rig.Exam{Candidate: Second, Seed: 1})
	Equal(t, "with nothing", measuredWith(t, a, early.ID), "none -, none -")

	first := rig.Survey(t, a, "first")
	s := rig.Stored(t, a, rig.Exam{})
	rig.Survey(t, a, "second")
	s = revise(t, a, s.ID, new(90))
	Equal(t, "an exam that had none", measuredWith(t, a, early.ID), "today second, today second")
	Equal(t, "an exam that had them", measuredWith(t, a, s.ID), "start first, start first")
	Equal(t, "its seal", statement(a, day+s.Stem()).Drawings, first)
	Equal(t, "files", exported(a), append(pairs(day+s.Stem()), pathsOf(first)...))
	Equal(t, "problems", problems(a.Data.Exports()), nil)

	Must(a.PutInForce(t.Context(), exam.DrawingVersion{Kind: exam.ModelDrawing, Vehicle: "01"}, nil))
	Equal(t, "after a removal", measuredWith(t, a, early.ID)+"; "+measuredWith(t, a, s.ID), "none -, today second; start first, start first")
}

func TestAnExportHasEachDrawingThatItsSealsNameOnce(t *testing.T) {
	t.Parallel()
	a, out := newArchive(t), t.TempDir()
	rig.Survey(t, a, "of another exam")
	rig.Settled(t, a, rig.Exam{Candidate: Second, Seed: 1, Score: new(80)})
	named := rig.Survey(t, a, "named")
	rig.Settled(t, a, rig.Exam{Seed: 2, Score: new(90)})
	rig.Settled(t, a, rig.Exam{Seed: 3, Score: new(100)})
	rig.Survey(t, a, "later")

	Equal(t, "files", Must(a.WriteFolder(t.Context(), out, exam.Filter{Serial: First.Serial})), 6)
	Equal(t, "the site", contents(out)[pathsOf(named)[1]], string(rig.SiteFile("named")))
	Equal(t, "the model", contents(out)[pathsOf(named)[0]], string(rig.ModelFile("named")))
}

func TestAnEditOfAnExamsDrawingsShows(t *testing.T) {
	t.Parallel()
	for name, edit := range map[string]string{
		"another model": "UPDATE session_drawings SET model_sha256 = site_sha256",
		"none":          "DELETE FROM session_drawings",
	} {
		t.Run(name, func(t *testing.T) {
			a := newArchive(t)
			rig.Survey(t, a, "first")
			waiting, scored := rig.Settled(t, a, rig.Exam{Candidate: Second, Seed: 1}), rig.Settled(t, a, rig.Exam{Score: new(90)})
			tamper(t, a, edit)
			Equal(t, "with no score", check(t, a, waiting.ID), "differs [stop]")
			Equal(t, "with a seal", check(t, a, scored.ID), "differs [drawings]")
		})
	}
}

func TestAChangedDrawingIsNeverUsed(t *testing.T) {
	t.Parallel()
	a := newArchive(t)
	first := rig.Survey(t, a, "first")
	s := rig.Settled(t, a, rig.Exam{Score: new(90)})
	rig.Survey(t, a, "second")
	const forge = "UPDATE drawings SET file = CAST(replace(CAST(file AS TEXT), 'first', 'forged') AS BLOB)"

	tamper(t, a, forge)
	Equal(t, "from the exports folder", measuredWith(t, a, s.ID), "start first, start first")
	Equal(t, "the database has it back", Must(a.DB.Drawing(t.Context(), first.SiteSHA256)), rig.SiteFile("first"))

	tamper(t, a, forge)
	put(t, inExports(a, pathsOf(first)[0]), string(rig.ModelFile("forged")))
	Equal(t, "with both copies changed", measuredWith(t, a, s.ID), "lost -, start first")
	count, err := a.WriteFolder(t.Context(), t.TempDir(), exam.Filter{})
	Equal(t, "files that are still exported", count, 3)
	Contains(t, fmt.Sprint(err), pathsOf(first)[0], "is lost or has been changed")
	Equal(t, "alarms", rig.AlarmKinds(a), "drawing_lost")
}

func TestADrawingThatCannotBeWrittenKeepsNoTrackAway(t *testing.T) {
	t.Parallel()
	a := newArchive(t)
	rig.Survey(t, a, "first")
	put(t, inExports(a, "drawings"), "in the way")
	s, err := a.Settle(t.Context(), rig.Stored(t, a, rig.Exam{Score: new(90)}).ID)
	Equal(t, "failure", exam.CodeOf(err), exam.Unavailable)
	Equal(t, "files", exported(a), append(pairs(day+s.Stem()), "drawings"))
}

func TestDrawingsComeBackWithTheirExams(t *testing.T) {
	t.Parallel()
	t.Run("after the database is lost", func(t *testing.T) {
		a := newArchive(t)
		rig.Survey(t, a, "first")
		s := rig.Settled(t, a, rig.Exam{Score: new(90)})
		a = rig.Restart(t, a, func() { remove(t, Must(filepath.Glob(a.Data.Database()+"*"))...) })
		Equal(t, "check", check(t, a, s.ID), "matches")
		Equal(t, "from a later backup", measuredWith(t, rig.FromBackup(t, rig.Backup(t, a), a.Config), s.ID), "start first, start first")
	})
	t.Run("after a restore", func(t *testing.T) {
		a := newArchive(t)
		rig.Survey(t, a, "first")
		backup := rig.Backup(t, a)
		rig.Survey(t, a, "second")
		waiting := rig.Settled(t, a, rig.Exam{})
		running := Must(a.DB.Create(t.Context(), exam.Session{ID: uuid.New(), Candidate: Second, Vehicle: "01", Origin: exam.FromReceiver, StartedAt: Start}))
		third := rig.Survey(t, a, "third")
		a = rig.Restart(t, a, func() { Must(archive.Restore(t.Context(), backup, a.Data, a.Config)) })
		Equal(t, "check", check(t, a, waiting.ID), "signed")
		Equal(t, "the exams", measuredWith(t, a, waiting.ID)+"; "+measuredWith(t, a, running.ID), "start second, start second; start second, start second")
		Equal(t, "in force", Must(a.DB.DrawingsInForce(t.Context(), "01")), third)
	})
	t.Run("after their folder is deleted", func(t *testing.T) {
		a := newArchive(t)
		first := rig.Survey(t, a, "first")
		rig.Settled(t, a, rig.Exam{Score: new(90)})
		OK(t, os.RemoveAll(inExports(a, "drawings")))
		rig.Run(t, a.Run)
		Eventually(t, "they are written again", func() bool { return slices.Contains(exported(a), pathsOf(first)[1]) })
	})
}

func TestTheLinesOfTheFirstReleaseBecomeAVersionWithTheFirstModel(t *testing.T) {
	t.Parallel()
	a := newArchive(t)
	const stored = `{"type":"MultiLineString","coordinates":[[[117.2,31.8],[117.2001,31.8]]]}`
	OK(t, a.DB.SetSite(t.Context(), stored))
	s := rig.Settled(t, a, rig.Exam{Score: new(90)})
	Equal(t, "files", exported(a), pairs(day+s.Stem()))

	for _, name := range []string{"first", "second"} {
		Must(a.PutInForce(t.Context(), exam.DrawingVersion{Kind: exam.ModelDrawing, Vehicle: "01"}, rig.ModelFile(name)))
	}
	Equal(t, "versions", len(Must(a.DB.DrawingVersions(t.Context()))), 3)
	Equal(t, "the exam", measuredWith(t, a, s.ID), "today second, today #1")
	Equal(t, "the bare lines", Must(a.DB.Site(t.Context())), stored)
}
