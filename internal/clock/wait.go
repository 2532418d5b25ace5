package clock

import (
	"context"
	"time"
)

// Wait waits for d, and reports false if ctx ended first.
func Wait(ctx context.Context, d time.Duration) bool {
	select {
	case <-time.After(d):
		return ctx.Err() == nil
	case <-ctx.Done():
		return false
	}
}

// Repeat calls do at once and then after each pause, until ctx ends.
func Repeat(ctx context.Context, pause time.Duration, do func()) {
	do()
	for Wait(ctx, pause) {
		do()
	}
}
