package web

import (
	"context"
	"testing"
	"time"

	"examtrack/internal/clock"
	. "examtrack/internal/testkit"
	"examtrack/internal/testkit/rig"
)

func TestAJumpOfTheClockIsShownToAllAndConfirmedByAnAdmin(t *testing.T) {
	Slow(t)
	t.Parallel()
	f := inCar(t)
	rig.Run(t, func(ctx context.Context) {
		f.Archive.Retain(ctx, time.Hour, func() (clock.Reading, bool) { return clock.Reading{Time: f.clock.Now()}, true })
	})
	Eventually(t, "the clock has been read", func() bool { return !Must(f.db.Age(t.Context())).Expected.IsZero() })
	f.clock.Set(Start.AddDate(10, 0, 0))
	Eventually(t, "the jump is seen", func() bool { return f.Archive.ClockJump() != nil })

	Contains(t, f.get(t, api+"/status", asAuditor).is(t, "200"), "retention_waits")
	page := f.get(t, "/records?lang=en", asAuditor).is(t, "200")
	Contains(t, page, "It should be 2026-01-05 09:30:00 by now, but the clock says 2036-01-05 09:30:00")
	lacks(t, page, `id="clock-confirm"`)
	Contains(t, f.get(t, "/records", asAdmin).is(t, "200"), `data-time="2036-01-05T01:30:00Z"`)

	f.send(t, "PUT "+api+"/clock", `{"time": "now"}`, asAdmin).is(t, "400 time time")
	f.send(t, "PUT "+api+"/clock", `{"time": "2026-01-05T01:30:00Z"}`, asAdmin).is(t, "409 other_time")
	f.send(t, "PUT "+api+"/clock", `{"time": "2036-01-05T09:30:00+08:00"}`, asAdmin).is(t, "200")
	lacks(t, f.get(t, "/records", asAdmin).is(t, "200"), `id="clock"`)
	Contains(t, f.get(t, "/audit?lang=en", asAdmin).is(t, "200"), "lead\">Confirmed a jump of the clock")
}
