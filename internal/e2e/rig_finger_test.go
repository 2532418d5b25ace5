//go:build linux

package e2e

import (
	"fmt"
	"time"

	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	. "examtrack/internal/testkit"
)

// secondThought is how long the pages take a second tap or Enter for a slip.
const secondThought = 1250 * time.Millisecond

// tap is where and when the finger last came down.
type tap struct {
	X, Y     float64
	NearLast bool
	at       time.Time
	lifted   bool // keys have acted since
}

// click taps the middle of an element. Where the last tap was, it first takes as long as a person who means it.
func (b *browser) click(selector string) {
	b.Helper()
	b.until("(e => e?.checkVisibility() && !e.disabled)(document.querySelector(%q))", selector)
	b.checkFinger()
	aim := func() tap {
		return evaluate[tap](b, fmt.Sprintf(`(([e, x, y]) => {
			e.scrollIntoView({block: "nearest"});
			const box = e.getBoundingClientRect(), isRepeat = e === window.tapped && e.closest(".repeatable");
			window.tapped = e;
			return {X: box.x + box.width / 2, Y: box.y + box.height / 2,
				NearLast: !isRepeat && x > box.left - 20 && x < box.right + 20 && y > box.top - 20 && y < box.bottom + 20};
		})([document.querySelector(%q), %f, %f])`, selector, b.lastTap.X, b.lastTap.Y))
	}
	next := aim()
	if left := secondThought - time.Since(b.lastTap.at); next.NearLast && left > 0 {
		time.Sleep(left)
		next = aim()
	}
	b.tapAt(next)
}

// stamp tells the page when an event happened. A stall of the machine then cannot make a scan slow, or a second tap late.
func stamp(at time.Time) input.TimeSinceEpoch { return input.TimeSinceEpoch(at.UnixMicro()) / 1e6 }

func stamped(at time.Time) chromedp.MouseOption {
	return func(p *input.DispatchMouseEventParams) { p.Timestamp = stamp(at) }
}

func (b *browser) tapAt(place tap) {
	place.at = time.Now()
	b.do(chromedp.MouseClickXY(place.X, place.Y, stamped(place.at)))
	b.lastTap = place
}

// tapAgain comes down in the same place, that long after the last tap.
func (b *browser) tapAgain(after time.Duration) {
	time.Sleep(after - time.Since(b.lastTap.at))
	b.do(chromedp.MouseClickXY(b.lastTap.X, b.lastTap.Y, stamped(b.lastTap.at.Add(after))))
}

// checkFinger fails if a control that starts, stops or seals has come under the last tap, or has been given the focus.
func (b *browser) checkFinger() {
	b.Helper()
	if b.lastTap.at.IsZero() {
		return
	}
	Equal(b, "what acts under the finger or the focus", evaluate[string](b, fmt.Sprintf(`
		[%t ? null : document.elementFromPoint(%f, %f), document.activeElement].map(e => e?.closest(".acts"))
			.filter(e => e?.checkVisibility() && window.tapped && e !== window.tapped).map(e => e.outerHTML).join()`, b.lastTap.lifted, b.lastTap.X, b.lastTap.Y)), "")
}

func (b *browser) scan(text string) { b.keys(text + kb.Enter) }

// press taps keys of the kiosk's keypad.
func (b *browser) press(keys string) {
	b.Helper()
	places := map[rune]int{'1': 1, '2': 2, '3': 3, '<': 4, '4': 5, '5': 6, '6': 7, 'X': 8, '7': 9, '8': 10, '9': 11, '0': 12}
	for _, key := range keys {
		b.click(fmt.Sprintf("#keys button:nth-child(%d)", places[key]))
	}
}
