//go:build linux

package e2e

import (
	"fmt"
	"net/http"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"examtrack/internal/demo"
	"examtrack/internal/receiver/sim"
	. "examtrack/internal/testkit"
)

var phone = [2]int64{390, 844}

func (b *browser) choose(selector, name string, content []byte) {
	b.Helper()
	b.until("!document.body.classList.contains('busy') && document.readyState === 'complete' && !document.querySelector('#print')?.disabled")
	b.do(chromedp.SetUploadFiles(chromedp.CSS(selector), []string{save(b, name, content)}))
}

// seesCentimetres waits for a figure between two sizes. The demo's receiver has noise, and a new seed each time.
func (b *browser) seesCentimetres(selector string, least, most float64) {
	b.Helper()
	b.until("(cm => cm >= %g && cm <= %g)(parseFloat(document.querySelector(%q)?.textContent.match(/[\\d.]+/)))", least, most, selector)
}

func (b *browser) tapPlan(right, down float64) {
	b.tapAt(evaluate[tap](b, fmt.Sprintf("(box => ({X: box.x + box.width / 2 + %g, Y: box.y + box.height / 2 + %g}))(plan.getBoundingClientRect())", right, down)))
}

func TestAnAppealOnTheDemosSample(t *testing.T) {
	inBothLanguages(t, func(t *testing.T, b *browser) {
		s := launch(t, t.TempDir(), "demo")
		sample := s.sessions()[0]
		other := s.imported(Receiver(sim.Config{Seed: 3, Course: demo.Course()}).Bytes(100 * time.Second))
		b.open(s.url + "/records/" + sample.ID.String())

		const inBay, inCurve = "#marks li:nth-child(2) button", "#marks li:nth-child(7) button"
		b.seesCentimetres(inBay+" .over", 4, 10)
		b.sees(inBay, "库位底线 · 车尾", "库位底线 · tail")
		b.seesCentimetres(inCurve+" .figure:nth-child(2) .clear", 28, 39)
		b.sees("#marks li:nth-child(4)", "后溜", "rolled back")
		Equal(t, "the outline is called a guess", evaluate[bool](b, "document.querySelector('.legend .guessed').checkVisibility()"), false)
		b.look("appeal-whole")

		b.tapAt(evaluate[tap](b, `(async () => {
			const { data, width } = plan.getContext("2d").getImageData(0, 0, plan.width, plan.height), box = plan.getBoundingClientRect();
			const lowest = data.findLastIndex((red, i) => i % 4 === 0 && red === 0x5b && data[i + 1] === 0x2a && data[i + 2] === 0x86) / 4;
			return {X: box.x + lowest % width, Y: box.y + lowest / width - 15};
		})()`)) // the bay's pin is the lowest thing in its colour
		b.until("document.querySelector(%q).ariaCurrent", inBay)
		b.seesCentimetres("#now .over", 4, 10)
		b.seesCentimetres("#before .over", 4, 10)
		b.look("appeal-bay")
		b.changesPlan(func() { b.click("#sweep") })

		stood := evaluate[float64](b, "scrub.valueAsNumber")
		b.keys(kb.ArrowRight + kb.ArrowRight + kb.ArrowLeft)
		b.until("scrub.valueAsNumber === %g", stood+100)
		b.click("#step-back")
		b.until("scrub.valueAsNumber === %g", stood)

		// The view is centred on the car, and its shorter side holds the car's length and 2.5 m.
		b.click("#ruler")
		pixels := evaluate[float64](b, "plan.clientHeight - Math.min(70, plan.clientHeight / 6)") / 7
		b.tapPlan(-1.15*pixels, 40)
		b.tapPlan(1.15*pixels, 40)
		b.seesCentimetres("#ruler-says", 2.25, 2.35)
		b.keys(kb.Escape)

		b.click("#sweep")
		b.click(inCurve)
		b.until("part.value === 'wheel'")
		b.sees("#now", "曲线右边线")
		b.look("appeal-curve")
		b.keys(" ")
		b.sees("#play", "暂停", "Pause")
		b.do(chromedp.Reload())
		b.sees("#now", "曲线右边线")

		b.click("#marks li:nth-child(1) button")
		b.changesPlan(func() { b.do(chromedp.SetValue(chromedp.CSS("#other"), other.ID.String())) })
		b.sees(".legend .other", "另一次考试", "Other attempt")
		b.click("#approaches summary")
		b.sees("#approaches summary", "越线 1 · 无法判定 0", "1 over · 0 undecided")
		b.look("appeal-item")

		b.resize(phone)
		b.click("#approaches .bad button")
		b.until("(box => box.width > 350 && box.top >= 0 && box.bottom <= innerHeight)(plan.getBoundingClientRect())")
		b.lookAt("appeal", phone)

		b.printsOnOnePage("appeal")
		Equal(t, "close-ups on paper", evaluate[int](b, "document.querySelectorAll('#paper-deductions canvas').length"), 4)
		Contains(t, evaluate[string](b, "document.querySelector('#paper-deductions').textContent"), "车身出线", "库位底线", "车轮轧道路边缘线", "曲线右边线")
	})
}

