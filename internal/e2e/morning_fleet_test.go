//go:build linux

package e2e

import (
	"fmt"
	"net/http"
	"strings"
	"syscall"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"examtrack/exam"
	"examtrack/internal/car"
	"examtrack/internal/receiver/sim"
	. "examtrack/internal/testkit"
)

func TestAMorningOfSlipsOnTheFleetPage(t *testing.T) {
	t.Parallel()
	address := FreeAddress(t)
	c := hub{launch(t, t.TempDir(), "centre", "--fleet-listen", address, "--pass-mark", "80", "--lock-scores"), "nats://" + address}
	reached, relay := c.through(Network{})
	wheels := []*steeredCar{newSteeredCar(t), newSteeredCar(t), newSteeredCar(t)}
	first, second := c.addCar("01", wheels[0].Path, t.TempDir()), c.addCar("02", wheels[1].Path, t.TempDir())
	patchy := reached.addCar("03", wheels[2].Path, t.TempDir())
	c.uploadPeople(12)
	b := newBrowser(t, "zh")
	b.open(c.url)
	b.sees("#roster-counts", "待考 12")
	b.sees("#banner", "就绪 3 辆")

	// Scans in a row go to free cars, and the same candidate to no second one.
	b.keys(person(1).CandidateID + kb.Enter + person(2).CandidateID + kb.Enter)
	b.sees("#car-01", person(1).Name)
	b.sees("#car-02", person(2).Name)
	b.sees("#roster-counts", "考试中 2")
	b.scan(person(1).CandidateID)
	b.sees("#problem", "已在进行中")
	b.resize(small)
	b.clickNameTwice(person(2), 12)
	b.resize(large)
	b.click("#start-now")
	b.sees("#ask-start .problem", "另一辆考车")
	b.look("fleet-two-cars")
	b.click("#dialog-back")
	patchy.want(http.StatusConflict, http.MethodPost, "sessions", jsonOf(person(1)))

	wheels[2].driving.Store(true)
	b.sees("#banner", "考车 03 已起步")
	b.click("#car-03 td:nth-child(3)")
	b.until("document.querySelector('#car-03.followed')")
	first.want(http.StatusCreated, http.MethodPost, pathOf(*first.status().Session, "/marks"), `{"kind": "deduction", "label": "中途停车", "deduction": 30}`)
	b.sees("#car-01", "扣 30 分 中途停车")
	b.look("fleet-unrecorded")
	b.scan(person(3).CandidateID)
	b.click("#start-since")
	b.sees("#car-03", person(3).Name)
	wheels[2].driving.Store(false)
	b.scan(person(4).CandidateID)
	b.sees("#problem", "没有空闲的考车")

	b.click("#car-02 .put-right")
	b.scan(person(4).CandidateID)
	b.look("fleet-put-right")
	b.click("#move button")
	b.sees("#car-02", person(4).Name)
	b.click("#car-02 .put-right")
	evaluate[int](b, "document.querySelector('#cancel select').selectedIndex = 1")
	b.click("#cancel-exam")
	b.sees("#done", "已撤销")

	b.click("#car-01 input")
	b.keys("70" + kb.Enter + kb.Enter)
	b.sees("#review", "不合格")
	b.look("fleet-review")
	b.click("#seal")
	b.sees("#done", "70 分")

	// Both cars are free now, but a cancelled drive is taken up in its own.
	b.sees("#banner", "就绪 2 辆")
	b.do(chromedp.Reload())
	b.sees("#roster-counts", "待考")
	b.until("document.querySelector('#start').vehicle.value === '01'")
	b.scan(person(4).CandidateID)
	b.sees("#ask-start", "在考车 02 上")
	b.sees("#ask-start", "刚撤销的考试")
	b.click("#dialog-back")
	failed := c.sessionWithSerial(person(1).Serial)
	for _, side := range []*server{c.server, first} {
		Equal(t, "reason", side.want(http.StatusForbidden, http.MethodPut, pathOf(failed, "/score"), `{"score": 90, "reason": "appeal"}`).failure().Reason, "scores_locked")
	}

	// A car that is lost in an exam stands out. It goes on alone, with what it knew of the others.
	patchy.waitRoster(person(1), "scored 1 01")
	relay.Cut()
	b.sees("#banner", "考车 03 在考试中失联")
	b.sees("#state", "异常")
	b.look("fleet-lost")
	patchy.stop(*patchy.status().Session, `{"score": 90}`)
	offline := patchy.start(person(1))
	Equal(t, "the attempt in the offline car", offline.Attempt, 2)
	retake := second.start(person(1))
	relay.Mend()
	b.sees("#issues", "同时在考车 02 和 03")
	b.look("fleet-reconciled")
	second.stop(retake, `{"score": 90}`)
	patchy.stop(offline, `{"score": 60}`)
	for _, side := range []*server{c.server, first, second, patchy} {
		side.waitRoster(person(1), "scored 2 02")
		side.waitRoster(person(3), "scored 1 03")
	}
	Equal(t, "the next attempt", first.start(person(1)).Attempt, 4)

	b.open(second.url + "/kiosk")
	b.sees("#choices", "90 分 · 合格")
}

// waitRoster waits until the roster gives that state, attempt and car for a candidate.
func (s *server) waitRoster(c exam.Candidate, want string) {
	s.Helper()
	Eventually(s, c.Serial+" stands as "+want, func() bool {
		for _, e := range as[struct{ Candidates []exam.RosterEntry }](s.get("roster")).Candidates {
			if e.Serial == c.Serial {
				return fmt.Sprint(e.State, " ", e.Attempt, " ", e.Vehicle) == want
			}
		}
		return false
	})
}

// Two cars get the same bytes. One is started in time, and the other afterwards, from the centre.
func TestAStartInThePastGivesTheFilesOfATimelyStart(t *testing.T) {
	t.Parallel()
	for _, dialect := range []string{"ksxt", "ksxt-nmea", "gga-hdt"} {
		t.Run(dialect, func(t *testing.T) {
			c, receiver := newCentre(t), Receiver(sim.Config{Dialect: dialect}, "gap@40s+2s", "damage@50s+1s")
			ports := []*Port{NewPort(t), NewPort(t)}
			timely, late := serve(t, ports[0].Path), c.addCar("01", ports[1].Path, t.TempDir())
			sent := 0
			send := func(from, to int) {
				stream := Epochs(receiver, from, to)
				sent += len(stream)
				for i, s := range []*server{timely, late} {
					s.waitConnected()
					Must(ports[i].Write(stream))
					s.waitFor("the bytes are read", func(st car.Status) bool { return st.Receiver.Bytes == int64(sent) })
				}
			}
			send(0, 100)
			inTime := timely.start(First)
			send(100, 400)
			since := strings.Replace(startIn("01", First), "{", `{"since": `+jsonOf(receiver.State(100).Time)+",", 1)
			inPast := as[exam.Session](c.want(http.StatusCreated, http.MethodPost, "sessions", since))
			send(400, 450)
			timely.stop(inTime, `{"score": 90}`)
			c.stop(inPast, `{"score": 90}`)
			c.waitSameFiles(2, late)
			for _, file := range []string{"/track.txt", "/raw", "/track.csv"} {
				Equal(t, file, string(c.get(pathOf(inPast, file)).body), string(timely.get(pathOf(inTime, file)).body))
			}
			Contains(t, string(c.get(pathOf(inPast, "/track.seal")).body), `"late_start"`)

			late.whileOff(syscall.SIGTERM, func() {})
			Equal(t, "field, after a restart", late.want(http.StatusBadRequest, http.MethodPost, "sessions", since).failure().Field, "since")
		})
	}
}
