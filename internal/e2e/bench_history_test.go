//go:build linux

package e2e

import (
	"net/http"
	"testing"
	"time"

	"examtrack/exam"
	"examtrack/internal/car"
	"examtrack/internal/receiver/sim"
	. "examtrack/internal/testkit"
)

// An hour of KSXT at 20 Hz with no exam, beside the first release, which holds none of it. Then the last half hour is claimed.
// The comparison leaves out the pages of the binaries themselves, which come and go with the page cache.
func BenchmarkHalfAnHourHeld(b *testing.B) {
	const hour = 3600 * 20
	receiver := Receiver(sim.Config{RateHz: 20})
	idle := func(program func() string) *server {
		p := NewPort(b)
		s := launchProgram(b, program, b.TempDir(), "serve", "--source", p.Path, "--vehicle", "01")
		s.waitConnected()
		pace(p, receiver, 0, hour, 5000)
		s.waitFor("all is read", func(st car.Status) bool { return st.Receiver.Epochs == hour })
		return s
	}
	for b.Loop() {
		b.ReportMetric(idle(releasedBinary).memoryMB("RssAnon"), "MB-released")
		s := idle(binary)
		b.ReportMetric(s.memoryMB("RssAnon"), "MB-held")

		began, body := time.Now(), jsonOf(struct {
			exam.Candidate
			Since time.Time `json:"since"`
		}{First, receiver.State(hour / 2).Time})
		s.want(http.StatusCreated, http.MethodPost, "sessions", body)
		s.waitPoints(hour / 2)
		b.ReportMetric(time.Since(began).Seconds(), "s-claim")
		b.ReportMetric(s.memoryMB("VmHWM"), "MB-peak")
	}
}
