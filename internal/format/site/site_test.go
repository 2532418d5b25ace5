package site_test

import (
	"fmt"
	"testing"

	"examtrack/internal/format/site"
	. "examtrack/internal/testkit"
)

func TestLinesAndOutlinesAreKept(t *testing.T) {
	lines := Must(site.Parse([]byte("\uFEFF" + `{"type": "FeatureCollection", "features": [
		{"type": "Feature", "geometry": null},
		{"type": "Feature", "geometry": {"type": "Point", "coordinates": [117, 31]}},
		{"type": "Feature", "geometry": {"type": "LineString", "coordinates": [[117, 31, 30], [118, 32, 30]]}},
		{"type": "Feature", "geometry": {"type": "GeometryCollection", "geometries": [
			{"type": "MultiPolygon", "coordinates": [[[[1, 2], [3, 4], [1, 2]]]]}]}}]}`)))
	Equal(t, "lines", fmt.Sprint(lines.Coordinates), "[[[117 31] [118 32]] [[1 2] [3 4] [1 2]]]")
}

func TestUnusableFilesSayWhy(t *testing.T) {
	for name, c := range map[string]struct{ file, want string }{
		"a null coordinate": {`{"type": "LineString", "coordinates": [[null, 31], [117, 31]]}`, "is null"},
		"KML":               {`<kml/>`, "not GeoJSON"},
		"only a point":      {`{"type": "Point", "coordinates": [117, 31]}`, "no line"},
		"latitude first":    {`{"type": "LineString", "coordinates": [[31, 117], [32, 118]]}`, "longitude and then a latitude"},
	} {
		t.Run(name, func(t *testing.T) {
			_, err := site.Parse([]byte(c.file))
			Contains(t, fmt.Sprint(err), c.want)
		})
	}
}
