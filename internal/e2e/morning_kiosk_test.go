//go:build linux

package e2e

import (
	"testing"
	"time"

	"github.com/chromedp/chromedp/kb"

	"examtrack/exam"
	. "examtrack/internal/testkit"
)

type kioskMorning struct{ morning }

// look also checks that every button is large enough for a finger, and that the bar at the foot is on the screen.
func (m kioskMorning) look(name string) {
	m.Helper()
	m.browser.look("kiosk-" + name)
	Equal(m, "small, hidden or overfull buttons", evaluate[string](m.browser, `[...document.querySelectorAll("button")].filter(e => e.checkVisibility())
		.filter(e => (r => r.height < 48 || r.width < 47 || r.bottom > innerHeight && !e.closest("#choices"))(e.getBoundingClientRect())
			|| e.scrollHeight > e.clientHeight + 2).map(e => e.textContent).join()`), "")
}

func (m kioskMorning) start(c exam.Candidate) exam.Session {
	m.Helper()
	m.scan(c.CandidateID)
	m.sees("#chosen", c.Name)
	m.click("#start")
	return m.runs(c)
}

func (m kioskMorning) finish(score string) {
	m.Helper()
	m.click("#ask-stop")
	m.press(score)
	m.click("#accept")
	m.click("#seal")
	m.sees("#result", score+" 分")
}

func TestAMorningOfSlipsOnTheKiosk(t *testing.T) {
	t.Parallel()
	m := kioskMorning{newMorning(t, "/kiosk", small)}
	for _, slip := range []func(){
		m.secondTaps, m.nineForNinety, m.scansOutOfTurn, m.wrongPerson, m.wrongStart, m.forgottenStart,
		m.cableOut, m.oneWrongDigit, m.bookedWithNoSerial, m.scoredByTheJudgingSoftware,
	} {
		slip()
	}
	Equal(t, "records", m.records(), []string{
		"01 1 90", "02 1 90", "03 1 70", "05 1 100 candidate_changed", "04 1 void", "04 1 80", "06 1 90 late_start",
		"07 1 60 gap", "77 1 90", "12 1 85 candidate_changed", "03 2 95",
	})
	m.click("#result [data-back]")
	m.sees("#pick-title", "待考 4 · 考试中 0 · 已考 8")
	m.sees("#choices li", person(8).Name)
	m.look("noon")
}

func (m kioskMorning) secondTaps() {
	m.look("pick")
	m.click("#choices button")
	m.tapAgain(400 * time.Millisecond)
	m.look("confirm")
	m.isIdle(0)
	m.click("#start")
	m.tapAgain(700 * time.Millisecond)
	m.runs(person(1))
	m.click("#ask-stop")
	m.tapAgain(500 * time.Millisecond)
	m.press("90")
	m.look("stop")
	m.click("#accept")
	m.tapAgain(400 * time.Millisecond)
	m.tapAgain(time.Second)
	m.sees("#review", "合格")
	Equal(m, "state after the first press", m.server.sessions()[0].State, exam.Stopped)
	m.click("#seal")
	m.tapAgain(600 * time.Millisecond)
	m.tapAgain(2 * time.Second)
	m.sees("#result", "轨迹完整")
	m.look("result")
	m.isIdle(1)
}

func (m kioskMorning) nineForNinety() {
	m.start(person(2))
	m.click("#ask-stop")
	m.keys("9" + kb.Enter + kb.Enter)
	m.sees("#review", person(2).Name)
	m.sees("#review", "不合格")
	m.look("review")
	m.click("#review [data-back]")
	m.press("900")
	m.sees("#prompt", "0 到 100")
	m.press("<")
	m.click("#accept")
	m.click("#seal")
	m.sees("#result", "90 分")
}

func (m kioskMorning) scansOutOfTurn() {
	m.scan(person(1).CandidateID + kb.Enter) // from a scanner that sends two line ends
	m.sees("#doubt", "已考试合格")
	m.look("passed-already")
	m.isIdle(2)

	m.mark(m.start(person(3)))
	m.scan(person(4).CandidateID)
	m.sees("#problem", "未处理对 示例04 的扫码")
	m.look("scan-refused")
	m.click("#ask-stop")
	m.press("7")
	m.scan(person(4).CandidateID)
	m.sees("#problem", "未处理对 示例04 的扫码")
	m.press("0")
	m.click("#accept")
	m.click("#seal")
	m.sees("#result", "70 分")
}

