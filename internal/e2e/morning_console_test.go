//go:build linux

package e2e

import (
	"fmt"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"examtrack/exam"
	. "examtrack/internal/testkit"
)

type consoleMorning struct{ morning }

func (m consoleMorning) look(name string) {
	m.Helper()
	m.browser.look("console-" + name)
}

func (m consoleMorning) start(c exam.Candidate) exam.Session {
	m.Helper()
	m.scan(c.CandidateID)
	return m.runs(c)
}

func (m consoleMorning) finish(score string) {
	m.Helper()
	m.keys(score + kb.Enter)
	m.seal(score)
}

func (m consoleMorning) seal(score string) {
	m.Helper()
	m.sees("#review", score+" 分")
	m.click("#seal")
	m.sees("#done", score+" 分")
	m.sees("#last", score+" 分")
}

func TestAMorningOfSlipsOnTheConsole(t *testing.T) {
	t.Parallel()
	m := consoleMorning{newMorning(t, "/", large)}
	for _, slip := range []func(){
		m.doubleClicks, m.nineForNinety, m.scansOutOfTurn, m.wrongPerson, m.wrongStart, m.forgottenStart,
		m.cableOut, m.oneWrongDigit, m.pastedID, m.bookedWithNoSerial,
	} {
		slip()
	}
	Equal(t, "records", m.records(), []string{
		"01 1 90", "02 1 90", "03 1 70", "05 1 100 candidate_changed", "04 1 void", "04 1 80", "06 1 90 late_start",
		"07 1 60 gap", "77 1 90", "08 1 95", "12 1 85 candidate_changed",
	})
	m.sees("#roster-counts", "待考 3 · 考试中 0 · 已考 9")
	m.sees("#roster li", person(9).Name)
	m.look("noon")

	for _, serial := range []string{person(5).Serial, person(6).Serial} {
		m.open(m.server.url + "/records/" + m.server.sessionWithSerial(serial).ID.String())
		m.sees("#findings", "（本机用户）")
		m.sees(".outcome", "合格")
		m.browser.look("exam-" + serial)
	}
	m.open(m.server.url + "/audit")
	for _, action := range []string{"撤销考试", "补记开始", "更换考生"} {
		m.sees("table", action)
	}
	m.browser.look("audit-slips")
}

func (m consoleMorning) doubleClicks() {
	m.keys(person(1).CandidateID)
	m.click("#start .acts")
	m.do(chromedp.MouseClickXY(m.lastTap.X, m.lastTap.Y, chromedp.ClickCount(2), stamped(m.lastTap.at)))
	m.tapAgain(600 * time.Millisecond)
	m.runs(person(1))
	m.keys(kb.Enter)
	m.sees("#problem", "请输入成绩")
	m.scan(person(2).CandidateID)
	m.sees("#problem", "未处理对 示例02 的扫码")
	m.look("scan-refused")
	m.runs(person(1))

	m.keys("90")
	m.click("#stop .primary")
	m.tapAgain(500 * time.Millisecond)
	m.seal("90")
	m.tapAgain(500 * time.Millisecond)
	m.keys(kb.Enter)
	m.isIdle(1)
}

func (m consoleMorning) nineForNinety() {
	m.start(person(2))
	m.keys("9" + kb.Enter + kb.Enter)
	m.sees("#review", person(2).Name)
	m.sees("#review", "不合格")
	m.scan(person(3).CandidateID)
	m.sees("#review", "未处理对 示例03 的扫码")
	m.look("review")
	Equal(m, "state after the first press", m.server.sessions()[0].State, exam.Stopped)
	m.click("#dialog-back")
	m.click("#unscored input")
	m.look("unscored")
	m.keys("90" + kb.Enter)
	m.sees("#review", "90 分")
	m.keys(kb.Tab + kb.Enter)
	m.sees("#last", "90 分 · 合格")
}

func (m consoleMorning) scansOutOfTurn() {
	m.scan(person(1).CandidateID + kb.Enter) // from a scanner that sends two line ends
	m.sees("#ask-start", "已考试合格")
	m.look("passed-already")
	m.isIdle(2)
	m.click("#dialog-back")

	m.click("#roster-filter")
	m.keys("例11")
	m.until("document.querySelectorAll('#roster li').length === 1")
	m.look("filtered")
	m.keys(kb.Backspace + kb.Backspace + kb.Backspace)
	m.mark(m.start(person(3)))
	Equal(m, "what the scan has left in the filter", evaluate[string](m.browser, "document.querySelector('#roster-filter').value"), "")
	m.look("marks")
	m.finish("70")
}

func (m consoleMorning) wrongPerson() {
	m.click(".gauges") // which takes the focus from every field
	m.start(person(4))
	m.click("#ask-put-right")
	m.scan(person(5).CandidateID)
	m.sees("#move", person(5).Name)
	m.look("put-right")
	m.click("#move button")
	m.runs(person(5))
	m.finish("100")
}

func (m consoleMorning) wrongStart() {
	m.start(person(4))
	m.click("#ask-put-right")
	m.click("#cancel-exam")
	m.sees("#put-right", "请填写原因")
	evaluate[int](m.browser, "document.querySelector('#cancel select').selectedIndex = 1")
	m.click("#cancel-exam")
	m.sees("#last", "已撤销")
	m.look("cancelled")
	m.click("#retake")
	m.click("#start-now")
	m.runs(person(4))
	m.finish("80")
}

func (m consoleMorning) forgottenStart() {
	movedOff := m.forgetStart()
	m.look("unrecorded")
	m.scan(person(6).CandidateID)
	m.sees("#ask-start", "起步")
	m.look("late-start")
	m.click("#start-since")
	Equal(m, "start", m.runs(person(6)).StartedAt, movedOff)
	m.finish("90")
}

func (m consoleMorning) cableOut() {
	m.start(person(7))
	m.pullCable("console")
	m.look("incomplete")
	m.finish("60")
	m.sees("#last", "轨迹不完整")
}

func (m consoleMorning) oneWrongDigit() {
	unlisted := person(77)
	m.keys(mistyped(unlisted.CandidateID))
	m.sees("#start .candidate-note", "校验位")
	m.look("wrong-digit")
	m.scan(unlisted.CandidateID)
	m.until("document.activeElement.name === 'serial'")
	m.scan(unlisted.CandidateID)
	m.sees("#problem", "不是考试流水号")
	m.look("scanned-twice")
	m.scan(unlisted.Serial)
	m.runs(unlisted)
	m.finish("90")
}

func (m consoleMorning) pastedID() {
	m.click("#start [name=candidate_id]")
	evaluate[bool](m.browser, fmt.Sprintf("document.execCommand('insertText', false, %q)", pasted(person(8).CandidateID)))
	m.sees("#start .candidate-note", person(8).Name)
	m.keys(kb.Enter)
	m.runs(person(8))
	m.finish("95")
}

// It is also started for the wrong person, which shows only when the score is due.
func (m consoleMorning) bookedWithNoSerial() {
	m.start(person(9))
	m.click("#stop-unscored")
	m.tapAgain(500 * time.Millisecond)
	m.click("#unscored .put-right")
	m.scan(person(12).CandidateID)
	m.click("#move button")
	m.until("document.activeElement.name === 'serial'")
	m.scan(person(12).Serial)
	m.sees("#unscored", person(12).Name)
	m.click("#unscored input")
	m.finish("85")
}
