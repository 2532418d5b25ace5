//go:build linux

package e2e

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	cdpbrowser "github.com/chromedp/cdproto/browser"
	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"

	. "examtrack/internal/testkit"
)

// browser is a Chromium tab.
type browser struct {
	testing.TB
	ctx  context.Context
	lang string
	size [2]int64 // of its window, in which it is used

	lastTap tap
}

// The screens of a kiosk and of an office.
var small, large = [2]int64{800, 480}, [2]int64{1366, 768}

// inBothLanguages runs a test under a browser of each language, which the pages must follow.
func inBothLanguages(t *testing.T, test func(*testing.T, *browser)) {
	t.Parallel()
	for _, lang := range []string{"zh", "en"} {
		t.Run(lang, func(t *testing.T) { test(t, newBrowser(t, lang)) })
	}
}

func newBrowser(t testing.TB, lang string) *browser {
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(need(t, "chromium")), chromedp.WindowSize(1440, 900),
		chromedp.Flag("accept-lang", lang), chromedp.Flag("disable-component-update", true),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"))
	if os.Geteuid() == 0 {
		options = append(options, chromedp.NoSandbox)
	}
	limited, cancel := context.WithTimeout(context.Background(), 5*time.Minute)
	allocator, cancelAllocator := chromedp.NewExecAllocator(limited, options...)
	ctx, cancelTab := chromedp.NewContext(allocator)
	t.Cleanup(func() {
		cancelTab()
		cancelAllocator()
		cancel()
	})
	b := &browser{TB: t, ctx: ctx, lang: lang}
	b.resize(large)
	t.Cleanup(func() {
		if t.Failed() {
			text, _ := chromedp.Run(ctx, chromedp.Evaluate[string](`[document.activeElement.name, ...[...document.querySelectorAll("input")].map(e => e.value),
				document.body.innerText.replace(/\s+/g, " ").slice(0, 600)].join("|")`))
			t.Log("the page says: ", text)
		}
	})
	OK(t, chromedp.Listen(ctx, func(event any) {
		if kind := fmt.Sprintf("%T", event); strings.Contains(kind, "ExceptionThrown") {
			t.Errorf("a script failed: %s", jsonOf(event))
		}
	}))
	return b
}

func (b *browser) do(steps ...chromedp.Action[chromedp.Void]) {
	b.Helper()
	if chromedp.FromContext(b.ctx).Browser == nil { // the browser lives as long as its first call's context
		OK(b, chromedp.Do(b.ctx))
	}
	limited, cancel := context.WithTimeout(b.ctx, 45*time.Second) // a question by the browser itself would block for good
	defer cancel()
	OK(b, chromedp.Do(limited, steps...))
}

func (b *browser) resize(size [2]int64) {
	b.size = size
	b.do(chromedp.EmulateViewport(size[0], size[1]))
}

func (b *browser) open(url string) {
	b.lastTap = tap{}
	b.do(chromedp.Navigate(url))
}

// keys types into whatever has the focus, as a keyboard or a scanner does.
func (b *browser) keys(text string) {
	b.lastTap.lifted = true
	at := time.Now()
	b.do(chromedp.KeyEvent(text, func(p *input.DispatchKeyEventParams) { p.Timestamp = stamp(at) }))
}

func evaluate[T any](b *browser, script string) T {
	b.Helper()
	v, err := chromedp.Run(b.ctx, chromedp.Evaluate[T](script, chromedp.EvalAwaitPromise))
	OK(b, err)
	return v
}

// until waits for a script to give a true value, also across a navigation.
func (b *browser) until(format string, args ...any) {
	b.Helper()
	script := fmt.Sprintf(format, args...)
	Eventually(b, script, func() bool {
		holds, err := chromedp.Run(b.ctx, chromedp.Evaluate[bool]("!!("+script+")"))
		return err == nil && holds
	})
}

// sees waits until an element shows the Chinese text or, in an English browser, the last one.
func (b *browser) sees(selector string, zhThenEn ...string) {
	b.Helper()
	text := zhThenEn[0]
	if b.lang == "en" {
		text = zhThenEn[len(zhThenEn)-1]
	}
	b.until("(e => e?.checkVisibility() && e.innerText.includes(%q))(document.querySelector(%q))", text, selector)
}

// look checks that the page fits both screen sizes.
func (b *browser) look(name string) {
	b.Helper()
	b.lookAt(name, small, large)
}

// lookAt checks that the page fits each size. With EXAMTRACK_SCREENSHOTS set, it saves them there.
func (b *browser) lookAt(name string, sizes ...[2]int64) {
	b.Helper()
	b.checkFinger()
	defer b.resize(b.size)
	for _, size := range sizes {
		b.do(chromedp.EmulateViewport(size[0], size[1]))
		fits := evaluate[bool](b, `new Promise(done => requestAnimationFrame(() => requestAnimationFrame(() =>
			done(document.documentElement.scrollWidth <= innerWidth))))`)
		if dir := os.Getenv("EXAMTRACK_SCREENSHOTS"); dir != "" {
			picture := Must(chromedp.Run(b.ctx, chromedp.CaptureScreenshot()))
			OK(b, os.WriteFile(filepath.Join(dir, fmt.Sprintf("%s-%s-%d.png", name, b.lang, size[0])), picture, 0o600))
		}
		Equal(b, fmt.Sprint(name, " fits ", size), fits, true)
	}
}

// download clicks a link, and returns the file that the browser saves under the given name.
func (b *browser) download(selector, name string) []byte {
	b.Helper()
	dir := b.TempDir()
	Must(chromedp.CallBrowser(b.ctx, cdpbrowser.SetDownloadBehavior, cdpbrowser.SetDownloadBehaviorParams{Behavior: "allow", DownloadPath: dir}))
	b.click(selector)
	Eventually(b, name+" is saved", func() bool { return exists(filepath.Join(dir, name)) })
	return Must(os.ReadFile(filepath.Join(dir, name)))
}

func (b *browser) printsOnOnePage(name string) {
	b.Helper()
	pdf := Must(chromedp.Run(b.ctx, chromedp.PrintToPDF(chromedp.PDFPreferCSSPageSize())))
	if dir := os.Getenv("EXAMTRACK_SCREENSHOTS"); dir != "" {
		OK(b, os.WriteFile(filepath.Join(dir, name+"-"+b.lang+".pdf"), pdf, 0o600))
	}
	Equal(b, "pages", len(regexp.MustCompile(`/Type /Page\b`).FindAll(pdf, -1)), 1)
}
