// Package site reads the surveyed lines of an exam site: as GeoJSON, or as tables of points.
package site

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"examtrack/exam"
	"examtrack/internal/format/sheet"
	"examtrack/internal/format/textfile"
)

const (
	// MaxUpload is the largest file that a server takes.
	MaxUpload = 2 << 20
	// MaxBytes is the largest file that is read. It leaves room for what [Site.File] makes of an upload, and fits in a parcel.
	MaxBytes = 12 << 20

	maxLines = 40_000
)

// Site is the lines of an exam site.
type Site struct {
	Lines []Line
	// Warnings say what a person should know before the site is used.
	Warnings []*exam.Error
}

// Line is an edge that counts or, if it has a width, the middle of its paint.
type Line struct {
	Name   string
	WidthM float64
	Points [][2]float64 // longitude, latitude; at least two
}

// Parse reads a file in any of the formats. It fails with an [exam.Error] that names the cause.
func Parse(data []byte) (s Site, err error) {
	if len(data) > MaxBytes {
		return s, errTooLarge
	}
	found := &workbook{}
	switch err = sheet.Read(data, found); {
	case errors.Is(err, sheet.ErrPlainText):
		s, err = readText(textfile.Decode(data))
	case err != nil:
		err = refuse("workbook", "", "%v; save it again as .xlsx or CSV, with no password", err)
	default:
		s, err = found.site()
	}
	if err != nil {
		return Site{}, err
	}
	if len(s.Lines) > maxLines {
		return Site{}, errTooLarge
	}
	for i := range s.Lines {
		s.Lines[i].Name = nameOf(s.Lines[i].Name, i)
	}
	if err := s.check(); err != nil {
		return Site{}, err
	}
	s.Warnings = append(s.Warnings, s.doubts()...)
	return s, nil
}

var sentence = regexp.MustCompile(`(?m)^\$[A-Z]{4,5},`)

func readText(text string) (Site, error) {
	// Whatever begins as JSON or XML is no table, and a refusal should not speak of columns.
	if start := strings.TrimSpace(text); start == "" || strings.ContainsAny(start[:1], "{[<") {
		return readGeoJSON(text)
	}
	if sentence.MatchString(text[:min(len(text), 4096)]) {
		return Site{}, refuse("track", "", "this is a track or a receiver's log, and not a site")
	}
	return readDelimited(text)
}

// nameOf gives a name that fits on one line of a page, or else the line's number.
func nameOf(written string, index int) string {
	name := strings.Join(strings.FieldsFunc(norm.NFC.String(fmt.Sprintf("%.400s", written)), func(r rune) bool { return unicode.IsSpace(r) || !unicode.IsGraphic(r) }), " ")
	if name == "" {
		return fmt.Sprint("#", index+1)
	}
	return strings.TrimSpace(fmt.Sprintf("%.80s", name))
}

// File returns the site as GeoJSON, with a feature on each row. Every file that holds the same lines gives the same bytes.
func (s Site) File() []byte {
	file := bytes.NewBufferString(`{"type":"FeatureCollection","features":[`)
	separator := "\n"
	for _, line := range s.Lines {
		name, _ := json.Marshal(line.Name) // text and finite numbers always marshal
		points, _ := json.Marshal(line.Points)
		fmt.Fprintf(file, `%s{"type":"Feature","properties":{"name":%s,"width_m":%g},"geometry":{"type":"LineString","coordinates":%s}}`,
			separator, name, line.WidthM, points)
		separator = ",\n"
	}
	file.WriteString("\n]}\n")
	return file.Bytes()
}

// Bare is a site with no names or widths, as one GeoJSON MultiLineString.
type Bare struct {
	Type        string         `json:"type"`
	Coordinates [][][2]float64 `json:"coordinates"`
}

// Bare returns only the lines' points.
func (s Site) Bare() Bare {
	bare := Bare{Type: "MultiLineString", Coordinates: [][][2]float64{}}
	for _, line := range s.Lines {
		bare.Coordinates = append(bare.Coordinates, line.Points)
	}
	return bare
}
