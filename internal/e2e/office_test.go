//go:build linux

package e2e

import (
	"archive/zip"
	"bytes"
	"encoding/base64"
	"fmt"
	"io"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"examtrack/exam"
	"examtrack/internal/demo"
	"examtrack/internal/fleet/centre"
	"examtrack/internal/receiver/sim"
	. "examtrack/internal/testkit"
)

// tabTo presses Tab until the element has the focus, so it fails for one that a keyboard cannot reach.
func (b *browser) tabTo(selector string) {
	b.Helper()
	b.until("document.readyState === 'complete' && document.querySelector(%q)?.checkVisibility()", selector)
	for range 150 {
		if evaluate[bool](b, fmt.Sprintf("document.activeElement.matches(%q)", selector)) {
			return
		}
		b.keys(kb.Tab)
	}
	b.Fatalf("Tab does not reach %s", selector)
}

// enter presses a control by keyboard. The pages ignore an Enter that follows another at once, so a Shift goes between.
func (b *browser) enter(selector string) {
	b.Helper()
	b.tabTo(selector)
	b.keys(kb.Shift + kb.Enter)
}

// drop lets go of one file over the page.
func (b *browser) drop(name string, content []byte) {
	b.Helper()
	b.until("document.readyState === 'complete'")
	evaluate[bool](b, fmt.Sprintf(`(() => {
		const dataTransfer = new DataTransfer();
		dataTransfer.items.add(new File([Uint8Array.from(atob(%q), c => c.charCodeAt(0))], %q));
		return document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
	})()`, base64.StdEncoding.EncodeToString(content), name))
}

// spoilt returns a ZIP in which one digit of the first track is changed.
func spoilt(t *testing.T, good []byte) []byte {
	var out bytes.Buffer
	w, done := zip.NewWriter(&out), false
	for _, entry := range Must(zip.NewReader(bytes.NewReader(good), int64(len(good)))).File {
		content := Must(io.ReadAll(Must(entry.Open())))
		if !done && strings.HasSuffix(entry.Name, ".txt") {
			content, done = bytes.Replace(content, []byte("117."), []byte("118."), 1), true
		}
		Must(Must(w.Create(entry.Name)).Write(content))
	}
	OK(t, w.Close())
	return out.Bytes()
}

// Only the car's start needs a terminal. The office uses nothing but the keyboard, apart from choosing and dropping files.
func TestACentreIsRunAndAuditedWithNoTerminal(t *testing.T) {
	inBothLanguages(t, func(t *testing.T, b *browser) {
		address := FreeAddress(t)
		c := hub{launch(t, t.TempDir(), "centre", "--fleet-listen", address, "--pass-mark", "80"), "nats://" + address}
		join := b.setUpCentre(c)

		p := NewPort(t)
		s := launch(t, t.TempDir(), "serve", "--source", p.Path, "--vehicle", "01", "--join", save(t, "car01.join", join))
		c.waitCar("01", "is heard", func(st centre.CarStatus) bool { return !st.Stale })
		named := First
		named.Name = "<i>示例甲"
		s.record(named, p, drive(1, 100), 100, `{"score": 90}`)
		Eventually(t, "the exam is at the centre", func() bool { return strings.Contains(string(c.get("sessions?state=scored").body), First.Serial) })

		b.open(c.url + "/records")
		copied := Receiver(sim.Config{Seed: 1, Start: Start.Add(time.Hour)}).Bytes(20 * time.Second)
		b.choose("#import-files", Second.CandidateID+"-"+Second.Serial+"-02-70.txt", copied)
		b.enter("#import-start")
		b.sees("#answer h2", "导入 1 场", "Imported: 1")
		b.enter("#refresh")
		b.sees("#count", "共 2 场", "Exams: 2")

		b.tabTo("[name=q]")
		b.keys("示例甲" + kb.Tab + "1" + kb.Enter)
		b.sees("#count", "共 1 场", "Exams: 1")
		b.sees("#exams", "<i>示例甲")

		b.enter("nav [href='/overview']")
		b.sees("#total-pass_rate", "50%")
		b.lookAt("overview", phone, large)
		b.printsOnOnePage("overview")
		Contains(t, string(b.download("#book", "examtrack-overview-20260101-20260131.xlsx")), "xl/workbook.xml")
		b.enter("#total-flagged a")
		b.sees("#exams", "与考车 02 的一场考试", "an exam in car 02")
		b.lookAt("flagged", phone, large)

		good := c.get("archive.zip").body
		b.choose("#verify-files", "january.zip", good)
		b.sees("#answer.good", "核验通过", "Verified: every file")
		b.drop("<b>spoilt.zip", spoilt(t, good))
		b.sees("#answer.danger li", "文件被改动", "The file is changed")
		b.sees("#answer", "<b>spoilt.zip")
		b.lookAt("spoilt", phone, large)
		b.drop("cut.zip", good[:len(good)/2])
		b.sees("#answer.danger", "cut.zip 不完整", "cut.zip is cut off")

		b.enter("#exams tr:last-child .lead a")
		b.sees("#flags", "轨迹与另一场雷同", "Same track as another exam")
		b.until("!document.querySelector('#print').disabled")
		b.enter("#ruler")
		b.keys(kb.Shift + kb.Enter + kb.ArrowUp + kb.Enter)
		b.until("/^[0-9.]+ c?m$/.test(document.querySelector('#ruler-says').value) && !document.querySelector('#ruler-says').value.startsWith('0 ')")
		b.lookAt("flagged-exam", phone, large)

		b.enter("nav [href='/audit']")
		b.sees("table", "（本机用户）", "(local)")
		b.lookAt("audit-log", phone, large)
		for name, url := range map[string]string{"fleet": c.url, "admin": c.url + "/admin", "console": s.url, "kiosk": s.url + "/kiosk", "login": c.url + "/login"} {
			b.open(url)
			b.until("!document.querySelector('#banner[data-state=connecting]')")
			b.lookAt("phone-"+name, phone)
		}
	})
}

