package site_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"examtrack/exam"
	"examtrack/internal/format/site"
	"examtrack/internal/receiver/sim"
	. "examtrack/internal/testkit"
)

// outcome gives each line's name, width and count of points, and then the warnings; or else the refusal.
func outcome(file []byte) string {
	s, err := site.Parse(file)
	if refusal, refused := errors.AsType[*exam.Error](err); refused {
		return strings.TrimSpace("refused " + refusal.Reason + " " + refusal.Field)
	}
	var words []string
	for _, line := range s.Lines {
		words = append(words, strings.TrimSuffix(fmt.Sprintf("%s:%d:%g", line.Name, len(line.Points), line.WidthM), ":0"))
	}
	for _, warning := range s.Warnings {
		words = append(words, strings.TrimSpace(warning.Reason+" "+warning.Field))
	}
	return strings.Join(words, ", ")
}

func TestLinesAndOutlinesAreKept(t *testing.T) {
	s := Must(site.Parse([]byte("\uFEFF" + `{"type": "FeatureCollection", "features": [
		{"type": "Feature", "geometry": null},
		{"type": "Feature", "geometry": {"type": "Point", "coordinates": [117, 31]}},
		{"type": "Feature", "geometry": {"type": "LineString", "coordinates": [[117, 31, 30], [118, 32, 30]]}},
		{"type": "Feature", "geometry": {"type": "GeometryCollection", "geometries": [
			{"type": "MultiPolygon", "coordinates": [[[[1, 2], [3, 4], [1, 2]]]]}]}}]}`)))
	Equal(t, "lines", fmt.Sprint(s.Bare().Coordinates), "[[[117 31] [118 32]] [[1 2] [3 4] [1 2]]]")
}

func feature(properties, points string) string {
	return `{"type": "Feature", "properties": ` + properties + `, "geometry": {"type": "LineString", "coordinates": ` + points + `}}`
}

const twoPoints = `[[117.20000001, 31.80000001], [117.20005001, 31.80000001]]`

// Seals name the hash of these bytes, so the form must never change.
func TestASiteIsStoredInOneForm(t *testing.T) {
	const stored = `{"type":"FeatureCollection","features":[
{"type":"Feature","properties":{"name":"库位 \u003c左\u003e","width_m":0.15},"geometry":{"type":"LineString","coordinates":[[117.20000001,31.80000001],[117.20005001,31.80000001]]}},
{"type":"Feature","properties":{"name":"#2","width_m":0},"geometry":{"type":"LineString","coordinates":[[117.20000001,31.80000001],[117.20005001,31.80000001]]}}
]}
`
	for _, file := range []string{
		stored,
		`{"features": [` + feature(`{"Name": " 库位\n<左> ", "width_m": "0.150"}`, twoPoints) + "," + feature("null", twoPoints) + "]}",
		"名称,经度,纬度,线宽\n库位 <左>,117.20000001,31.80000001,0.15\n,117.20005001,31.80000001,\n\n,117.20000001,31.80000001\n,117.20005001,31.80000001\n",
	} {
		Equal(t, "file", string(Must(site.Parse([]byte(file))).File()), stored)
	}
}

func TestGeoJSON(t *testing.T) {
	const bowTie = `[[117.20000001, 31.8], [117.2001, 31.8001], [117.2001, 31.8], [117.2, 31.8001], [117.20000001, 31.8]]`
	for name, c := range map[string]struct{ file, want string }{
		"names that are nearly ours": {feature(`{"名称": "左线", "width": 0.15}`, twoPoints), "左线:2, site_property width"},
		"a track":                    {string(Epochs(Receiver(sim.Config{}), 0, 5)), "refused site_track"},
		"a type in lower case":       {strings.Replace(feature(`{"name": "a", "width_m": 0.15}`, twoPoints), "Feature", "feature", 1), "a:2:0.15"},
		"a number for a name":        {feature(`{"name": 7, "width_m": null}`, twoPoints), "7:2"},
		"properties of no use":       {feature(`[]`, twoPoints), "#1:2"},
		"one name for two lines":     {`{"type": "Feature", "properties": {"name": "a"}, "geometry": {"type": "MultiLineString", "coordinates": [` + twoPoints + "," + twoPoints + `]}}`, "a:2, a:2"},
		"an outline that crosses":    {feature(`{"name": "bay"}`, bowTie), "bay:5, site_crossing bay"},
		"six decimals":               {feature(`{}`, `[[117.200001, 31.8], [117.200051, 31.8], [117.2001, 31.8], [117.2002, 31.8]]`), "#1:4, site_coarse"},
		"a mistyped point":           {feature(`{}`, `[[117.20000001, 31.8], [118.20005001, 31.8]]`), "#1:2, site_wide 111"},

		"a width in millimetres":   {feature(`{"width_m": 150}`, twoPoints), "refused site_width 150"},
		"a width in words":         {feature(`{"width_m": "15cm"}`, twoPoints), "refused site_width 15cm"},
		"a null coordinate":        {feature(`{}`, `[[null, 31], [117, 31]]`), "refused site_json"},
		"half a point":             {feature(`{}`, `[[117], [117.1, 31]]`), "refused site_json"},
		"latitude first":           {feature(`{}`, `[[31, 117], [32, 118]]`), "refused site_degrees 31, 117"},
		"latitude first in Urumqi": {feature(`{}`, `[[43.8, 87.6], [43.8001, 87.6]]`), "refused site_degrees 43.8, 87.6"},
		"a grid":                   {feature(`{}`, `[[518923.4, 3519876.1], [518925.7, 3519876.1]]`), "refused site_degrees 518923.4, 3519876.1"},
		"metres from a base":       {feature(`{}`, `[[0, 0], [5.2, 0], [5.2, 2.3]]`), "refused site_metres"},
		"KML":                      {`<kml/>`, "refused site_json"},
		"prose":                    {"a note, and no site", "refused site_json"},
		"only a point":             {`{"type": "Point", "coordinates": [117, 31]}`, "refused site_empty"},
	} {
		t.Run(name, func(t *testing.T) { Equal(t, "outcome", outcome([]byte(c.file)), c.want) })
	}
}

func FuzzWhatIsAcceptedReadsBackTheSame(f *testing.F) {
	f.Add(feature(`{"name": "a", "width_m": 0.15}`, twoPoints))
	f.Add(placed(sideBySide))
	f.Fuzz(func(t *testing.T, file string) {
		if s, err := site.Parse([]byte(file)); err == nil {
			Equal(t, "file", Must(site.Parse(s.File())).File(), s.File())
		}
	})
}
