package web

import (
	"fmt"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"examtrack/exam"
	. "examtrack/internal/testkit"
	"examtrack/internal/testkit/rig"
)

func TestMetricsTellOfTheCarAndNeverOfTheCandidate(t *testing.T) {
	t.Parallel()
	synctest.Test(t, func(t *testing.T) { // in which the last point never grows old
		f := inCar(t)
		scrape := func() (ours string) {
			for line := range strings.Lines(f.get(t, "/metrics", asAuditor).is(t, "200")) {
				if rest, ok := strings.CutPrefix(line, "examtrack_"); ok {
					ours += strings.Replace(rest, `{vehicle="01"}`, "", 1)
				}
			}
			return ours
		}
		Contains(t, scrape(), "recording 0\n", "receiver_quality 0\n", "alarms 1\n")

		f.newExam(t, exam.Recording)
		time.Sleep(300 * time.Millisecond)
		// The whole text is compared, so that no name, ID or position can slip into it.
		Equal(t, "metrics", scrape(), fmt.Sprintf(`alarms 0
disk_free_bytes 0
receiver_bytes_total %d
receiver_connected 1
receiver_damaged_lines_total 0
receiver_epochs_total 10
receiver_quality 6
receiver_rate_hz 5
receiver_unread_lines_total 0
recording 1
session_points 10
waiting_points 0
warnings 0
`, len(rig.Exam{}.Stream())))
	})
}
