//go:build linux

package e2e

import (
	"fmt"
	"math/rand/v2"
	"net/http"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"examtrack/exam"
	"examtrack/internal/car"
	"examtrack/internal/fleet/centre"
	. "examtrack/internal/testkit"
)

// fullRoster has as many candidates as a day can, with numbers and names that compress no better than real ones.
func fullRoster() string {
	random := rand.New(rand.NewPCG(1, 1))
	rows := "id,serial,name\n"
	for n := range 5000 {
		rows += fmt.Sprintf("999999%02d%02d%02d%03d,026%010d,示%c%c\n",
			50+n%50, 1+n/50%12, 1+n/600, random.IntN(1000), random.IntN(1e10), rune(0x4E00+random.IntN(2000)), rune(0x4E00+random.IntN(2000)))
	}
	return rows
}

// overASlowLink has a car deliver an exam beside the roster, across one outage, and take a command meanwhile.
func overASlowLink(t testing.TB, epochs int) (relay *Relay) {
	p := NewPort(t)
	off := serve(t, p.Path)
	off.record(First, p, drive(1, epochs), epochs, `{"score": 90}`)
	off.kill()
	c, relay := newCentre(t).through(Network{BitsPerSecond: 64_000, RoundTrip: 1500 * time.Millisecond})
	c.want(http.StatusOK, http.MethodPost, "roster", fullRoster())
	s := launch(t, off.data, "serve", "--source", "sim", "--vehicle", "01", "--join", c.joinFile("01"))
	uploaded := func() (size int) {
		for _, content := range tree(filepath.Join(c.data, "transit", "uploads")) {
			size += len(content)
		}
		return size
	}

	Eventually(t, "the upload is under way", func() bool { return uploaded() > 10_000 })
	c.waitCar("01", "is heard", func(st centre.CarStatus) bool { return !st.Stale })
	session := as[exam.Session](c.want(http.StatusCreated, http.MethodPost, "sessions", startIn("01", Second)))
	c.want(http.StatusCreated, http.MethodPost, pathOf(session, "/marks"), `{"kind": "item_start"}`)
	Equal(t, "exams that arrived before the commands", len(c.sessions()), 0)

	relay.Cut()
	relay.Mend()
	for least := uploaded(); len(c.sessions()) == 0; least = max(least, uploaded()) {
		Eventually(t, "more arrives", func() bool { return uploaded() != least })
		Equal(t, "the upload has begun again", uploaded() > 0 && uploaded() < least, false)
		if uploaded() == 0 {
			break // it is whole, and is being stored
		}
	}
	c.waitSameFiles(2, s)
	Eventually(t, "the roster has arrived", func() bool { return strings.Count(string(s.get("roster").body), `"serial"`) == 5000 })
	s.waitFor("the link is well", func(st car.Status) bool { return st.Centre.Connected && st.Centre.Error == "" })
	Equal(t, "connections that the car has lost", strings.Count(s.log.String(), "no link to the centre"), 1)
	return relay
}

func TestAnExamArrivesOverASlowLinkBesideTheRosterAndCommands(t *testing.T) {
	t.Parallel()
	overASlowLink(t, 1500)
}

// BenchmarkSlowLink takes an exam of ten minutes at 5 Hz.
func BenchmarkSlowLink(b *testing.B) {
	for b.Loop() {
		relay := overASlowLink(b, 3000)
		b.ReportMetric(float64(relay.Up.Load())/1000, "kB-up")
		b.ReportMetric(float64(relay.Down.Load())/1000, "kB-down")
	}
}
