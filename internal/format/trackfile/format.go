// Package trackfile writes a track in each of the formats that users ask for.
package trackfile

import (
	"bufio"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"examtrack/exam"
)

// Format is one way to write a track.
type Format struct {
	Name      string // also the file's ending
	MediaType string
	IsMap     bool // it holds only the points that have a position, and reads the track twice
	write     func(w *bufio.Writer, track exam.Track, title string) error
}

// Text is the exam rule's track file.
var Text = Format{Name: "txt", MediaType: "text/plain; charset=us-ascii", write: writeText}

// Formats lists them all.
var Formats = []Format{
	Text,
	{Name: "csv", MediaType: "text/csv; charset=utf-8", write: writeCSV},
	{Name: "gpx", MediaType: "application/gpx+xml", IsMap: true, write: writeGPX},
	{Name: "kml", MediaType: "application/vnd.google-earth.kml+xml", IsMap: true, write: writeKML},
	{Name: "geojson", MediaType: "application/geo+json", IsMap: true, write: writeGeoJSON},
}

// Named returns the format of that name.
func Named(name string) (Format, error) {
	var names []string
	for _, f := range Formats {
		if strings.EqualFold(f.Name, name) {
			return f, nil
		}
		names = append(names, f.Name)
	}
	return Format{}, fmt.Errorf("unknown format %q: use %s", name, strings.Join(names, ", "))
}

// Write writes the track to w. Map formats carry the title.
func (f Format) Write(w io.Writer, track exam.Track, title string) error {
	// A bufio.Writer keeps its first error, so the formats check one write a point.
	buffered := bufio.NewWriterSize(w, 64<<10)
	if err := f.write(buffered, track, title); err != nil {
		return err
	}
	return buffered.Flush()
}

func writeText(w *bufio.Writer, track exam.Track, _ string) error {
	var line []byte
	return track(func(p *exam.Point) error {
		line = append(p.AppendLine(line[:0]), '\r', '\n')
		_, err := w.Write(line)
		return err
	})
}

// appendNumber writes up to 11 decimals, which is a micrometre of latitude and
// more than any sentence carries. Past them there is only the noise of arithmetic.
func appendNumber(b []byte, v float64) []byte {
	const unit = 1e11
	if math.Abs(v) >= 1e4 {
		return strconv.AppendFloat(b, v, 'f', -1, 64)
	}
	n := int64(math.Round(v * unit))
	if n < 0 {
		b, n = append(b, '-'), -n
	}
	b = strconv.AppendInt(b, n/unit, 10)
	if n%unit == 0 {
		return b
	}
	point := len(b)
	b = strconv.AppendInt(b, unit+n%unit, 10) // the leading 1 keeps the zeros, and becomes the point
	b[point] = '.'
	for b[len(b)-1] == '0' {
		b = b[:len(b)-1]
	}
	return b
}
