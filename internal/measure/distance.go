package measure

import (
	"math"

	"examtrack/internal/format/site"
	"examtrack/internal/measure/plane"
	"examtrack/nmea"
)

// DistanceM returns how far the nearest of the positions is from the nearest of the lines. It is infinite if there are none of either.
func DistanceM(lines []site.Line, positions []nmea.Position) float64 {
	leastM := math.Inf(1)
	for _, p := range positions {
		around := projectionAt(plane.Point{X: p.Longitude.Value, Y: p.Latitude.Value})
		for _, each := range lines {
			last := around.place(plane.Point{X: each.Points[0][0], Y: each.Points[0][1]})
			for _, degrees := range each.Points[1:] {
				next := around.place(plane.Point{X: degrees[0], Y: degrees[1]})
				leastM, last = min(leastM, plane.Segment{A: last, B: next}.Nearest(plane.Point{}).Length()), next
			}
		}
	}
	return leastM
}

// Sizes are the figures by which a person can tell that a site is the right one.
type Sizes struct {
	EastM    float64   `json:"east_m"` // from its westernmost point to its easternmost
	NorthM   float64   `json:"north_m"`
	LengthsM []float64 `json:"lengths_m"` // of each line
}

// SizesOf returns the sizes of one or more lines.
func SizesOf(lines []site.Line) (sizes Sizes) {
	first := lines[0].Points[0]
	around, box := projectionAt(plane.Point{X: first[0], Y: first[1]}), plane.Box{}
	for _, each := range lines {
		lengthM, points := 0.0, around.placeLine(each)
		for i := range points {
			box = box.With(points[i])
			lengthM += points[i].To(points[max(i-1, 0)])
		}
		sizes.LengthsM = append(sizes.LengthsM, thousandths(lengthM))
	}
	sizes.EastM, sizes.NorthM = thousandths(box.Size().X), thousandths(box.Size().Y)
	return sizes
}
