package archive_test

import (
	"bytes"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/uuid"

	"examtrack/exam"
	"examtrack/internal/archive"
	"examtrack/internal/archive/datadir"
	. "examtrack/internal/testkit"
	"examtrack/internal/testkit/database"
	"examtrack/internal/testkit/rig"
)

// withABadPage returns a large archive in which the points of the middle one of three exams cannot be read.
func withABadPage(t *testing.T) (a *archive.Archive, bad exam.Session) {
	a = newArchive(t)
	rig.Settled(t, a, second)
	bad = rig.Settled(t, a, long)
	rig.Settled(t, a, rig.Exam{Epochs: 200, Score: new(70)})
	return rig.Restart(t, a, func() {
		database.SpoilPage(t, a.Data.Database(), middleOf(long))
		database.Enlarge(t, a.Data.Database())
	}), bad
}

func TestOneBadPageStopsNoBulkJob(t *testing.T) {
	t.Parallel()
	a, bad := withABadPage(t)
	files := contents(a.Data.Exports())
	namesTheBadExam := func(t *testing.T, err error) {
		t.Helper()
		problems, _ := errors.AsType[archive.Incomplete](err)
		Equal(t, fmt.Sprint("problems in ", err), len(problems), 1)
		Contains(t, problems[0], bad.ID.String(), "cannot be read")
	}

	t.Run("the background pass raises an alarm", func(t *testing.T) {
		defer rig.Run(t, a.Run)()
		Eventually(t, "there is an alarm", func() bool { return rig.AlarmKinds(a) == "exam_damaged" })
		Equal(t, "about", a.Alarms()[0].Session, bad.ID.String())
	})
	t.Run("a folder has every file", func(t *testing.T) {
		dir := QuickDir(t)
		_, err := a.WriteFolder(t.Context(), dir, exam.Filter{})
		namesTheBadExam(t, err)
		Equal(t, "files", contents(dir), files)
	})
	t.Run("a backup has the others, and that exam's files", func(t *testing.T) {
		backup := datadir.Dir(filepath.Join(QuickDir(t), "backup"))
		Equal(t, "lost", Must(a.Data.Backup(t.Context(), string(backup))).Sessions, []exam.Session{bad})
		restored := rig.FromBackup(t, backup, archive.Config{Intervals: brisk})
		rig.Run(t, restored.Run)
		Eventually(t, "every exam is back", func() bool {
			return len(stems(t, restored)) == 3 && maps.Equal(contents(restored.Data.Exports()), files)
		})
	})
	t.Run("a ZIP is whole, and verify misses a track that is nowhere", func(t *testing.T) {
		remove(t, inExports(a, day+stem+"90.txt"))
		var zipped bytes.Buffer
		namesTheBadExam(t, a.WriteZip(t.Context(), &zipped, exam.Filter{}))
		path := filepath.Join(QuickDir(t), "all.zip")
		OK(t, os.WriteFile(path, zipped.Bytes(), 0o600))
		Equal(t, "problems", problems(path), []string{"missing: the seal is there, but its track file is not"})
	})
	t.Run("retention removes the others", func(t *testing.T) {
		rig.Settled(t, a, rig.Exam{Start: Start.AddDate(2, 0, 0), Epochs: 200, Seed: 9})
		Equal(t, "removed", Must(a.RemoveExpired(t.Context(), exam.Retention{Cutoff: Start.AddDate(1, 0, 0)}, Start)), 2)
		Equal(t, "alarms", rig.AlarmKinds(a), "exam_damaged retention_skips")
	})
	t.Run("the database is not set aside", func(t *testing.T) {
		rig.Settled(t, rig.Restart(t, a, func() {}), second)
		Equal(t, "set aside", a.Data.SetAside(), nil)
	})
}

func TestADamagedRowHidesNoExamFromAnExport(t *testing.T) {
	t.Parallel()
	a := newArchive(t)
	for score := range 3 {
		rig.Settled(t, a, rig.Exam{Score: &score})
	}
	tamper(t, a, "UPDATE sessions SET id = 'garbage' WHERE key = 2")
	dir := QuickDir(t)
	_, err := a.WriteFolder(t.Context(), dir, exam.Filter{})
	Contains(t, fmt.Sprint(err), "1 rows of its sessions cannot be read")
	Equal(t, "files", slices.Sorted(maps.Keys(contents(dir))), pairs(day+stem+"0", day+stem+"1", day+stem+"2"))
}

