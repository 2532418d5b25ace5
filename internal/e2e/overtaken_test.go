//go:build linux

package e2e

import (
	"net/http"
	"testing"

	"github.com/chromedp/chromedp/kb"

	. "examtrack/internal/testkit"
)

func TestTheKioskSealsNothingThatOthersHaveChanged(t *testing.T) {
	t.Parallel()
	m := kioskMorning{newMorning(t, "/kiosk", small)}
	review := func(score string) {
		m.press(score)
		m.click("#accept")
		m.sees("#review", score+" 分")
	}
	nameless := person(1)
	nameless.Name = ""
	s := m.server.start(nameless)
	m.runs(nameless)
	m.click("#ask-stop")
	review("85")
	m.sees("#review", person(1).Name)
	m.server.want(http.StatusOK, http.MethodPut, pathOf(s, "/candidate"), jsonOf(person(2)))
	m.sees("#problem", "改为另一名考生")
	m.click("#choices .attention")
	review("85")
	m.server.stop(s, `{"score": 60}`)
	m.sees("#problem", "60 分")

	// An exam that was stopped too early goes on with its drive and its marks, and nobody else is offered those.
	m.mark(m.start(person(3)))
	m.click("#ask-put-right")
	m.scan(person(2).CandidateID)
	m.sees("#doubt", "已参加过考试")
	m.look("move-doubt")
	m.keys(kb.Escape + kb.Escape)
	m.click("#ask-put-right")
	m.click("#ask-cancel")
	m.click("#reasons button:nth-child(3)")
	m.click("#cancel-exam")
	m.sees("#result", "已撤销")
	m.scan(person(4).CandidateID)
	m.sees("#chosen", person(4).Name)
	m.until("document.querySelector('#start-since').hidden")
	m.scan(person(3).CandidateID)
	m.sees("#offer", "刚撤销的考试")
	m.look("again")
	m.click("#start-since")
	m.sees("#live-marks", "共扣 10 分")
	Equal(t, "records", m.records(), []string{"02 1 60 candidate_changed", "03 1 void", "03 1 recording late_start"})
}

func TestTheConsoleAsksWhereAScanOrAScoreMayBeForSomebodyElse(t *testing.T) {
	t.Parallel()
	m := consoleMorning{newMorning(t, "/", large)}
	unlisted := person(77)
	first := m.server.start(unlisted)
	m.runs(unlisted)
	m.server.stop(first, `{"score": 90}`)
	next := m.server.start(person(1))
	m.sees("#running", person(1).Name)
	m.keys("90" + kb.Enter)
	m.sees("#problem", "刚刚开始")
	m.runs(person(1))
	m.server.stop(next, `{"score": 70}`)
	m.sees("#last", "70 分")

	for serial, doubt := range map[string]string{unlisted.Serial: "已考试合格", "E99999902": "像是证件号码"} {
		m.click("#start [name=candidate_id]")
		m.scan(unlisted.CandidateID)
		m.until("document.activeElement.name === 'serial'")
		m.scan(serial)
		m.sees("#ask-start", doubt)
		m.scan(person(2).CandidateID)
		m.sees("#ask-start", "未处理对 示例02 的扫码")
		m.click("#dialog-back")
	}
	m.isIdle(2)
}
