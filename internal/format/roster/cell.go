package roster

import (
	"cmp"
	"slices"
	"strings"

	"examtrack/exam"
	"examtrack/internal/format/sheet"
)

// value is what a cell holds.
type value struct {
	text   string
	stored sheet.Stored
}

// cell is a value with what it may be: a header, or the number of a person's papers.
type cell struct {
	value
	column    int
	tidy      string
	heading   heading
	hasNumber bool
}

// row holds the cells that are not empty, from left to right.
type row []cell

// fill reuses the memory of r.
func (r row) fill(from []sheet.Cell) row {
	r = r[:0]
	for _, source := range from {
		if c := (cell{value: bareValue(source), column: source.Column}); c.text != "" {
			c.tidy = exam.Tidy(c.text)
			c.heading = headingOf(c.tidy)
			c.hasNumber = c.heading.role == noRole && hasNumber(c.tidy)
			r = append(r, c)
		}
	}
	return r
}

// bareValue takes off what keeps digits as text in a spreadsheet: an apostrophe, or ="…".
func bareValue(c sheet.Cell) value {
	bare := strings.TrimLeft(c.Text, "'’‘＇`")
	if inner, ok := strings.CutPrefix(bare, `="`); ok {
		bare = strings.TrimSuffix(inner, `"`)
	}
	if bare != c.Text {
		return value{bare, sheet.AsText}
	}
	return value{bare, c.Stored}
}

// at returns an empty cell if there is none in that column.
func (r row) at(column int) cell {
	byColumn := func(c cell, column int) int { return cmp.Compare(c.column, column) }
	if index, found := slices.BinarySearchFunc(r, column, byColumn); found {
		return r[index]
	}
	return cell{}
}

func (r row) hasNumber() bool {
	return slices.ContainsFunc(r, func(c cell) bool { return c.hasNumber })
}
