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
		b.sees("#state", "就绪", "Ready")
		b.sees("#gauge-rate", "10.0 Hz")
		b.until("!document.querySelector('#sky').hidden")

		file := filepath.Join(t.TempDir(), "roster.csv")
		OK(t, os.WriteFile(file, []byte(rosterFile), 0o600))
		b.do(chromedp.SetUploadFiles(chromedp.CSS("#roster-file"), []string{file}))
		b.sees("#roster-result", "第 4 行：身份证明号码被表格软件", "Row 4: A spreadsheet")
		b.sees("#roster ul", "<img src=x>示例甲")
		b.keys("999999199001010017" + kb.Enter + "1" + kb.Enter)
		b.sees("#problem", "校验位", "check character")
		b.look("console-ready")

		b.click("#roster li:last-child button") // the scan that follows must win
		b.keys(First.CandidateID + kb.Enter + kb.Enter)
		b.sees("#state", "正在记录", "Recording")
		b.keys(kb.Enter)
		b.sees("#problem", "请输入成绩", "Type the score")
		loseReceiver(b, receiver)
		b.look("console-trouble")
		receiver.plugged.Store(true)
		b.do(chromedp.Reload())
		b.sees("#state", "正在记录", "Recording")
		b.until("Number(document.querySelector('#points').textContent) > 40")
		b.look("console-recording")
		b.keys("80" + kb.Enter)
		b.sees("#last", "轨迹不完整", "Not complete")
		first := s.sessions()[0]
		Equal(t, "file", first.FileName, firstStem+"80.txt")
		Equal(t, "findings", Kinds(s.report(first)), "gap")
		Contains(t, evaluate[string](b, "fetch(document.querySelector('#last-file').href).then(r => r.text())"), "$KSXT,")

		b.click("#retake")
		b.sees("#running", "第 2 次", "Attempt 2")
		// The second half of a double click, which lands on whatever has taken the button's place.
		b.do(chromedp.DoubleClick(chromedp.CSS("#stop-unscored")))
		b.until("Number(document.querySelector('#points').textContent) > 5")
		Equal(t, "still running", s.status().Session != nil, true)
		b.click("#stop-unscored")
		b.sees("#unscored", "待录入成绩", "Waiting for a score")
		b.look("console-unscored")
		b.click("#unscored input")
		b.keys("100" + kb.Enter)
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
		tap := func(keys string) {
			for _, key := range keys {
				b.click("#keys button:nth-child(" + map[rune]string{'0': "12", '1': "1", '2': "2", '5': "6", '8': "10", '9': "11", 'X': "8"}[key] + ")")
			}
		}
		look := func(name string) {
			b.look(name)
			Equal(t, "an ID in full", strings.Contains(evaluate[string](b, "document.body.innerHTML"), First.CandidateID), false)
			b.do(chromedp.EmulateViewport(800, 480))
			Equal(t, "small or hidden targets", evaluate[int](b, `[...document.querySelectorAll("button")].filter(e => e.checkVisibility())
				.map(e => e.getBoundingClientRect()).filter(r => r.height < 48 || r.width < 48 || r.bottom > innerHeight).length`), 0)
		}

		b.open(s.url + "/kiosk")
		b.sees("#choices", "9999**********0016")
		b.sees("#state", "就绪", "Ready")
		look("kiosk-pick")
		b.click("#choices button")
		look("kiosk-confirm")
		b.click("#start")
		loseReceiver(b, receiver)
		look("kiosk-trouble")
		receiver.plugged.Store(true)
		b.sees("#state", "正在记录", "Recording")

		s.kill()
		b.sees("#banner", "连接已中断", "No connection")
		s.boot()
		b.sees("#state", "正在记录", "Recording")
		look("kiosk-recording")

		b.click("#ask-stop")
		b.click("#keypad [data-back]")
		Equal(t, "one touch stops nothing", s.status().Session != nil, true)
		b.click("#ask-stop")
		tap("900")
		b.click("#accept")
		b.sees("#problem", "0 到 100", "0 to 100")
		look("kiosk-stop")
		b.click("#keys [data-key]")
		b.click("#accept")
		b.sees("#choices", "90")
		Contains(t, Kinds(s.report(s.sessions()[0])), "gap", "restart")

		b.click("#by-hand")
		tap("999999199502020028")
		b.click("#accept")
		b.sees("#chosen", "示例乙")
		b.keys(First.CandidateID + kb.Enter) // a scan replaces the choice, and starts nobody
		b.sees("#chosen", "示例甲")
		b.keys(Second.CandidateID + kb.Enter)
		b.sees("#chosen", "示例乙")
		b.keys(kb.Enter)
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
		b.sees("#state", "Ready", "就绪")
		succeed(t, "token", "add", "keeps-it-closed", "--role", "auditor", "--data", s.data)
		succeed(t, "user", "remove", "考官", "--data", s.data)
		b.until("location.pathname === '/login'")
	})
}
