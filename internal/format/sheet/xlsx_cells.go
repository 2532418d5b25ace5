package sheet

import "cmp"

func (b *xlsxBook) readRows(x *xmlReader) {
	number := 0
	for row := range x.elements("row") {
		number = cmp.Or(row.number("r"), number+1)
		column, uncalculated := -1, false
		for cell := range x.elements("c") {
			column = columnOf(cell.attribute("r"), column+1)
			value, lacksResult := readValue(x, cell)
			uncalculated = uncalculated || lacksResult
			b.addCell(column, cell, value)
		}
		if x.err != nil || b.out.err != nil {
			return
		}
		if uncalculated && len(b.out.row.Cells) == 0 {
			b.out.loseCell() // the row only seems to be empty
		}
		b.out.endRow(number)
	}
}

// readValue also reports a formula that was saved with no result, as libraries do.
func readValue(x *xmlReader, cell element) (value string, lacksResult bool) {
	hasFormula, hasResult := false, false
	for e := range x.elements("v", "is", "f") {
		switch e.Name.Local {
		case "f":
			hasFormula = true
		case "is":
			value = richText(x)
		case "v":
			value = cmp.Or(x.text(), value)
			hasResult = value != "" || cell.attribute("t") == "str"
		}
	}
	return value, hasFormula && !hasResult
}

func (b *xlsxBook) addCell(column int, cell element, value string) {
	if value == "" {
		return
	}
	switch cell.attribute("t") {
	case "s":
		b.out.addShared(column, wholeNumber(value, -1))
	case "", "n":
		b.out.addNumber(column, value, b.styles.padding(cell.number("s")))
	default:
		b.out.add(column, value, AsText)
	}
}

// columnOf returns 1 for B7. A cell need not give its place.
func columnOf(reference string, otherwise int) int {
	const mostLetters = len("XFD")
	column := 0
	for _, letter := range []byte(reference[:min(len(reference), mostLetters)]) {
		switch {
		case letter >= 'A' && letter <= 'Z':
			column = 26*column + int(letter-'A') + 1
		case letter >= 'a' && letter <= 'z':
			column = 26*column + int(letter-'a') + 1
		}
	}
	if column == 0 {
		return otherwise
	}
	return column - 1
}
