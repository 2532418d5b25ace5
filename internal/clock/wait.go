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

var began = time.Now()

// Beat is [Wait] until the process's age is next a multiple of every. Chores that wait so all wake at once, and waking costs more than they do.
func Beat(ctx context.Context, every time.Duration) bool {
	return Wait(ctx, every-(time.Since(began)%every+every)%every)
}

// OnEachBeat calls do at once and then at each such moment, until ctx ends.
func OnEachBeat(ctx context.Context, every time.Duration, do func()) {
	do()
	for Beat(ctx, every) {
		do()
	}
}
