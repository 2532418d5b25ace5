//go:build linux

package e2e

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
	"github.com/google/uuid"

	"examtrack/exam"
	. "examtrack/internal/testkit"
)

var (
	tapSteps = flag.Int("taps", 100, "how many random steps are taken on each page, at the least")
	tapSeed  = flag.Uint64("tap-seed", 14, "the seed of those steps")
)

// A control is a button or a field on the screen, and what a tap on it asks for.
type control struct {
	ID, Text string
	Class    string
	Form     string
	X, Y     float64
	Shown    string // the text and the fields around it, which say whose exam and what score it is about
}

// controlsScript lists those that a finger can reach. It leaves out what uploads or clears the roster.
const controlsScript = `[...(document.querySelector("dialog[open]") ?? document).querySelectorAll("main button, dialog button, main input")]
	.filter(e => e.checkVisibility() && !e.disabled && !e.matches("#roster header *, #roster-filter"))
	.map(e => [e, (r => ({X: r.x + r.width / 2, Y: r.y + r.height / 2}))(e.getBoundingClientRect())])
	.filter(([e, {X, Y}]) => e.contains(document.elementFromPoint(X, Y)))
	.map(([e, at]) => ({...at, ...describe(e)}))`

// pageScript counts the requests under way, and describes a control.
const pageScript = `(fetch => {
	window.underWay = 0;
	window.fetch = (...args) => (underWay++, fetch(...args).finally(() => setTimeout(() => underWay--, 30)));
	window.describe = (e, around = e.closest("dialog, form, section") ?? e) => ({ID: e.id, Text: e.textContent.slice(0, 20), Class: e.className, Form: e.form?.id ?? "",
		Shown: around.innerText + [...around.querySelectorAll("input")].map(field => " " + field.value).join("")});
	return true;
})(window.fetch)`

// asked is what one step has asked for. Start and Seal hold the text that must name the candidate, and for a seal the score.
type asked struct {
	start, seal  string
	stop, cancel bool
}

func (c control) asks() asked {
	switch {
	case !strings.Contains(c.Class, "acts"):
		return asked{}
	case c.ID == "seal":
		return asked{seal: c.Shown}
	case c.ID == "cancel-exam":
		return asked{stop: true, cancel: true}
	case strings.HasPrefix(c.ID, "start") || c.Form == "start":
		return asked{start: c.Shown}
	}
	return asked{stop: true}
}

type monkey struct {
	morning
	random  *rand.Rand
	isKiosk bool
	known   map[uuid.UUID]exam.Session
	counts  map[string]int
}

func TestRandomTapsStartAndSealOnlyWhatTheyAskFor(t *testing.T) {
	t.Parallel()
	for name, path := range map[string]string{"kiosk": "/kiosk", "console": "/"} {
		t.Run(name, func(t *testing.T) {
			m := monkey{random: rand.New(rand.NewPCG(*tapSeed, 0)), isKiosk: name == "kiosk", known: map[uuid.UUID]exam.Session{}, counts: map[string]int{}}
			m.morning = newMorning(t, path, map[bool][2]int64{true: small, false: large}[m.isKiosk])
			evaluate[bool](m.browser, pageScript)
			for n := 0; n < *tapSteps || m.counts["sealed"] < 2; n++ {
				Equal(t, "it gets nowhere", n > *tapSteps+300, false)
				what, ask := m.step()
				t.Logf("step %d: %s", n, what)
				m.settle()
				m.check(ask)
			}
			t.Log(m.counts)
		})
	}
}

func (m monkey) step() (what string, ask asked) {
	switch n := m.random.IntN(100); {
	case n < 55:
		return m.tap(n < 22)
	case n < 70:
		return m.scanCard()
	case n < 87:
		score := pick(m.random, []string{"9", "90", "100", "70"})
		m.keys(score)
		ask = m.enterAsks()
		m.keys(strings.Repeat(kb.Enter, 1+m.random.IntN(2)))
		return "the score " + score, ask
	case n < 92:
		ask = m.enterAsks()
		m.keys(kb.Enter)
		return "Enter", ask
	case n < 96:
		m.car.driving.Store(!m.car.driving.Load())
		return "the car moves off, or halts", asked{}
	}
	m.do(chromedp.Reload())
	m.until("document.querySelector('#banner').dataset.state !== 'connecting' && document.querySelector('#choices li, #roster li')")
	evaluate[bool](m.browser, pageScript)
	return "a reload", asked{}
}

// tap favours the buttons that lead on. A second tap in the same place asks for nothing more than the first.
func (m monkey) tap(twice bool) (string, asked) {
	controls := evaluate[[]control](m.browser, controlsScript)
	leading := slices.DeleteFunc(slices.Clone(controls), func(c control) bool {
		return !strings.Contains(c.Class, "primary") && c.ID != "ask-stop"
	})
	if len(leading) > 0 && m.random.IntN(5) < 3 {
		controls = leading
	}
	c := pick(m.random, controls)
	m.tapAt(tap{X: c.X, Y: c.Y})
	what := fmt.Sprintf("a tap on %q %s", c.ID, c.Text)
	if twice {
		m.tapAgain(time.Duration(m.random.IntN(1000)) * time.Millisecond)
		what += ", twice"
	}
	return what, c.asks()
}

// scanCard asks for a start only on the console, and only of somebody who is waiting.
func (m monkey) scanCard() (string, asked) {
	c, ask := person(1+m.random.IntN(14)), asked{}
	hasDriven := false
	for _, s := range m.known {
		hasDriven = hasDriven || s.CandidateID == c.CandidateID && s.State != exam.Void
	}
	if !m.isKiosk && !hasDriven {
		ask.start = c.CandidateID
	}
	m.scan(c.CandidateID + strings.Repeat(kb.Enter, m.random.IntN(2)))
	return "a scan of " + c.Name, ask
}

// enterAsks says what Enter would mean now: the button that has the focus, or else that of the field's form or of the keypad.
func (m monkey) enterAsks() asked {
	return evaluate[control](m.browser, `(e => describe(e.matches("input") && e.form?.querySelector("button:not([type=button])")
		|| document.querySelector("#keypad:not([hidden]) #accept") || e))(document.activeElement)`).asks()
}

func (m monkey) settle() {
	Eventually(m, "the page shows what the recorder does", func() bool {
		isRunning := m.server.status().Session != nil
		return evaluate[bool](m.browser, fmt.Sprintf("underWay === 0 && document.querySelector('.plan').matches('.idle') === %t", !isRunning))
	})
}

func (m monkey) check(ask asked) {
	names := func(text string, s exam.Session) bool {
		return strings.Contains(text, s.CandidateID) || strings.Contains(text, exam.MaskID(s.CandidateID))
	}
	for _, s := range m.server.sessions() {
		before, isKnown := m.known[s.ID]
		m.known[s.ID] = s
		if !isKnown {
			m.counts["started"]++
			Equal(m, "the start was asked for", names(ask.start, s), true)
			before.State = exam.Recording
		}
		if before.State == exam.Recording && s.State != exam.Recording {
			Equal(m, "the stop was asked for", ask.stop, true)
		}
		if before.State != exam.Scored && s.State == exam.Scored {
			m.counts["sealed"]++
			Equal(m, "that score was shown with that candidate", names(ask.seal, s) && strings.Contains(ask.seal, fmt.Sprintf("\n%d 分", *s.Score)), true)
		}
		if before.State != exam.Void && s.State == exam.Void {
			m.counts["cancelled"]++
			Equal(m, "the cancel was asked for", ask.cancel, true)
		}
	}
}
