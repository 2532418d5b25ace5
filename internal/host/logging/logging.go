// Package logging makes a logger that masks ID numbers and counts repeated errors.
package logging

import (
	"context"
	"fmt"
	"io"
	"log/slog"
	"regexp"
	"sync"
	"time"

	"examtrack/exam"
)

const (
	// repeatWindow is how often a warning or error that keeps coming is logged again, with its count.
	repeatWindow = time.Minute
	maxKinds     = 256
)

// ID numbers reach logs inside other text, above all in the paths of file errors.
var (
	residentID = regexp.MustCompile(`\b\d{15}(\d\d[\dXx])?\b`)
	fileName   = regexp.MustCompile(`([\p{Han}A-Z0-9]+)(-[A-Z0-9]+-[\p{Han}A-Z0-9]+-\w+\.(?:txt|seal))`)
)

// Mask hides the ID numbers in text.
func Mask(text string) string {
	text = fileName.ReplaceAllStringFunc(text, func(name string) string {
		parts := fileName.FindStringSubmatch(name)
		return exam.MaskID(parts[1]) + parts[2]
	})
	return residentID.ReplaceAllStringFunc(text, exam.MaskID)
}

// New returns a logger that writes lines of text to w.
func New(w io.Writer) *slog.Logger {
	text := slog.NewTextHandler(w, &slog.HandlerOptions{ReplaceAttr: func(_ []string, a slog.Attr) slog.Attr {
		if kind := a.Value.Kind(); kind == slog.KindString || kind == slog.KindAny {
			a.Value = slog.StringValue(Mask(a.Value.String()))
		}
		return a
	}})
	return slog.New(counter{text, &repeats{seen: map[string]*repeat{}}})
}

type counter struct {
	slog.Handler
	repeats *repeats
}

func (c counter) WithAttrs(attrs []slog.Attr) slog.Handler {
	return counter{c.Handler.WithAttrs(attrs), c.repeats}
}

func (c counter) WithGroup(name string) slog.Handler {
	return counter{c.Handler.WithGroup(name), c.repeats}
}

func (c counter) Handle(ctx context.Context, record slog.Record) error {
	if record.Level >= slog.LevelWarn {
		repeated := c.repeats.count(ctx, c.Handler, record)
		if repeated {
			return nil
		}
	}
	return c.Handler.Handle(ctx, record)
}

type repeats struct {
	mu   sync.Mutex
	seen map[string]*repeat
}

type repeat struct{ count int }

// count notes the record, and reports whether it repeats a recent one.
func (r *repeats) count(ctx context.Context, handler slog.Handler, record slog.Record) (repeated bool) {
	key := record.Message
	record.Attrs(func(a slog.Attr) bool { key += fmt.Sprint(" ", a); return true })
	r.mu.Lock()
	defer r.mu.Unlock()
	if len(r.seen) >= maxKinds {
		key = record.Message // a flood of details counts as one
	}
	if known := r.seen[key]; known != nil {
		known.count++
		return true
	}
	r.seen[key] = &repeat{}
	r.reportLater(context.WithoutCancel(ctx), handler, record.Clone(), key)
	return false
}

func (r *repeats) reportLater(ctx context.Context, handler slog.Handler, record slog.Record, key string) {
	time.AfterFunc(repeatWindow, func() {
		r.mu.Lock()
		count := r.seen[key].count
		r.seen[key].count = 0
		if count == 0 {
			delete(r.seen, key)
		}
		r.mu.Unlock()
		if count > 0 {
			summary := record.Clone()
			summary.Time = time.Now()
			summary.AddAttrs(slog.Int("repeated", count))
			_ = handler.Handle(ctx, summary) // there is nowhere to report a log that fails
			r.reportLater(ctx, handler, record, key)
		}
	})
}
