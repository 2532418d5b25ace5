package trackfile_test

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"encoding/xml"
	"math"
	"os"
	"os/exec"
	"slices"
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

// Each of these reads a map, and returns its title and how many points each of its stretches has.

func readGPX(t *testing.T, file []byte) (name string, stretches []int) {
	var gpx struct {
		Name     string `xml:"trk>name"`
		Segments []struct {
			Points []struct{} `xml:"trkpt"`
		} `xml:"trk>trkseg"`
	}
	OK(t, xml.Unmarshal(file, &gpx))
	for _, segment := range gpx.Segments {
		stretches = append(stretches, len(segment.Points))
	}
	return gpx.Name, stretches
}

func readKML(t *testing.T, file []byte) (name string, stretches []int) {
	var kml struct {
		Name  string `xml:"Document>name"`
		Marks []struct {
			Line  string `xml:"LineString>coordinates"`
			Point string `xml:"Point>coordinates"`
		} `xml:"Document>Placemark"`
	}
	OK(t, xml.Unmarshal(file, &kml))
	for _, mark := range kml.Marks {
		stretches = append(stretches, len(strings.Fields(mark.Line+mark.Point)))
	}
	return kml.Name, stretches
}

func readGeoJSON(t *testing.T, file []byte) (name string, stretches []int) {
	var geo struct {
		Name     string
		Features []struct {
			Geometry struct{ Coordinates json.RawMessage }
		}
	}
	OK(t, json.Unmarshal(file, &geo))
	for _, feature := range geo.Features {
		stretches = append(stretches, bytes.Count(feature.Geometry.Coordinates, []byte("[117.")))
	}
	return geo.Name, stretches
}

func TestMapsDrawNoLineAcrossAGap(t *testing.T) {
	for format, read := range map[string]func(*testing.T, []byte) (string, []int){"gpx": readGPX, "kml": readKML, "geojson": readGeoJSON} {
		t.Run(format, func(t *testing.T) {
			name, stretches := read(t, write(t, format))
			Equal(t, "title", name, title)
			Equal(t, "stretches", stretches, []int{10, 1, 4, 5})
		})
	}
}

func TestThePlanJoinsNoRowAcrossAGap(t *testing.T) {
	var out bytes.Buffer
	OK(t, trackfile.Plan.Write(&out, exam.TrackOf(broken()), ""))
	var plan struct {
		Columns []string
		Rows    [][]any
	}
	OK(t, json.Unmarshal(out.Bytes(), &plan))
	latitude, joined := slices.Index(plan.Columns, "latitude"), slices.Index(plan.Columns, "joined")

	var stretches []int
	for _, row := range plan.Rows {
		switch {
		case row[joined].(bool):
			stretches[len(stretches)-1]++
		case row[latitude] != nil:
			stretches = append(stretches, 1)
		}
	}
	Equal(t, "rows", len(plan.Rows), len(broken()))
	Equal(t, "stretches", stretches, []int{10, 1, 4, 5})
}

func TestGPSBabelReadsGPXAndKML(t *testing.T) {
	if _, err := exec.LookPath("gpsbabel"); err != nil && os.Getenv("EXAMTRACK_NO_SKIP") == "" {
		t.Skip("gpsbabel is not installed")
	}
	for _, format := range []string{"gpx", "kml"} {
		t.Run(format, func(t *testing.T) {
			cmd := exec.CommandContext(t.Context(), "gpsbabel", "-i", format, "-f", "-", "-o", "csv", "-F", "-")
			cmd.Stdin = bytes.NewReader(write(t, format))
			lines := strings.Split(strings.TrimSpace(string(Must(cmd.Output()))), "\n")
			Equal(t, "points", len(lines), 20)
			latitude, _, _ := strings.Cut(lines[0], ",")
			Equal(t, "near the yard", math.Abs(Must(strconv.ParseFloat(latitude, 64))-31.8) < 1e-3, true)
		})
	}
}
