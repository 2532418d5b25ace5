// Package site reads the lines of an exam site, which the plan shows behind a track.
package site

import (
	"bytes"
	"encoding/json"
	"errors"
	"math"
	"slices"

	"examtrack/exam"
	"examtrack/internal/format/textfile"
)

// MaxBytes is the largest file that is read.
const MaxBytes = 2 << 20

// Lines is a GeoJSON MultiLineString.
type Lines struct {
	Type        string         `json:"type"`
	Coordinates [][][2]float64 `json:"coordinates"` // longitude, latitude
}

// None returns a site with no lines.
func None() Lines { return Lines{Type: "MultiLineString", Coordinates: [][][2]float64{}} }

// object is any GeoJSON object.
type object struct {
	Type                 string
	Features, Geometries []object
	Geometry             *object
	Coordinates          json.RawMessage
}

// Parse returns the lines and outlines in a GeoJSON file. It fails with an [exam.Error].
func Parse(data []byte) (Lines, error) {
	var root object
	lines := None()
	err := json.Unmarshal([]byte(textfile.Decode(data)), &root)
	if err == nil {
		err = lines.add(root)
	}
	switch {
	case err != nil:
		return lines, exam.Errorf(exam.Invalid, "site_json", "this is not GeoJSON: %v", err)
	case len(lines.Coordinates) == 0:
		return lines, exam.Errorf(exam.Invalid, "site_empty", "the file holds no line and no polygon")
	}
	for _, line := range lines.Coordinates {
		for _, p := range line {
			if math.Abs(p[0]) > 180 || math.Abs(p[1]) > 90 {
				return lines, exam.Errorf(exam.Invalid, "site_degrees", "%v is not a longitude and then a latitude, in degrees", p)
			}
		}
	}
	return lines, nil
}

func (l *Lines) add(o object) (err error) {
	if bytes.Contains(o.Coordinates, []byte("null")) {
		return errors.New("a coordinate is null") // which would read as 0°
	}
	var polygons [][][][2]float64
	switch o.Type {
	case "LineString":
		polygons = [][][][2]float64{{nil}}
		err = json.Unmarshal(o.Coordinates, &polygons[0][0])
	case "MultiLineString", "Polygon":
		polygons = [][][][2]float64{nil}
		err = json.Unmarshal(o.Coordinates, &polygons[0])
	case "MultiPolygon":
		err = json.Unmarshal(o.Coordinates, &polygons)
	}
	for _, lines := range polygons {
		for _, line := range lines {
			if len(line) > 1 {
				l.Coordinates = append(l.Coordinates, line)
			}
		}
	}
	children := slices.Concat(o.Features, o.Geometries)
	if o.Geometry != nil {
		children = append(children, *o.Geometry)
	}
	for i := 0; err == nil && i < len(children); i++ {
		err = l.add(children[i])
	}
	return err
}
