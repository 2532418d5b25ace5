package site

import (
	"maps"
	"math"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/text/width"

	"examtrack/internal/format/sheet"
)

const (
	none = -1
	// maxTables can stand side by side.
	maxTables = 64
)

// columns are those of one table. Several tables may stand side by side.
type columns struct {
	longitude, latitude int
	index, label, width int // or none
	first, last         int // between which its title may stand
}

// heading matches a header's word, with a unit or a remark in brackets after it.
func heading(words string) *regexp.Regexp {
	return regexp.MustCompile(`^(?i:` + words + `)(?:[(\[/_].*)?$`)
}

var (
	longitudeHeading = heading(`(大地|点|坐标)?经度(坐标|值|L|E|X)?|东经|longitude|long?|lng`)
	latitudeHeading  = heading(`(大地|点|坐标)?纬度(坐标|值|B|N|Y)?|北纬|latitude|lat`)
	indexHeading     = heading(`下标|序号|index|no\.?|#`)
	widthHeading     = heading(`线宽|宽度|width`)
	// A line's own name comes before a remark, which may be about one point.
	labelHeadings = []*regexp.Regexp{heading(`线名称?|名称|line|name`), heading(`说明|描述|label|description`), heading(`备注|点名|点号|point|note`)}
)

func (r row) columnsUnder(heading *regexp.Regexp) (found []int) {
	for _, cell := range r.Cells {
		if heading.MatchString(strings.Join(strings.Fields(width.Fold.String(cell.Text)), "")) {
			found = append(found, cell.Column)
		}
	}
	return found
}

// tablesHeadedBy returns the tables of which the row is the header, from left to right.
func tablesHeadedBy(r row) []columns {
	longitudes := r.columnsUnder(longitudeHeading)
	if len(longitudes) == 0 {
		return nil
	}
	latitudes := r.columnsUnder(latitudeHeading)
	tables := make([]columns, min(len(longitudes), len(latitudes), maxTables+1))
	for i := range tables {
		tables[i] = columns{longitude: longitudes[i], latitude: latitudes[i], index: none, label: none, width: none}
	}
	assign := func(heading *regexp.Regexp, field func(*columns) *int) {
		headed := r.columnsUnder(heading)
		for i := range tables {
			if column := field(&tables[i]); *column == none {
				*column = ownColumn(tables, i, headed)
			}
		}
	}
	assign(indexHeading, func(t *columns) *int { return &t.index })
	assign(widthHeading, func(t *columns) *int { return &t.width })
	for _, heading := range labelHeadings {
		assign(heading, func(t *columns) *int { return &t.label })
	}
	return withBounds(tables)
}

// ownColumn picks table i's column from those with one heading: in turn if each table has one, or else by nearness.
func ownColumn(tables []columns, i int, headed []int) int {
	if len(headed) == len(tables) {
		return headed[i]
	}
	for _, column := range headed {
		apart := func(j int) int { return max(column-tables[j].longitude, tables[j].longitude-column) }
		if (i == 0 || apart(i) < apart(i-1)) && (i == len(tables)-1 || apart(i) <= apart(i+1)) {
			return column
		}
	}
	return none
}

// withBounds gives each table the columns from its own first to the next table's.
func withBounds(tables []columns) []columns {
	for i := range tables {
		t := &tables[i]
		t.last = math.MaxInt
		if i > 0 {
			t.first = slices.Min(slices.DeleteFunc([]int{t.longitude, t.latitude, t.index, t.label}, func(column int) bool { return column == none }))
			tables[i-1].last = t.first - 1
		}
	}
	return tables
}

// tablesByValue finds tables that have no header, or an unclear one such as X and Y, by neighbouring columns that hold places in China.
func tablesByValue(rows []row) (tables []columns) {
	votes := map[int]int{} // by the left column: positive for the longitude first
	for _, r := range rows {
		for _, cell := range r.Cells {
			left, leftIsNumber := degreesIn(cell.Text)
			right, rightIsNumber := degreesIn(r.text(cell.Column + 1))
			switch {
			case !leftIsNumber || !rightIsNumber || left == math.Trunc(left): // that is an index
			case inChina(left, right):
				votes[cell.Column]++
			case inChina(right, left):
				votes[cell.Column]--
			}
		}
	}
	free := 0
	for _, left := range slices.Sorted(maps.Keys(votes)) {
		if left < free || len(tables) > maxTables {
			continue // the second coordinate and the height can look like a place too
		}
		t := columns{longitude: left, latitude: left + 1, index: none, label: none, width: none}
		if votes[left] < 0 {
			t.longitude, t.latitude = t.latitude, t.longitude
		}
		t.label = labelBeside(rows, t, free)
		tables, free = append(tables, t), left+3
	}
	return withBounds(tables)
}

// labelBeside returns the nearest column with text on a row of points: on the left if there is one, and not before free.
func labelBeside(rows []row, t columns, free int) int {
	left := min(t.longitude, t.latitude)
	for _, column := range []int{left - 1, left - 2, left + 2, left + 3} {
		hasLabel := func(r row) bool {
			_, isPoint := degreesIn(r.text(left))
			return isPoint && isWords(r.text(column))
		}
		if column >= free && slices.ContainsFunc(rows, hasLabel) {
			return column
		}
	}
	return none
}

func isWords(text string) bool {
	_, isNumber := degreesIn(text)
	return text != "" && !isNumber
}

// holdsCoordinates reports whether a row has two numbers with decimals, or three of any kind.
func (r row) holdsCoordinates() bool {
	numbers := slices.DeleteFunc(slices.Clone(r.Cells), func(c sheet.Cell) bool { return isWords(c.Text) })
	count := len(numbers)
	return count >= 3 || count == 2 && strings.Contains(numbers[0].Text, ".") && strings.Contains(numbers[1].Text, ".")
}