func TestAVideoPlaysInStepAndIsNeverSent(t *testing.T) {
	t.Parallel()
	b, s := newBrowser(t, "en"), launch(t, t.TempDir(), "demo")
	b.open(s.url + "/records/" + s.sessions()[0].ID.String())
	b.choose("#video-file", "cabin.avi", []byte("RIFF\x00\x00\x00\x00AVI LIST"))
	b.sees("#video-says", "cannot play this file")
	requests := evaluate[int](b, "performance.getEntriesByType('resource').filter(r => r.initiatorType === 'fetch').length")

	const video = "document.querySelector('video')"
	scrubTo := func(seconds int) {
		evaluate[bool](b, fmt.Sprintf("scrub.value = %d, scrub.oninput(), true", 1000*seconds))
	}
	b.choose("#video-file", "cabin.mp4", Must(os.ReadFile("testdata/clock.mp4"))) // 20 s of ffmpeg's test picture
	b.until(video + ".readyState")
	evaluate[bool](b, video+".currentTime = 4, true")
	scrubTo(30)
	b.click("#video-match")
	b.sees("#video-says", "Matched")

	scrubTo(38)
	b.until(video + ".currentTime === 12")
	b.keys(kb.ArrowLeft)
	b.until("Math.abs(" + video + ".currentTime - 11.9) < 0.001")
	b.look("video")
	scrubTo(20)
	b.sees("#video-says", "does not cover this moment")
	scrubTo(26)
	b.click("#play")
	b.until("!%s.paused && %[1]s.currentTime > 0.5 && Math.abs(scrub.valueAsNumber / 1000 - 26 - %[1]s.currentTime) < 0.3", video)
	Equal(t, "requests", evaluate[int](b, "performance.getEntriesByType('resource').filter(r => r.initiatorType === 'fetch').length"), requests)
}

// asList returns the demo's car as an exam system lists it, in some unit.
func asList(perMetre float64) []byte {
	var list strings.Builder
	m := demo.Model()
	for i, p := range append(m.Body, m.Wheels...) {
		fmt.Fprintf(&list, "%d;%g,%g,0\r\n", i+1, perMetre*p[0], perMetre*p[1])
	}
	return []byte(list.String())
}

// asTable returns the demo's site as a surveyor's table, moved north by some degrees.
func asTable(north float64) []byte {
	table := []byte("下标,经度(东),纬度(北),高度(天),说明\r\n")
	for _, line := range demo.Site().Lines {
		for i, p := range line.Points {
			table = fmt.Appendf(table, "%d,%.8f,%.8f,30.0,%s\r\n", i, p[0], p[1]+north, strings.Replace(line.Name, "库位底线", "<b>底线", 1))
		}
	}
	return table
}

func TestAnAdminSeesEachDrawingBeforeItIsSaved(t *testing.T) {
	inBothLanguages(t, func(t *testing.T, b *browser) {
		p := NewPort(t)
		s := serve(t, p.Path)
		lap := Receiver(sim.Config{Seed: 2, Course: demo.Course()})
		s.waitConnected()
		session := s.start(First)
		Must(p.Write(Epochs(lap, 0, 150)))
		s.waitPoints(150)
		s.want(http.StatusCreated, http.MethodPost, pathOf(session, "/marks"), `{"kind": "deduction", "label": "<i>出线", "deduction": 10}`)
		s.stop(session, `{"score": 90}`)

		b.open(s.url + "/records/" + session.ID.String())
		b.sees("#unmeasured", "仅为示意", "outline is a guess")
		b.click("#marks button")
		b.sees(".legend .guessed", "示意轮廓", "Guessed outline")
		b.look("guessed")
		b.printsOnOnePage("guessed")
		Contains(t, evaluate[string](b, "document.querySelector('#paper-deductions').textContent"), "<i>出线", map[string]string{"zh": "仅为示意", "en": "outline is a guess"}[b.lang])

		b.choose("[data-drawing=model] input", "car.ets", asList(1000))
		b.sees("#problem", "毫米", "millimetres")
		b.choose("[data-drawing=model] input", "car.ets", asList(1))
		b.sees("#preview", "4.50 m × 1.98 m")
		b.look("model")
		b.lookAt("model", phone)
		s.want(http.StatusNotFound, http.MethodGet, "vehicles/01/model", "")
		b.click("#preview input")
		b.keys("1520")
		b.click("#drawing-save")
		b.sees("#preview .problem", "天线高度 1520", "height of 1520")
		b.do(chromedp.SetValue(chromedp.CSS("#preview input"), "1.52"))
		b.click("#drawing-save")
		b.sees("#unmeasured", "还没有场地图", "There is no site")
		Contains(t, string(s.get("vehicles/01/model").body), `"antenna_height_m":1.52`)

		b.choose("[data-drawing=site] input", "yard.csv", asTable(0.004))
		b.sees("#preview .caution", "GCJ-02")
		b.click("#dialog-back")
		b.choose("[data-drawing=site] input", "yard.csv", asTable(0))
		b.sees("#preview .lines", "<b>底线")
		b.until("!document.querySelector('#preview .caution')")
		b.look("site")
		b.click("#drawing-save")
		b.sees("#facts", "现按现行场地图测量", "started with no site")
		b.sees("#marks .figure", "cm")
		b.sees("#drawings", "现行版本", "Today's")
	})
}

// The exam's page for an hour at 20 Hz on the demo's yard: the time until it is ready, the server's memory, and the frames of its replay.
func BenchmarkAppealOfAnHour(b *testing.B) {
	tab, s := newBrowser(b, "en"), serve(b, "sim")
	s.want(http.StatusOK, http.MethodPut, "vehicles/01/model", string(demo.Model().File()))
	s.want(http.StatusOK, http.MethodPut, "site", string(demo.Site().File()))
	session := s.imported(Receiver(sim.Config{RateHz: 20, Course: demo.Course()}).Bytes(time.Hour))
	for b.Loop() {
		began := time.Now()
		s.get(pathOf(session, "/measures"))
		b.ReportMetric(time.Since(began).Seconds(), "s-measures")
		began = time.Now()
		tab.open(s.url + "/records/" + session.ID.String())
		tab.sees("#now", "cm")
		b.ReportMetric(time.Since(began).Seconds(), "s-page")
		tab.reportFrames(b)
	}
	b.ReportMetric(s.memoryMB("VmHWM"), "MB-peak")
}
