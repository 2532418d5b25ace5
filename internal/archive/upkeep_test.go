package archive_test

import (
	"log/slog"
	"maps"
	"os"
	"strings"
	"testing"
	"time"

	"examtrack/exam"
	"examtrack/internal/archive"
	"examtrack/internal/archive/seal"
	. "examtrack/internal/testkit"
	"examtrack/internal/testkit/rig"
)

func TestRunSettlesWhatNobodyElseHasAndAlarmsWhileItCannot(t *testing.T) {
	t.Parallel()
	a := newArchive(t)
	unblock := block(t, a)
	rig.Stored(t, a, scored)
	rig.Run(t, a.Run)
	Eventually(t, "the alarm is raised", func() bool { return notice(a, "export_failing") != "" })
	Contains(t, notice(a, "export_failing"), "not yet written", exam.MaskID(First.CandidateID))

	later := rig.Stored(t, a, rig.Exam{})
	Eventually(t, "a later session is settled all the same", func() bool { return Must(a.DB.Summary(t.Context(), later.ID)) != nil })

	unblock()
	Eventually(t, "the alarm ends", func() bool { return notice(a, "export_failing") == "" })
	Equal(t, "files", exported(a), pairs(day+stem+"90"))
}

func TestRunWritesMissingFilesAgain(t *testing.T) {
	t.Parallel()
	a := newArchive(t)
	rig.Settled(t, a, rig.Exam{Score: new(70)})
	revise(t, a, rig.Settled(t, a, rig.Exam{}).ID, nil)
	removal := Must(a.Key.Sign(seal.DescribeRemoval(nil), Must(a.DB.LastLink(t.Context(), a.Key.Signer()))))
	OK(t, a.ReceiveRemoval(t.Context(), removal, nil))
	want := contents(a.Data.Exports())
	for _, name := range []string{day + stem + "70.txt", day + stem + "void.seal", "removals"} {
		OK(t, os.RemoveAll(inExports(a, name)))
	}
	rig.Run(t, a.Run)
	Eventually(t, "the files are back", func() bool { return maps.Equal(contents(a.Data.Exports()), want) })
}

func TestAFileThatCannotBeWrittenAgainIsRetriedAndHoldsUpNoOther(t *testing.T) {
	t.Parallel()
	var log Buffer
	a := rig.Archive(t, archive.Config{Intervals: brisk, Logger: slog.New(slog.NewTextHandler(&log, nil))})
	rig.Settled(t, a, rig.Exam{Start: Start.Add(-24 * time.Hour), Score: new(80)})
	rig.Settled(t, a, scored)
	want := contents(a.Data.Exports())
	OK(t, os.RemoveAll(a.Data.Exports()))
	unblock := block(t, a)
	rig.Run(t, a.Run)
	Eventually(t, "the failure is logged", func() bool { return strings.Contains(log.String(), "missing files are not yet written again") })
	Contains(t, strings.Join(exported(a), " "), "2026-01-04/"+stem+"80.txt")
	unblock()
	Eventually(t, "the files are back", func() bool { return maps.Equal(contents(a.Data.Exports()), want) })
}