// setUpCentre makes the first admin, a token for the test itself, a car and its model. It returns the car's join file.
func (b *browser) setUpCentre(c hub) (join []byte) {
	b.open(c.url)
	b.enter("nav [href='/admin']")
	b.tabTo("#first-admin [name=name]")
	b.keys("王工" + kb.Tab + "correct horse" + kb.Tab + "correct hose" + kb.Enter)
	b.sees("#problem", "不一致", "passwords differ")
	b.keys("correct horse" + kb.Enter)
	b.sees("#done", "已添加用户 王工", "The user 王工 is added")
	c.want(http.StatusUnauthorized, http.MethodGet, "status", "")

	b.enter("#users .remove")
	b.enter("#yes")
	b.sees("#ask .problem", "最后一个管理员", "the last admin")
	b.keys(kb.Escape)

	b.tabTo("#add-token [name=name]")
	b.keys("judge" + kb.Enter)
	b.tabTo("#secret input")
	c.token = evaluate[string](b, "document.activeElement.value")
	b.keys(kb.Escape)
	b.enter("#dialog-back")
	b.sees("#tokens .items", "judge")
	b.until("document.activeElement.matches('#tokens h2')")

	b.tabTo("#add-vehicle [name=vehicle]")
	b.keys("01" + kb.Enter)
	b.sees("#secret", c.carsURL)
	b.lookAt("join", phone, large)
	join = b.download("#join-save", "car01.join")
	b.enter("#dialog-back")
	b.sees("#vehicles .items", "尚未连接", "Not heard yet")

	b.choose("[data-vehicle='01'] input[type=file]", "car.json", demo.Model().File())
	b.enter("#drawing-save")
	b.sees("#vehicles .items", "现行模型", "Model of")
	b.do(chromedp.ScrollIntoView(chromedp.CSS("#users")))
	b.look("admin")
	return join
}

func TestTheFirstReleasesExamsGetTheirFlags(t *testing.T) {
	t.Parallel()
	onBothReleasedSides(t, func(t *testing.T, _ releasedSide, s *server) {
		Contains(t, string(s.get("sessions?flag=corrected").body), serialCorrected, `"total":1`, `"value":80,"expected":70`)
		Contains(t, string(s.get("sessions?flag=incomplete").body), "0260105000005", `"detail":"gap"`)
		if running := as[exam.Page](s.get("sessions?state=recording")).Sessions; len(running) > 0 {
			s.stop(running[0], "") // the reading of older tracks gives way to it
		}
		Eventually(t, "their tracks are read", func() bool { return strings.Contains(string(s.get("overview").body), `"unread":0`) })
	})
}
