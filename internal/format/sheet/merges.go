package sheet

// oldColumns is the width of a sheet up to Excel 2003.
const oldColumns = 256

// merges holds, for each column, the last row that a merged cell covers. In HTML and
// SpreadsheetML, the rows below such a cell leave it out. Columns count from 0.
type merges [oldColumns]int

func (m *merges) cover(column, columns, lastRow int) {
	for at := column; at < min(column+columns, oldColumns); at++ {
		m[at] = lastRow
	}
}

// firstFree returns the first column from the given one on that no cell above covers.
func (m *merges) firstFree(column, row int) int {
	for column < oldColumns && m[column] >= row {
		column++
	}
	return column
}
