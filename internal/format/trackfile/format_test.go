package trackfile_test

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"encoding/xml"
	"math"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"testing"
	"time"

	"examtrack/exam"
	"examtrack/internal/format/trackfile"
	"examtrack/internal/receiver/sim"
	. "examtrack/internal/testkit"
)

const title = `a<b>&"皖`

// broken has stretches of 10, 1, 4 and 5 points: two gaps, then a loss of fix.
func broken() []exam.Point {
	return Assemble(Receiver(sim.Config{Dialect: "logs"}, "gap@2s+1s", "gap@3200ms+1s", "no-fix@5s+1s").Bytes(7 * time.Second))
}

func write(t *testing.T, format string) []byte {
	t.Helper()
	var out bytes.Buffer
	OK(t, Must(trackfile.Named(format)).Write(&out, exam.TrackOf(broken()), title))
	return out.Bytes()
}

func TestCSVKeepsEveryDecimalAndLeavesAbsentEmpty(t *testing.T) {
	rows := Must(csv.NewReader(bytes.NewReader(write(t, "csv"))).ReadAll())[1:]
	points := broken()
	Equal(t, "rows", len(rows), len(points))
	for i, p := range points {
		Equal(t, "time", rows[i][0], p.Time.Value.String())
		if !p.HasFix() {
			Equal(t, "no fix", strings.Join(rows[i][1:5], ""), "")
			continue
		}
		Equal(t, "latitude", Must(strconv.ParseFloat(rows[i][1], 64)), p.Latitude.Value)
		Equal(t, "longitude", Must(strconv.ParseFloat(rows[i][2], 64)), p.Longitude.Value)
		Equal(t, "pitch", Must(strconv.ParseFloat(rows[i][5], 64)), p.Pitch.Value)
	}
}

func TestMapsDrawNoLineAcrossAGap(t *testing.T) {
	want := []int{10, 1, 4, 5}

	var gpx struct {
		Name     string `xml:"trk>name"`
		Segments []struct {
			Points []struct{} `xml:"trkpt"`
		} `xml:"trk>trkseg"`
	}
	OK(t, xml.Unmarshal(write(t, "gpx"), &gpx))
	var kml struct {
		Name  string `xml:"Document>name"`
		Marks []struct {
			Line  string `xml:"LineString>coordinates"`
			Point string `xml:"Point>coordinates"`
		} `xml:"Document>Placemark"`
	}
	OK(t, xml.Unmarshal(write(t, "kml"), &kml))
	var geo struct {
		Name     string
		Features []struct {
			Geometry struct{ Coordinates json.RawMessage }
		}
	}
	OK(t, json.Unmarshal(write(t, "geojson"), &geo))

	Equal(t, "titles", []string{gpx.Name, kml.Name, geo.Name}, []string{title, title, title})
	Equal(t, "stretches", []int{len(gpx.Segments), len(kml.Marks), len(geo.Features)}, []int{4, 4, 4})
	for i, n := range want {
		Equal(t, "gpx", len(gpx.Segments[i].Points), n)
		Equal(t, "kml", len(strings.Fields(kml.Marks[i].Line+kml.Marks[i].Point)), n)
		Equal(t, "geojson", bytes.Count(geo.Features[i].Geometry.Coordinates, []byte("[117.")), n)
	}
}

func TestGPSBabelReadsGPXAndKML(t *testing.T) {
	if _, err := exec.LookPath("gpsbabel"); err != nil && os.Getenv("EXAMTRACK_NO_SKIP") == "" {
		t.Skip("gpsbabel is not installed")
	}
	for _, format := range []string{"gpx", "kml"} {
		cmd := exec.CommandContext(t.Context(), "gpsbabel", "-i", format, "-f", "-", "-o", "csv", "-F", "-")
		cmd.Stdin = bytes.NewReader(write(t, format))
		lines := strings.Split(strings.TrimSpace(string(Must(cmd.Output()))), "\n")
		Equal(t, format+" points", len(lines), 20)
		latitude, _, _ := strings.Cut(lines[0], ",")
		Equal(t, "near the yard", math.Abs(Must(strconv.ParseFloat(latitude, 64))-31.8) < 1e-3, true)
	}
}
