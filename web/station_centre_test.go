package web

import (
	"io"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"examtrack/exam"
	"examtrack/internal/archive/seal"
	"examtrack/internal/fleet"
	"examtrack/internal/fleet/centre"
	. "examtrack/internal/testkit"
)

// offerChangedKey links a car for which the centre has pinned another key, and returns the one that it offers.
func (f *fixture) offerChangedKey(t *testing.T, number string) string {
	f.link(t, number, Must(seal.LoadKey(filepath.Join(t.TempDir(), "seal.key"))).Signer())
	Eventually(t, "the car offers its key", func() bool { return f.seenByCentre(number).OfferedKey != "" })
	return f.seenByCentre(number).OfferedKey
}

func TestACentre(t *testing.T) {
	t.Parallel()
	f := atCentre(t)

	t.Run("shows the fleet and no kiosk", func(t *testing.T) {
		page := f.get(t, "/", asAdmin, inEnglish).is(t, "200")
		Contains(t, page, "<title>Fleet", `aria-current="page">Fleet</a>`)
		lacks(t, page, `href="/kiosk"`)
	})
	t.Run("lets only an admin rescore in a car", func(t *testing.T) {
		s := f.newExam(t, exam.Scored)
		f.send(t, "PUT "+pathOf(s)+"/score", `{"score": 80, "reason": "appeal"}`, asOperator).is(t, "403 rescore")
		f.send(t, "PUT "+pathOf(s)+"/score", `{"score": 80}`, asAdmin).is(t, "400 required reason")
		Equal(t, "the car's score", *Must(f.car.Session(t.Context(), s.ID)).Score, 90)
		f.send(t, "PUT "+pathOf(s)+"/score", `{"score": 80, "reason": "appeal"}`, asAdmin).is(t, "200")
		Equal(t, "the car's new score", *Must(f.car.Session(t.Context(), s.ID)).Score, 80)
	})
	t.Run("shows a running exam before it has arrived", func(t *testing.T) {
		s := f.newExam(t, exam.Recording)
		Equal(t, "state", decode[exam.Session](t, f.get(t, pathOf(s), asAuditor).is(t, "200")).State, exam.Recording)
	})
	t.Run("accepts only the key that a car offers, and notes who did", func(t *testing.T) {
		key := f.offerChangedKey(t, "02")
		f.send(t, "PUT "+api+"/vehicles/01/key", `{"signer": "`+key+`"}`, asAdmin).is(t, "409 key_not_offered")
		f.send(t, "PUT "+api+"/vehicles/02/key", `{"signer": "another"}`, asAdmin).is(t, "409 key_not_offered")
		f.send(t, "PUT "+api+"/vehicles/02/key", `{"signer": "`+key+`"}`, asAdmin).is(t, "200")
		Equal(t, "audit", f.lastAudit(t), "admin key 02 "+seal.Short(key))
	})
	t.Run("measures each car until it goes quiet", func(t *testing.T) {
		Contains(t, f.get(t, "/metrics", asAuditor).is(t, "200"),
			"examtrack_centre_alarms 0\n", `examtrack_stale{vehicle="01"} 0`, `examtrack_backlog_sessions{vehicle="01"} `)
		f.unlink()
		Eventually(t, "the car is stale", func() bool {
			f.clock.Pass(time.Minute)
			metrics := f.get(t, "/metrics", asAuditor).is(t, "200")
			return strings.Contains(metrics, `examtrack_stale{vehicle="01"} 1`) && strings.Count(metrics, `vehicle="01"`) == 1
		})
	})
	t.Run("says that a car is offline", func(t *testing.T) {
		OK(t, centre.Registry(f.Archive.Data.Vehicles()).Add(&fleet.Join{Vehicle: "03"}))
		Eventually(t, "the centre knows the car", func() bool { return f.seenByCentre("03").Stale })
		f.send(t, "POST "+api+"/sessions", startOf(Second, "03", ""), asOperator).is(t, "503 offline")
	})
	t.Run("answers on a listener", func(t *testing.T) {
		address, _ := f.listen(t, ServeCentre)
		Contains(t, string(Must(io.ReadAll(open(t, address+api+"/status")))), `"cars":[{"vehicle":"01"`)
	})
}
