package site

import (
	"fmt"
	"math"
	"slices"

	"examtrack/exam"
	"examtrack/internal/measure/plane"
)

const widestPaintM = 1

// refuse gives the place in the file as the error's field, for the pages to put in their own words.
func refuse(reason, place, format string, args ...any) *exam.Error {
	refusal := exam.Errorf(exam.Invalid, "site_"+reason, format, args...)
	refusal.Field = place
	return refusal
}

var (
	errTooLarge = refuse("too_large", "", "the file holds too much for a site, which can have up to 40,000 lines, and in a sheet 250,000 cells and 64 tables side by side")
	errMetres   = refuse("metres", "", "the coordinates look like metres or millimetres, on a grid or from a base station; give longitude and latitude in degrees")
)

func refuseWidth(name, written string) error {
	return refuse("width", fmt.Sprintf("%.20s", written), "the width %.20q of the line %.80q is not from 0 to %d; give metres, not millimetres or centimetres", written, name, widestPaintM)
}

func refusePoint(p [2]float64, cause string) error {
	written := fmt.Sprintf("%.12g, %.12g", p[0], p[1])
	return refuse("degrees", written, "%s is not a longitude and then a latitude%s", written, cause)
}

// inChina tells a longitude from a latitude: there the two have no value in common.
func inChina(longitude, latitude float64) bool {
	return longitude >= 73 && longitude <= 136 && latitude >= 16 && latitude <= 54
}

func (s Site) points() [][2]float64 { return slices.Concat(s.Bare().Coordinates...) }

// spanDegrees is the longer side of the site's bounds.
func (s Site) spanDegrees() float64 {
	points := plane.PolygonOf(s.points())
	first := points[0].X
	for i := range points {
		points[i].X = math.Remainder(points[i].X-first, 360) // a site may lie on the 180th meridian
	}
	size := plane.BoxOf(points).Size()
	return max(size.X, size.Y)
}

func (s Site) check() error {
	if len(s.Lines) == 0 {
		return refuse("empty", "", "the file holds no line and no polygon")
	}
	points := s.points()
	anyInChina := slices.ContainsFunc(points, func(p [2]float64) bool { return inChina(p[0], p[1]) })
	for _, line := range s.Lines {
		if line.WidthM < 0 || line.WidthM > widestPaintM {
			return refuseWidth(line.Name, fmt.Sprint(line.WidthM))
		}
		for _, p := range line.Points {
			switch {
			case inChina(p[1], p[0]):
				return refusePoint(p, ": the two look swapped")
			case math.Abs(p[0]) > 180 || math.Abs(p[1]) > 90:
				return refusePoint(p, ", in degrees; they may be swapped, or be metres or millimetres")
			}
		}
	}
	if !anyInChina && s.spanDegrees() > 2 {
		return errMetres
	}
	return nil
}

// doubts are about a site that has passed its check.
func (s Site) doubts() (warnings []*exam.Error) {
	if span := s.spanDegrees(); span > 0.2 {
		kilometres := fmt.Sprintf("%.0f", span*111)
		warnings = append(warnings, refuse("wide", kilometres, "the lines spread over about %s km; look for a mistyped point", kilometres))
	}
	// A spreadsheet saves as CSV only the decimals that it shows.
	hasSeventhDecimal := func(degrees float64) bool { return math.Abs(math.Remainder(degrees*1e6, 1)) > 1e-3 }
	if points := s.points(); len(points) > 3 && !slices.ContainsFunc(points, func(p [2]float64) bool { return hasSeventhDecimal(p[0]) }) {
		warnings = append(warnings, refuse("coarse", "", "no longitude has more than 6 decimals, so the lines may be 5 cm off or more; a survey has 8"))
	}
	const longestRing = 200 // the test takes the square of this
	for _, line := range s.Lines {
		last := len(line.Points) - 1
		if last > longestRing || line.Points[0] != line.Points[last] {
			continue
		}
		if _, _, found := plane.PolygonOf(line.Points[:last]).SelfCrossing(); found {
			return append(warnings, refuse("crossing", line.Name, "the outline %q crosses itself; its points may be out of order", line.Name))
		}
	}
	return warnings
}
