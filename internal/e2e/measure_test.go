//go:build linux

package e2e

import (
	"archive/zip"
	"bytes"
	"encoding/json"
	"net/http"
	"os"
	"path/filepath"
	"testing"
	"time"

	"examtrack/exam"
	"examtrack/internal/demo"
	"examtrack/internal/measure"
	"examtrack/internal/receiver/sim"
	. "examtrack/internal/testkit"
)

type measures struct {
	exam.Drawings
	measure.Measures
}

func measuresIn(text string) (m measures) {
	if err := json.Unmarshal([]byte(text), &m); err != nil {
		panic(err)
	}
	return m
}

func TestAMeasureIsRepeatedFromTheCentresZip(t *testing.T) {
	t.Parallel()
	c, p := newCentre(t), NewPort(t)
	s := c.addCar("01", p.Path, t.TempDir())
	c.want(http.StatusOK, http.MethodPut, "vehicles/01/model", string(asList(1)))
	c.want(http.StatusOK, http.MethodPut, "site", string(asTable(0)))
	Eventually(t, "both reach the car", func() bool { return len(as[struct{ Versions []any }](s.get("drawings")).Versions) == 2 })

	// Its points are composed, so the database has more digits than the file.
	lap := Receiver(sim.Config{Seed: 4, Dialect: "gga-hpd", Course: demo.Course()})
	s.waitConnected()
	session := s.start(First)
	s.want(http.StatusCreated, http.MethodPost, pathOf(session, "/marks"), `{"kind": "item_start", "code": "20100"}`)
	Must(p.Write(Epochs(lap, 0, 200)))
	s.waitPoints(200)
	s.stop(session, `{"score": 90}`)
	c.waitSameFiles(4, s)
	c.want(http.StatusOK, http.MethodPut, "site", string(asTable(0.00001)))
	want := measuresIn(string(c.get(pathOf(session, "/measures")).body))
	Equal(t, "in the car", measuresIn(string(s.get(pathOf(session, "/measures")).body)), want)
	Equal(t, "there is something to compare", len(want.Approaches) > 5 && len(want.Stops) > 1 && len(want.Items) == 1, true)

	packed, dir := c.get("archive.zip").body, t.TempDir()
	OK(t, os.CopyFS(dir, Must(zip.NewReader(bytes.NewReader(packed), int64(len(packed))))))
	Contains(t, succeed(t, "verify", dir), "3 ok, 0 failed")
	only := func(pattern string) string { return Must(filepath.Glob(filepath.Join(dir, pattern)))[0] }
	Equal(t, "from the ZIP", measuresIn(succeed(t, "measure", only("*/*.txt"), "--model", only("drawings/model-*"), "--site", only("drawings/site-*"))), want)

	other := command(t, nil, "measure", only("*/*.txt"), "--model", save(t, "car.ets", asList(1)), "--site", save(t, "moved.csv", asTable(0.004)))
	Contains(t, other.stderr, "not the exam's own site", "no point puts the car within 1 m")
}

func TestMeasureTakesAnyVendorsTrack(t *testing.T) {
	t.Parallel()
	track := save(t, "vendor.log", Receiver(sim.Config{Seed: 4, Course: demo.Course()}).Bytes(80*time.Second))
	model, site := save(t, "car.json", demo.Model().File()), save(t, "yard.geojson", demo.Site().File())
	Contains(t, succeed(t, "measure", track, "--model", model, "--site", site, "--json=false"),
		"clear", "± 2.4 cm", "body, rear", "库位底线", "drove right across it", "rolled back 1", "then reversed 11.")

	for want, args := range map[string][]string{
		"millimetres":               {track, "--model", save(t, "car.ets", asList(1000)), "--site", site},
		"holds no line":             {track, "--model", model, "--site", model},
		"no such file or directory": {track + ".lost", "--model", model, "--site", site},
	} {
		refused := command(t, nil, append([]string{"measure"}, args...)...)
		Equal(t, "exit", refused.exit, 1)
		Contains(t, refused.stderr, want)
	}
	Contains(t, command(t, nil, "measure", track, "--site", site).stderr, "without both --model and --site")
}
