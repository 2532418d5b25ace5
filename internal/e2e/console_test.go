//go:build linux

package e2e

import (
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"examtrack/internal/car"
	. "examtrack/internal/testkit"
)

// loseReceiver pulls the cable in the middle of an exam, and puts it back.
func loseReceiver(b *browser, r *liveReceiver) {
	b.until("Number(document.querySelector('#points').textContent) > 15")
	r.plugged.Store(false)
	b.sees("#banner", "接收机没有数据", "The receiver sends nothing")
	b.sees("#state", "异常", "Trouble")
}

func TestAnExamOnTheConsole(t *testing.T) {
	inBothLanguages(t, func(t *testing.T, b *browser) {
		receiver := newLiveReceiver(t, "ksxt-nmea")
		s := serve(t, receiver.Path)
		b.open(s.url)
		b.sees("#gauge-rate", "10.0 Hz")
		b.until("!document.querySelector('#sky').hidden")

		file := filepath.Join(t.TempDir(), "roster.csv")
		OK(t, os.WriteFile(file, []byte(rosterFile), 0o600))
		b.do(chromedp.SetUploadFiles(chromedp.CSS("#roster-file"), []string{file}))
		b.sees("#roster-result", "第 4 行：身份证明号码被表格软件", "Row 4: A spreadsheet")
		b.sees("#roster ul", "<img src=x>示例甲")
		b.scan("999999199001010017")
		b.sees("#problem", "校验位", "check character")
		b.look("console-ready")

		b.click("#roster li:last-child button")
		b.click("#dialog-back")
		b.sees("#state", "未在记录", "Not recording")
		b.scan(First.CandidateID)
		b.sees("#ask-start", "示例甲")
		b.look("console-ask")
		b.click("#start-now")
		b.sees("#state", "正在记录", "Recording")
		loseReceiver(b, receiver)
		b.look("console-trouble")
		receiver.plugged.Store(true)
		b.do(chromedp.Reload())
		b.sees("#state", "正在记录", "Recording")
		b.until("Number(document.querySelector('#points').textContent) > 40")
		b.look("console-recording")
		b.keys("80" + kb.Enter)
		b.sees("#review", "80")
		b.look("console-seal")
		b.click("#seal")
		b.sees("#last", "80")
		b.sees("#last", "轨迹不完整", "not complete")
		first := s.sessions()[0]
		Equal(t, "file", first.FileName, firstStem+"80.txt")
		Equal(t, "findings", Kinds(s.report(first)), "gap")
		Contains(t, evaluate[string](b, "fetch(document.querySelector('#last-file').href).then(r => r.text())"), "$KSXT,")

		b.click("#retake")
		b.click("#start-now")
		b.sees("#running", "第 2 次", "Attempt 2")
		b.click("#ask-put-right")
		b.look("console-correct")
		b.click("#dialog-back")
		b.click("#stop-unscored")
		b.sees("#unscored", "待录入成绩", "Waiting for a score")
		b.look("console-waiting")
		b.click("#unscored input")
		b.keys("100" + kb.Enter)
		b.click("#seal")
		b.until("document.querySelector('#unscored').hidden")
		Equal(t, "sessions", len(s.sessions()), 2)

		s.kill()
		b.sees("#banner", "连接已中断", "No connection")
	})
}

func TestAnExamOnTheKiosk(t *testing.T) {
	inBothLanguages(t, func(t *testing.T, b *browser) {
		receiver := newLiveReceiver(t, "ksxt")
		s := serve(t, receiver.Path, "--kiosk")
		s.token = succeed(t, "token", "add", "office", "--role", "operator", "--data", s.data)
		s.want(http.StatusOK, http.MethodPost, "roster", rosterFile)
		b.resize(small)
		look := func(name string) {
			kioskMorning{morning{browser: b}}.look(name)
			Equal(t, "an ID in full", strings.Contains(evaluate[string](b, "document.body.innerHTML"), First.CandidateID), false)
		}

		b.open(s.url + "/kiosk")
		b.sees("#choices", "9999**********0016")
		b.sees("#state", "未在记录", "Not recording")
		look("list")
		b.click("#choices button")
		look("offer")
		b.click("#start-since")
		loseReceiver(b, receiver)
		look("trouble")
		receiver.plugged.Store(true)
		b.sees("#state", "正在记录", "Recording")

		s.kill()
		b.sees("#banner", "连接已中断", "No connection")
		s.boot()
		b.sees("#state", "正在记录", "Recording")
		look("recording")
		b.click("#ask-put-right")
		b.click("#ask-cancel")
		look("reasons")
		b.keys(kb.Escape + kb.Escape)

		b.click("#ask-stop")
		b.click("#keypad [data-back]")
		Equal(t, "one touch stops nothing", s.status().Session != nil, true)
		b.click("#ask-stop")
		b.press("90")
		look("score")
		b.click("#accept")
		b.sees("#review", "90")
		look("seal")
		b.click("#seal")
		b.sees("#result", "轨迹不完整", "not complete")
		look("sealed")
		Contains(t, Kinds(s.report(s.sessions()[0])), "late_start", "gap", "restart")

		b.scan(First.CandidateID) // a scan replaces the choice, and starts nobody
		b.sees("#chosen", "示例甲")
		b.scan(Second.CandidateID)
		b.sees("#chosen", "示例乙")
		b.click("#start")
		s.waitFor("the second exam runs", func(st car.Status) bool { return st.Session != nil && st.Session.Serial == Second.Serial })

		b.open(s.url)
		b.until("location.pathname === '/login'")
	})
}

func TestLoggingIn(t *testing.T) {
	inBothLanguages(t, func(t *testing.T, b *browser) {
		s := serve(t, "sim")
		Equal(t, "exit", command(t, []byte("correct horse\n"), "user", "add", "考官", "--role", "operator", "--data", s.data).exit, 0)
		b.open(s.url + "/kiosk")
		b.until("document.activeElement.name === 'name'")
		b.keys("考官" + kb.Tab + "wrong" + kb.Enter)
		b.sees(".problem", "不正确", "is wrong")
		b.look("login")
		b.click("[name=password]")
		b.keys("correct horse" + kb.Enter)
		b.until("location.pathname === '/kiosk'")
		b.open(s.url + "/nothing")
		b.look("error")
		b.open(s.url)
		b.sees("#origin", "模拟数据", "Simulated")
		b.click("#language")
		b.sees("#origin", "Simulated", "模拟数据")
		succeed(t, "token", "add", "keeps-it-closed", "--role", "auditor", "--data", s.data)
		succeed(t, "user", "remove", "考官", "--data", s.data)
		b.until("location.pathname === '/login'")
	})
}
