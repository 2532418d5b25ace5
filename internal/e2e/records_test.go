//go:build linux

package e2e

import (
	"bytes"
	"net/http"
	"testing"
	"time"

	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"examtrack/internal/demo"
	"examtrack/internal/receiver/sim"
	. "examtrack/internal/testkit"
)

// changesPlan requires that an action changes what the plan shows.
func (b *browser) changesPlan(action func()) {
	b.Helper()
	evaluate[bool](b, "new Promise(done => requestAnimationFrame(() => done(!!(window.before = plan.toDataURL()))))")
	action()
	b.until("plan.toDataURL() !== window.before")
}

func (b *browser) pinch() {
	for _, step := range []struct {
		kind   input.DispatchTouchEventType
		points []*input.TouchPoint
	}{
		{"touchStart", []*input.TouchPoint{{X: 900, Y: 400, ID: new(0.0)}, {X: 950, Y: 400, ID: new(1.0)}}},
		{"touchMove", []*input.TouchPoint{{X: 850, Y: 400, ID: new(0.0)}, {X: 1000, Y: 400, ID: new(1.0)}}},
		{"touchEnd", []*input.TouchPoint{}},
	} {
		Must(chromedp.Call(b.ctx, input.DispatchTouchEvent, input.DispatchTouchEventParams{Type: step.kind, TouchPoints: step.points}))
	}
}

func TestAnAuditorFindsReplaysAndDownloadsAnExam(t *testing.T) {
	inBothLanguages(t, func(t *testing.T, b *browser) {
		p := NewPort(t)
		s := launch(t, t.TempDir(), "serve", "--source", p.Path, "--vehicle", "皖A0001学")
		s.want(http.StatusOK, http.MethodPut, "site", string(demo.Site().File()))
		s.record(Second, p, drive(2, 50), 50, `{"score": 100}`)
		receiver := Receiver(sim.Config{Seed: 1}, "gap@70s+4s", "float@90s+8s")
		named := First
		named.Name = "示例甲"
		session := s.start(named)
		Must(p.Write(Epochs(receiver, 0, 100)))
		s.waitPoints(100)
		s.want(http.StatusCreated, http.MethodPost, pathOf(session, "/marks"), `{"kind": "deduction", "code": "D7", "label": "车身出线", "deduction": 10}`)
		Must(p.Write(Epochs(receiver, 100, 550)))
		s.waitPoints(530)
		s.stop(session, `{"score": 80}`)

		b.open(s.url + "/records")
		b.look("records")
		b.click("[name=q]")
		b.keys(First.CandidateID + kb.Enter)
		b.until("location.search.includes(%q) && document.querySelectorAll('tbody tr').length === 1", First.CandidateID)
		b.click("tbody a")
		b.sees("#findings", "4.2 秒内没有轨迹点", "No point for 4.2 s")
		b.sees("#position", "00:00 / 01:49")

		b.click("#revise [name=score]")
		b.keys("90" + kb.Enter)
		b.sees("#problem", "请填写原因", "Reason is required")
		b.keys("误录" + kb.Enter)
		b.click("#seal")
		b.sees("#files", "已被取代", "Superseded")
		b.sees("#position", "00:00 / 01:49")

		b.click("#marks button")
		b.sees("#readout", "倒车", "Reversing")
		b.do(chromedp.ScrollIntoView(chromedp.CSS("#facts")))
		b.look("exam")
		b.click("#findings .bad button")
		b.sees("#position", "01:09 /")
		b.click("#play")
		b.sees("#readout", "轨迹中断", "Gap: no data")
		b.do(chromedp.SetValue(chromedp.CSS("#speed"), "16"))
		b.sees("#position", "01:49 / 01:49")
		b.changesPlan(func() { b.do(chromedp.DragAndDropXY(900, 400, 800, 350)) })
		b.changesPlan(func() { b.pinch() })
		b.changesPlan(func() { b.click("#fit") })

		Equal(t, "download", b.download(".revision:not(.superseded) .file", "999999199001010016-0260105000001-皖A0001学-90.txt"), receiver.Bytes(110*time.Second))
		b.printsOnOnePage("exam")
		b.open(s.url + "/audit")
		b.sees("table", "80 → 90: 误录")
		b.look("audit")
	})
}

func TestAReportWithManyFindingsStillPrintsOnOnePage(t *testing.T) {
	b, s := newBrowser(t, "en"), serve(t, "sim")
	var stream bytes.Buffer
	for n := 0; n < 600; n += 10 {
		stream.Write(Epochs(Receiver(sim.Config{}), n, n+8))
	}
	b.open(s.url + "/records/" + s.imported(stream.Bytes()).ID.String())
	b.sees("#facts", "Imported")
	b.sees("#position", "01:59")
	b.until("unprinted.textContent.includes('47 more findings')")
	b.printsOnOnePage("many")
}

func TestARealCarPointsTheWayItMoves(t *testing.T) {
	capture := Capture(t, "gga_hpd_5hz_car.dat")
	b, s := newBrowser(t, "en"), serve(t, "sim")
	session := s.imported(capture)
	b.open(s.url + "/records/" + session.ID.String())
	b.sees("#position", "04:41")
	share := evaluate[float64](b, `(async () => {
		const { Projection, Track, radians } = await import("/assets/track.js");
		const track = new Track(new Projection());
		for (const row of (await (await fetch("/api/v1/`+pathOf(session, "/points")+`")).json()).rows) track.addRow(row);
		const errors = track.points.flatMap((p, i, all) => p.joined && p.heading !== null && Math.hypot(p.x - all[i-1].x, p.y - all[i-1].y) > 0.3
			? [Math.cos(Math.atan2(p.x - all[i-1].x, p.y - all[i-1].y) - p.heading * radians)] : []);
		return errors.filter(cos => cos > Math.cos(15 * radians)).length / errors.length;
	})()`)
	t.Logf("%.1f%% of the moving points head within 15° of their motion", 100*share)
	Equal(t, "nearly all", share > 0.95, true)
	evaluate[bool](b, "scrub.value = 100000, scrub.oninput(), true")
	b.look("capture")
	for range 6 {
		b.click("#zoom-in")
	}
	evaluate[bool](b, "scrub.oninput(), true")
	b.look("capture-close")
}

// The frames of a replay of one hour at 20 Hz, while it plays at 16× and while it is zoomed.
func BenchmarkReplayOfAnHour(b *testing.B) {
	tab, s := newBrowser(b, "en"), serve(b, "sim")
	tab.open(s.url + "/records/" + s.imported(Receiver(sim.Config{RateHz: 20}).Bytes(time.Hour)).ID.String())
	tab.sees("#position", "59:59")
	for b.Loop() {
		tab.reportFrames(b)
	}
}

func (b *browser) reportFrames(to *testing.B) {
	evaluate[bool](b, "speed.value = 16, play.click(), true")
	for name, each := range map[string]string{"playing": "", "zooming": "document.querySelector(n % 2 ? '#zoom-in' : '#zoom-out').click();"} {
		to.ReportMetric(evaluate[float64](b, `new Promise(done => {
			const began = performance.now();
			let n = 0;
			requestAnimationFrame(function frame() {`+each+`
				++n < 120 ? requestAnimationFrame(frame) : done(120000 / (performance.now() - began));
			});
		})`), "fps-"+name)
	}
}
