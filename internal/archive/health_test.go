package archive_test

import (
	"log/slog"
	"path/filepath"
	"slices"
	"strings"
	"testing"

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

func TestDamageIsSetAsideWithAnAlarmAndLaterAWarning(t *testing.T) {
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
			Equal(t, "the alarm at the next start", notice(a, c.alarm), "")
			Contains(t, notice(a, "database_set_aside"), aside)
		})
	}
}
