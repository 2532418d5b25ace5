//go:build linux

package e2e

import (
	"fmt"
	"net/http"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"examtrack/internal/car"
	"examtrack/internal/receiver/sim"
	. "examtrack/internal/testkit"
)

// holdForAYear makes a stopped recorder's exams as old in its archive as they would be a year later.
func (s *server) holdForAYear() {
	db := s.database()
	Must(db.ExecContext(s.Context(), "DELETE FROM age; UPDATE holdings SET age_ms = -366 * 86400000"))
	OK(s, db.Close())
}

func TestRetentionRemovesWholeExamsAndTheChainStillHolds(t *testing.T) {
	t.Parallel()
	p := NewPort(t)
	s := serve(t, p.Path)
	old := s.record(First, p, drive(1, 100), 100, `{"score": 80}`)
	s.want(http.StatusOK, http.MethodPut, pathOf(old, "/score"), `{"score": 90, "reason": "typo"}`)
	s.record(Second, p, Epochs(Receiver(sim.Config{Seed: 2, Start: time.Now()}), 0, 10), 10, `{"score": 70}`)
	s.signal(syscall.SIGTERM)
	s.holdForAYear()

	s = launch(t, s.data, "serve", "--source", "sim", "--vehicle", "01", "--retention-days", "30")
	Eventually(t, "the old exam is gone", func() bool { return len(Must(filepath.Glob(s.exported("removals", "*.seal")))) == 1 })
	s.want(http.StatusNotFound, http.MethodGet, pathOf(old, ""), "")
	Equal(t, "sessions", len(s.sessions()), 1)
	Contains(t, string(s.get("audit").body), fmt.Sprintf(`"action":"remove","session":"%s"`, old.ID))
	Contains(t, succeed(t, "verify", s.data), "removal of 2 seals", "0 breaks")
	succeed(t, "verify", save(t, "all.zip", s.get("archive.zip").body), "--whole")
	s.signal(syscall.SIGTERM)
	for name, content := range tree(s.data) {
		Equal(t, name+" holds the ID or the track", strings.Contains(name+content, First.CandidateID) || strings.Contains(content, "$KSXT,20260105"), false)
	}
}

// An import as old as the exam shows that retention has made its pass.
func TestAMisdatedExamSurvivesRetentionInItsCarAndAtTheCentre(t *testing.T) {
	t.Parallel()
	off := backlog(t, "01", 1)
	misdated := func(s *server) bool {
		sessions := s.sessions()
		return len(sessions) == 1 && sessions[0].Origin == "receiver"
	}
	succeed(t, "import", save(t, firstStem+"90.txt", drive(2, 10)), "--data", off.data)
	c := newCentre(t)
	s := c.addCar("01", "sim", off.data)
	Eventually(t, "both have arrived", func() bool { return len(c.sessions()) == 2 })
	s.waitFor("the outbox is empty", func(st car.Status) bool { return st.Centre.Backlog == 0 })

	for _, side := range []*server{s, c.server} {
		side.signal(syscall.SIGTERM)
		side.args = append(side.args, "--retention-days", "1")
		side.boot()
		Eventually(t, "only the import has gone", func() bool { return misdated(side) })
	}
}

func TestAnAdminLetsRetentionGoOnAfterAJumpOfTheCentresClock(t *testing.T) {
	inBothLanguages(t, func(t *testing.T, b *browser) {
		c := launch(t, t.TempDir(), "centre", "--fleet-listen", "127.0.0.1:0")
		c.imported(drive(1, 10))
		c.signal(syscall.SIGTERM)
		tenYearsAgo := time.Now().AddDate(-10, 0, 0).UnixMilli()
		Must(c.database().ExecContext(t.Context(), "REPLACE INTO age VALUES (1, 0, ?, NULL)", tenYearsAgo))
		c.args = append(c.args, "--retention-days", "30")
		c.boot()

		b.open(c.url)
		b.sees("body", "到期删除已暂停", "retention waits for an admin")
		b.look("fleet-clock")
		b.open(c.url + "/records")
		b.sees("#clock", "时间发生跳变", "The clock has jumped")
		b.look("records-clock")
		Equal(t, "exams while it waits", len(c.sessions()), 1)
		evaluate[bool](b, "window.confirm = () => true; true")
		b.click("#clock-confirm")
		b.until("!document.querySelector('#clock')")
		Eventually(t, "the old import has gone", func() bool { return len(c.sessions()) == 0 })
	})
}