func TestRetentionGoesPastUnreadableSeals(t *testing.T) {
	t.Parallel()
	a := newArchive(t)
	for score := range 7 {
		rig.Settled(t, a, rig.Exam{Score: &score})
	}
	tamper(t, a, "UPDATE seals SET file = x'00' WHERE sequence <= 6") // more than one pass takes
	Equal(t, "removed", Must(a.RemoveExpired(t.Context(), exam.Retention{Cutoff: Start.AddDate(1, 0, 0)}, Start)), 1)
	Equal(t, "left", len(stems(t, a)), 6)
	Contains(t, notice(a, "retention_skips"), "has expired, and is kept", "5 more")
	Equal(t, "problems", problems(a.Data.Exports()), nil)
}

func TestTheBackgroundPassWaitsForARunningExamAndLooksAtTheFilesToo(t *testing.T) {
	t.Parallel()
	a := newArchive(t)
	rig.Settled(t, a, scored)
	running := Must(a.DB.Create(t.Context(), exam.Session{ID: uuid.New(), Candidate: Second, Vehicle: "01", Origin: exam.FromReceiver, StartedAt: Start}))
	put(t, inExports(a, day+stem+"90.txt"), "edited")
	rig.Run(t, a.Run)
	// Settling an exam takes a turn of the upkeep, and many of the pass's pauses.
	for range 3 {
		s := rig.Stored(t, a, rig.Exam{})
		Eventually(t, "it is settled", func() bool { return Must(a.DB.Summary(t.Context(), s.ID)) != nil })
	}
	Equal(t, "alarms while it runs", rig.AlarmKinds(a), "")

	Must(a.DB.Append(t.Context(), &exam.Batch{Session: running.ID, StoppedAt: Start}))
	Eventually(t, "the file is named", func() bool { return rig.AlarmKinds(a) == "file_differs" })
	remove(t, inExports(a, day+stem+"90.txt"))
	Eventually(t, "it is written again", func() bool { return contents(a.Data.Exports())[day+stem+"90.txt"] == KSXTLines(scored.Stream()) })
	Eventually(t, "its alarm says so", func() bool { return strings.Contains(a.Alarms()[0].Message, "mended") })
}

func TestAPathThatCannotBeListedKeepsNoNewExamFromItsSeal(t *testing.T) {
	t.Parallel()
	a := newArchive(t)
	rig.Settled(t, a, rig.Exam{Start: Start.AddDate(0, 0, -7), Score: new(50)})
	Must(a.RemoveExpired(t.Context(), exam.Retention{Cutoff: Start}, Start))
	a = rig.Restart(t, a, func() { remove(t, a.Data.ChainEnd()) })
	tamper(t, a, "DROP TABLE rivals; CREATE VIEW rivals AS SELECT 0 AS session, '' AS signer, 0 AS sequence, 0 AS number, 0 AS score, "+
		"'' AS reason, '' AS actor, 0 AS at_ms, 'removals/' || json('unreadable') AS path")
	rig.Settled(t, a, scored)
	Equal(t, "problems", problems(a.Data.Exports()), nil)
	Equal(t, "alarms", rig.AlarmKinds(a), "exam_damaged")
}

func TestABackupNamesADamagedTableAndGetsItsLinksBack(t *testing.T) {
	t.Parallel()
	a := newArchive(t)
	revise(t, a, rig.Settled(t, a, scored).ID, new(80))
	chain := Must(a.DB.Links(t.Context(), a.Key.Signer()))
	OK(t, a.DB.Close())
	database.SpoilPage(t, a.Data.Database(), chain[1].SHA256)
	backup := filepath.Join(QuickDir(t), "backup")
	Equal(t, "lost", Must(a.Data.Backup(t.Context(), backup)).Tables, []string{"links"})
	Equal(t, "links", Must(rig.FromBackup(t, datadir.Dir(backup), archive.Config{}).DB.Links(t.Context(), a.Key.Signer())), chain)
}
