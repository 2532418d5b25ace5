package archive_test

import (
	"io"
	"path/filepath"
	"strings"
	"testing"

	"examtrack/exam"
	"examtrack/internal/archive"
	"examtrack/internal/archive/datadir"
	. "examtrack/internal/testkit"
	"examtrack/internal/testkit/rig"
)

func backUp(t *testing.T, a *archive.Archive) (to datadir.Dir, problems archive.Incomplete) {
	to = datadir.Dir(filepath.Join(QuickDir(t), "backup"))
	return to, Must(archive.Backup(t.Context(), a.Data, to, a.Config))
}

func TestABackupHoldsTheSealedFilesOfAnEditedExam(t *testing.T) {
	t.Parallel()
	for edit, wantNamed := range map[string]int{
		"DELETE FROM points WHERE seq = 2":               1,
		"DELETE FROM raw_blocks":                         1,
		"DELETE FROM revisions":                          1,
		"PRAGMA foreign_keys = on; DELETE FROM sessions": 0, // the restore rebuilds it
	} {
		t.Run(edit, func(t *testing.T) {
			a := newArchive(t)
			edited := rig.Settled(t, a, scored)
			tamper(t, a, edit)
			rig.Settled(t, a, second)
			backup, named := backUp(t, a)
			Equal(t, "how often it is named", strings.Count(named.Error(), edited.ID.String()), wantNamed)
			Equal(t, "files in the backup", len(contents(backup.Exports())), 2)

			restored := datadir.Dir(QuickDir(t))
			Must(archive.Restore(t.Context(), backup, restored, a.Config))
			Equal(t, "files after a restore", contents(restored.Exports()), contents(a.Data.Exports()))
		})
	}
}

func TestABackupNamesABadPageOnce(t *testing.T) {
	t.Parallel()
	a, bad := withABadPage(t)
	_, named := backUp(t, a)
	Equal(t, "how many are named", len(named), 1)
	Contains(t, named[0], bad.ID.String(), "cannot be read")
}

func TestACancelledExamThatHasLostItsPointsFailsNoBulkJob(t *testing.T) {
	t.Parallel()
	a := newArchive(t)
	cancelled := revise(t, a, rig.Settled(t, a, rig.Exam{}).ID, nil)
	a = rig.Restart(t, a, func() { remove(t, a.Data.Database()) })
	Equal(t, "check", check(t, a, cancelled.ID), "unreadable")
	OK(t, a.WriteZip(t.Context(), io.Discard, exam.Filter{}))
	_, named := backUp(t, a)
	Equal(t, "named by a backup", named, nil)
}
