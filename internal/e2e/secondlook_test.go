//go:build linux

package e2e

import (
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp/kb"

	"examtrack/exam"
	"examtrack/internal/car"
	"examtrack/internal/receiver/sim"
	. "examtrack/internal/testkit"
)

// A click on the roster must neither scroll Start under the finger, nor shift another name there.
func (b *browser) clickNameTwice(c exam.Candidate, row int) {
	b.Helper()
	b.click(fmt.Sprintf("#roster li:nth-child(%d) button", row))
	b.sees("#ask-start", c.Name)
	b.tapAgain(secondThought)
	b.keys(kb.Enter)
	b.sees("#ask-start", c.Name)
	b.checkFinger()
}

func TestTheConsoleLeadsBackToWhatWasMeant(t *testing.T) {
	t.Parallel()
	m := consoleMorning{newMorning(t, "/", large)}
	m.clickNameTwice(person(11), 11)
	m.look("name-clicked")
	m.isIdle(0)
	m.click("#start-now")
	first := m.runs(person(11))
	m.until("document.querySelector('#roster ul').inert")

	// After Back, the next keys take the place of the score.
	for _, score := range []string{"9", "8", "90"} {
		m.keys(score + kb.Enter)
		m.until("document.querySelector('#review .figure')?.textContent === '%s 分'", score)
		m.sees("#unscored", person(11).Name)
		m.click("#dialog-back")
	}

	m.forgetStart()
	second := m.server.start(person(1))
	m.runs(person(1))
	m.until("document.activeElement.form?.id === 'stop'")
	m.click("#unscored input")
	m.keys(kb.Enter)
	m.sees("#review", person(1).Name+" 的考试仍在进行")
	m.look("review-while-running")
	m.click("#dialog-back")
	m.click("#unscored .put-right")
	m.sees("#cancel", "此后又有考试")
	m.click("#dialog-back")
	m.click("#ask-put-right")
	m.until("document.querySelector('#cancel .caution')?.textContent === ''")
	m.click("#dialog-back")

	// The drive to the start line can be left out of an exam that is started again.
	m.server.want(http.StatusOK, http.MethodPost, pathOf(second, "/cancel"), `{"reason": "stopped too early"}`)
	m.sees("#last", "已撤销")
	Eventually(t, "the page's status has the cancel", func() bool {
		return evaluate[bool](m.browser, "import('/assets/offer.js').then(offer => !!offer.statusOf().cancelled)")
	})
	m.click("#retake")
	m.sees("#ask-start", "已起步")
	m.look("two-offers")
	m.click("#start-since-other")
	Equal(t, "start", m.runs(person(1)).StartedAt, second.StartedAt)
	Equal(t, "the first exam", m.server.sessionWithSerial(first.Serial).State, exam.Stopped)
}

func TestAClickOnANameWithNoSerialNumberAsksForIt(t *testing.T) {
	t.Parallel()
	m := consoleMorning{newMorning(t, "/", small)}
	m.click("#roster li:last-child button")
	m.sees("#ask-serial", person(12).Name)
	m.tapAgain(secondThought)
	m.look("ask-serial")
	m.scan(person(12).Serial)
	Equal(t, "who", m.runs(person(12)).CandidateID, person(12).CandidateID)
}

func TestTheKioskOffersBothStartsOfACancelledDrive(t *testing.T) {
	t.Parallel()
	m := kioskMorning{newMorning(t, "/kiosk", small)}
	m.forgetStart()
	s := m.server.start(person(1))
	m.runs(person(1))
	m.server.want(http.StatusOK, http.MethodPost, pathOf(s, "/cancel"), `{"reason": "stopped too early"}`)
	m.sees("#result", "已撤销")
	m.scan(person(1).CandidateID)
	m.click("#swap-offer")
	m.look("two-offers")
	m.click("#start-since")
	Equal(t, "start", m.runs(person(1)).StartedAt, s.StartedAt)
}

func TestThePlanShowsAllOfAStartInThePast(t *testing.T) {
	t.Parallel()
	const epochs = 20 * 60 * 20
	p, receiver := NewPort(t), Receiver(sim.Config{RateHz: 20})
	s, b := serve(t, p.Path), newBrowser(t, "zh")
	s.waitConnected()
	Must(p.Write(Epochs(receiver, 0, epochs)))
	s.waitFor("the drive is read", func(st car.Status) bool { return st.Receiver.Epochs == epochs })
	b.open(s.url)
	b.until("document.querySelector('.plan.idle')")
	evaluate[bool](b, `(json => {
		Response.prototype.json = function () { return json.call(this).then(body => (body.rows && (window.drawn = body.rows.length), body)); };
		return true;
	})(Response.prototype.json)`)
	s.want(http.StatusCreated, http.MethodPost, "sessions", strings.Replace(jsonOf(First), "{", `{"since": "`+Start.Format(time.RFC3339)+`",`, 1))
	b.until("window.drawn === %d", epochs)
}
