//go:build linux

package e2e

import (
	"fmt"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"examtrack/exam"
	"examtrack/internal/car"
	. "examtrack/internal/testkit"
)

// person returns the nth made-up candidate, from 1.
func person(n int) exam.Candidate {
	for _, last := range "0123456789X" {
		c := exam.Candidate{CandidateID: fmt.Sprintf("9999991990%02d%02d%03d%c", 1+n%12, 1+n%28, 100+n, last), Serial: fmt.Sprintf("02601050%05d", n), Name: fmt.Sprintf("示例%02d", n)}
		if tidied, err := c.Tidy(); err == nil {
			return tidied
		}
	}
	panic("one check character is always right")
}

// uploadPeople lists the first so many people. The last has no serial number, as in a booking system's export.
func (s *server) uploadPeople(count int) {
	rows := "id,serial,name\n"
	for n := 1; n < count; n++ {
		rows += person(n).CandidateID + "," + person(n).Serial + "," + person(n).Name + "\n"
	}
	s.want(http.StatusOK, http.MethodPost, "roster", rows)
	s.want(http.StatusOK, http.MethodPost, "roster", "身份证明号码,姓名\n"+person(count).CandidateID+","+person(count).Name)
}

// morning is one car and its operator's page.
type morning struct {
	*browser
	car    *steeredCar
	server *server
}

func newMorning(t *testing.T, path string, size [2]int64) morning {
	m := morning{browser: newBrowser(t, "zh"), car: newSteeredCar(t)}
	m.server = serve(t, m.car.Path, "--pass-mark", "80")
	m.server.uploadPeople(12)
	m.resize(size)
	m.open(m.server.url + path)
	m.sees("#state", "就绪")
	m.sees("main", "待考 12")
	return m
}

// runs waits until the page and the recorder both have that candidate's exam running, with some points.
func (m morning) runs(c exam.Candidate) exam.Session {
	m.Helper()
	m.server.waitFor(c.Serial+" is driving", func(st car.Status) bool {
		return st.Session != nil && st.Session.Serial == c.Serial && st.Session.Points > 5
	})
	m.sees("#running", c.Serial)
	m.until("!document.querySelector('dialog, body.busy')")
	return *m.server.status().Session
}

func (m morning) isIdle(exams int) {
	m.Helper()
	Equal(m, "the running exam", m.server.status().Session, nil)
	Equal(m, "exams", len(m.server.sessions()), exams)
}

// forgetStart drives off with no exam, and returns when the car moved off.
func (m morning) forgetStart() time.Time {
	m.car.driving.Store(true)
	m.sees("#banner", "但未开始考试")
	m.sees(".plan figcaption", "未在记录")
	m.car.driving.Store(false)
	return *m.server.status().UnrecordedSince
}

// pullCable has the alarm sound, silences it, and puts the cable back.
func (m morning) pullCable(page string) {
	evaluate[bool](m.browser, `(start => {
		window.tones = 0;
		OscillatorNode.prototype.start = function (at) { tones++; start.call(this, at); };
		return true;
	})(OscillatorNode.prototype.start)`)
	m.car.unplugged.Store(true)
	m.until("tones > 0")
	m.look(page + "-alarm")
	m.click("#silence")
	m.until("document.querySelector('#silence').hidden")
	m.car.unplugged.Store(false)
	m.sees("#banner", "本场已不完整")
	m.sees("#incomplete", "不完整")
}

func (m morning) mark(s exam.Session) {
	m.server.want(http.StatusCreated, http.MethodPost, pathOf(s, "/marks"), `{"kind": "item_start", "label": "倒车入库"}`)
	m.server.want(http.StatusCreated, http.MethodPost, pathOf(s, "/marks"), `{"kind": "deduction", "label": "<b>中途停车", "deduction": 10}`)
	m.sees("#live-marks", "扣 10 分 <b>中途停车")
}

// records gives each exam, oldest first, as the end of its serial number, its attempt, its result and its findings.
func (m morning) records() (lines []string) {
	for _, s := range slices.Backward(m.server.sessions()) {
		result := string(s.State)
		if s.Score != nil {
			result = fmt.Sprint(*s.Score)
		}
		lines = append(lines, strings.TrimSpace(fmt.Sprint(s.Serial[len(s.Serial)-2:], " ", s.Attempt, " ", result, " ", Kinds(m.server.report(s)))))
	}
	return lines
}

// mistyped has one wrong digit, the eleventh.
func mistyped(id string) string { return id[:10] + string('0'+(id[10]-'0'+1)%10) + id[11:] }

// pasted has what a web page or a chat leaves in an ID.
func pasted(id string) string { return " " + id[:6] + "\u200b" + id[6:] }
