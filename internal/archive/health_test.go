package archive_test

import (
	"database/sql"
	"log/slog"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"examtrack/exam"
	"examtrack/internal/archive"
	"examtrack/internal/archive/datadir"
	. "examtrack/internal/testkit"
	"examtrack/internal/testkit/rig"
	"examtrack/recorder"
)

// notice returns the message of the archive's alarm or warning of that kind, or "".
func notice(a *archive.Archive, kind string) string {
	var n recorder.Notices
	a.Health(&n)
	for _, each := range slices.Concat(n.Alarms, n.Warnings) {
		if each.Kind == kind {
			return each.Message
		}
	}
	return ""
}

func TestDamageIsSetAsideWithAnAlarmThatStaysUntilItIsSeen(t *testing.T) {
	t.Parallel()
	for _, c := range []struct{ alarm, file string }{{"database_damaged", "examtrack.db"}, {"key_damaged", "seal.key"}} {
		t.Run(c.alarm, func(t *testing.T) {
			data := datadir.Dir(t.TempDir())
			garbage := strings.Repeat("garbage ", 100)
			put(t, filepath.Join(string(data), c.file), garbage)
			var log Buffer
			start := func() (a *archive.Archive, stop func()) {
				a = Must(archive.OpenDespiteDamage(t.Context(), data, archive.Config{Zone: rig.China, Logger: slog.New(slog.NewTextHandler(&log, nil))}))
				t.Cleanup(func() { a.DB.Close() })
				stop = rig.Run(t, a.Run)
				Eventually(t, "the disk is measured", func() bool { return a.Health(new(recorder.Notices)).TotalBytes > 0 })
				return a, stop
			}

			a, stop := start()
			aside := data.SetAside()[0]
			Contains(t, notice(a, c.alarm), aside)
			Contains(t, log.String(), "level=ERROR", aside)
			Equal(t, "a warning beside the alarm", notice(a, "database_set_aside"), "")
			Equal(t, "what is set aside", contents(filepath.Join(string(data), aside))[c.file], garbage)
			rig.Settled(t, a, scored)
			Equal(t, "problems of a new exam", problems(data.Exports()), nil)
			stop()

			a, _ = start()
			Contains(t, notice(a, c.alarm), aside)
			OK(t, a.SeeAlarms(t.Context(), a.Alarms()[len(a.Alarms())-1].ID, exam.AuditEntry{At: Start, Actor: "wang"}))
			Equal(t, "the alarm once it is seen", notice(a, c.alarm), "")
			Contains(t, newestAudit(t, a, "seen").Actor+" "+newestAudit(t, a, "seen").Detail, "wang "+c.alarm)
			Contains(t, notice(a, "database_set_aside"), aside)
		})
	}
}

func TestAReaderThatStaysOpenIsNamedWhileTheLogGrows(t *testing.T) {
	t.Parallel()
	a := newArchive(t)
	rig.Run(t, a.Run)
	outsider := Must(sql.Open("sqlite", a.Data.Database()))
	defer outsider.Close()
	reading := Must(outsider.BeginTx(t.Context(), nil))
	var count int
	OK(t, reading.QueryRowContext(t.Context(), "SELECT count(*) FROM sessions").Scan(&count))
	OK(t, a.DB.SetSite(t.Context(), strings.Repeat("x", 9<<20)))
	Eventually(t, "the warning comes", func() bool { return strings.Contains(notice(a, "database_held"), "keeps a read of examtrack.db open") })
	OK(t, reading.Rollback())
	Eventually(t, "it goes", func() bool { return notice(a, "database_held") == "" })
}
