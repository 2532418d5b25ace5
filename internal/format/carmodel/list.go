package carmodel

import (
	"cmp"
	"math"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/width"
)

// The list has the body's points, and then the outer and inner edge of each tyre.
const bodyPoints, listPoints = 24, 32

// readList reads lines of "n;x,y,z". A spreadsheet may have put other separators or quotes between those.
func readList(text string) (Model, error) {
	points := map[int][2]float64{}
	columns := 0 // of the first point: on a line with fewer, z would pass for y
	for i, line := range strings.Split(width.Fold.String(text), "\n") {
		cells := strings.FieldsFunc(line, func(r rune) bool { return unicode.IsSpace(r) || strings.ContainsRune(`;,"|`, r) })
		if len(cells) < 2 {
			continue
		}
		number, err := strconv.Atoi(cells[0])
		if err != nil {
			continue // a title; a point that is lost this way shows in the count
		}
		columns = cmp.Or(columns, len(cells))
		point, isPoint := pointOf(cells[1:])
		_, isRepeated := points[number]
		if !isPoint || len(cells) != columns || isRepeated || number < 1 || number > listPoints {
			return Model{}, refuse("line", i+1, "line %d is not n;x,y,z with a new n from 1 to %d and a point before the decimals", i+1, listPoints)
		}
		points[number] = point
	}
	if len(points) == 0 {
		return Model{}, refuse("format", "", "this is neither a car model in JSON nor a list of %d points", listPoints)
	}

	var inOrder [][2]float64
	for number := 1; number <= listPoints; number++ {
		point, listed := points[number]
		if !listed {
			return Model{}, refuse("missing", number, "the list lacks point %d of %d", number, listPoints)
		}
		inOrder = append(inOrder, point)
	}
	return Model{Body: inOrder[:bodyPoints:bodyPoints], Wheels: inOrder[bodyPoints:], Mirrors: []int{7, 19}}, nil
}

func pointOf(cells []string) (point [2]float64, ok bool) {
	if len(cells) < 2 || len(cells) > 3 {
		return point, false
	}
	for i := range point {
		value, err := strconv.ParseFloat(strings.ReplaceAll(cells[i], "−", "-"), 64)
		if err != nil || math.IsNaN(value) || math.IsInf(value, 0) {
			return point, false
		}
		point[i] = value
	}
	return point, true
}