func (m kioskMorning) wrongPerson() {
	m.start(person(4))
	m.click("#ask-put-right")
	m.look("put-right")
	m.click("#ask-move")
	m.look("move-whom")
	m.click("#choices button")
	m.sees("#chosen", person(5).Name)
	m.look("move")
	m.click("#start")
	m.runs(person(5))
	m.finish("100")
}

func (m kioskMorning) wrongStart() {
	m.start(person(4))
	m.click("#ask-put-right")
	m.click("#ask-cancel")
	m.click("#reasons button")
	m.look("cancel")
	m.click("#cancel-exam")
	m.sees("#result", "已撤销")
	m.look("cancelled")
	m.start(person(4))
	m.finish("80")
}

func (m kioskMorning) forgottenStart() {
	m.click("#result [data-back]")
	movedOff := m.forgetStart()
	m.look("unrecorded")
	m.scan(person(6).CandidateID)
	m.sees("#offer", "起步")
	m.look("late-start")
	m.click("#start-since")
	Equal(m, "start", m.runs(person(6)).StartedAt, movedOff)
	m.finish("90")
}

func (m kioskMorning) cableOut() {
	m.start(person(7))
	m.pullCable("kiosk")
	m.open(m.server.url + "/kiosk")
	m.sees("#banner", "本场已不完整")
	m.look("incomplete")
	m.finish("60")
	m.sees("#result", "轨迹不完整")
	m.look("result-incomplete")
}

func (m kioskMorning) oneWrongDigit() {
	unlisted := person(77)
	m.click("#result [data-back]")
	m.click("#by-hand")
	m.press(mistyped(unlisted.CandidateID))
	m.sees("#prompt", "校验位")
	m.click("#typed span:nth-of-type(11)")
	m.look("wrong-digit")
	m.press("<" + unlisted.CandidateID[10:11])
	m.click("#accept")
	m.sees("#prompt", "流水号")
	m.scan(unlisted.CandidateID)
	m.sees("#problem", "不是考试流水号")
	m.look("scanned-twice")
	m.scan(unlisted.Serial)
	m.sees("#chosen", unlisted.CandidateID)
	m.click("#start")
	m.runs(unlisted)
	m.finish("90")
}

// It is also started for the wrong person, which shows only when the score is due.
func (m kioskMorning) bookedWithNoSerial() {
	m.start(person(8))
	m.click("#ask-stop")
	m.click("#keypad-other")
	m.look("stop-unscored")
	m.click("#stop-now")
	m.sees("#result", "待录入成绩")
	m.click("#result-score")
	m.click("#keypad-other")
	m.click("#ask-move")
	m.click("#by-hand")
	m.press(person(12).CandidateID[14:17])
	m.click("#accept")
	m.look("filtered")
	m.click("#choices button")
	m.sees("#prompt", "示例12 的考试流水号")
	m.scan(person(12).Serial)
	m.click("#start")
	m.sees("#choices .attention", person(12).Name)
	m.look("unscored")
	m.click("#choices .attention")
	m.press("85")
	m.click("#accept")
	m.click("#seal")
	m.sees("#result", "85 分")
}

func (m kioskMorning) scoredByTheJudgingSoftware() {
	m.scan(person(3).CandidateID)
	m.sees("#doubt", "补考")
	m.click("#start")
	m.server.stop(m.runs(person(3)), `{"score": 95}`)
	m.sees("#result", "95 分")
}

func TestEveryExamThatWaitsForAScoreCanBeReached(t *testing.T) {
	t.Parallel()
	b, s := newBrowser(t, "en"), serve(t, NewPort(t).Path)
	for n := 1; n <= 55; n++ {
		s.stop(s.start(person(n)), "")
	}
	b.open(s.url)
	b.click("#unscored li:last-child input")
	b.keys("90" + kb.Enter)
	b.sees("#review", person(1).Name)
	b.click("#seal")
	b.sees("#unscored h2", "54")
	b.open(s.url + "/kiosk")
	b.click("#choices li:nth-child(54) button")
	b.sees("#prompt", "Score of "+person(2).Name)
	Equal(t, "the oldest one's score", s.sessionWithSerial(person(1).Serial).Score, new(90))
}
