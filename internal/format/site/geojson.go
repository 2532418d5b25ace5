package site

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"examtrack/exam"
)

// object is any GeoJSON object.
type object struct {
	Type                 string
	Features, Geometries []object
	Geometry             *object
	Coordinates          json.RawMessage
	Properties           json.RawMessage
}

func readGeoJSON(text string) (s Site, err error) {
	const maxObjects = 3*maxLines + 100 // each takes far more memory than its bytes
	if strings.Count(text, "{") > maxObjects {
		return s, errTooLarge
	}
	var root object
	err = json.Unmarshal([]byte(text), &root)
	if err == nil {
		err = s.add(root, Line{})
	}
	if err != nil && exam.CodeOf(err) == "" {
		return s, refuse("json", "", "this is not GeoJSON: %v", err)
	}
	return s, err
}

var otherWidth = regexp.MustCompile(`"((?i:width|width_[cm]m)|线宽|宽度)"\s*:`)

// add takes the lines of an object and of those within it. like has the name and width of the feature that it belongs to.
func (s *Site) add(o object, like Line) error {
	like, err := o.describe(like)
	if err != nil {
		return err
	}
	if other := otherWidth.FindSubmatch(o.Properties); other != nil && like.WidthM == 0 && len(s.Warnings) == 0 {
		s.Warnings = append(s.Warnings, refuse("property", string(other[1]), "the property %s is not read, so those lines have no width; name it width_m, in metres", other[1]))
	}
	lines, err := o.lines()
	for _, points := range lines {
		if len(points) > 1 {
			s.Lines = append(s.Lines, Line{Name: like.Name, WidthM: like.WidthM, Points: points})
		}
	}
	for _, children := range [][]object{o.Features, o.Geometries} {
		for i := 0; err == nil && i < len(children); i++ {
			err = s.add(children[i], like)
		}
	}
	if err == nil && o.Geometry != nil {
		err = s.add(*o.Geometry, like)
	}
	return err
}

// describe takes a name or a width as text or as a number, since a GIS exports either.
func (o object) describe(like Line) (Line, error) {
	var properties struct {
		Name          any
		NameInChinese any `json:"名称"`
		WidthM        any `json:"width_m"`
	}
	if o.Geometry == nil || json.Unmarshal(o.Properties, &properties) != nil {
		return like, nil //nolint:nilerr // a feature need not have properties
	}
	like.Name = cmp.Or(asName(properties.Name), asName(properties.NameInChinese))
	written := strings.TrimSpace(fmt.Sprint(properties.WidthM))
	if properties.WidthM == nil || written == "" {
		return like, nil
	}
	width, isNumber := numberIn(written)
	if !isNumber {
		return like, refuseWidth(like.Name, written)
	}
	like.WidthM = width
	return like, nil
}

// halfPoint matches a position with a null in it, or with only one number. Either would read as 0°.
var halfPoint = regexp.MustCompile(`null|\[\s*[-\d][^,\[\]]*\]`)

func (o object) lines() (lines [][][2]float64, err error) {
	if halfPoint.Match(o.Coordinates) {
		return nil, errors.New("a coordinate is null, or is missing")
	}
	switch o.Type {
	case "LineString":
		lines = [][][2]float64{nil}
		err = json.Unmarshal(o.Coordinates, &lines[0])
	case "MultiLineString", "Polygon":
		err = json.Unmarshal(o.Coordinates, &lines)
	case "MultiPolygon":
		var polygons [][][][2]float64
		err = json.Unmarshal(o.Coordinates, &polygons)
		lines = slices.Concat(polygons...)
	}
	return lines, err
}

func asName(property any) string {
	if number, isNumber := property.(float64); isNumber {
		return fmt.Sprintf("%.15g", number)
	}
	text, _ := property.(string)
	return text
}
