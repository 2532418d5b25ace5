package sheet

import (
	"cmp"
	"slices"
	"strings"
)

// output gathers cells into rows for the visitor, and holds every format to the same limits.
// It remembers its first error, after which it passes nothing on.
type output struct {
	visitor   Visitor
	row       Row
	lastRow   int // the number of the last whole row of this sheet
	shared    sharedTexts
	textBytes int
	sheets    int
	err       error
}

func (o *output) add(column int, text string, stored Stored) {
	o.countText(text)
	o.place(column, text, stored)
}

// countText bounds what a visitor can keep. A text can be far longer than it is in the file, as 1e308 is.
func (o *output) countText(text string) {
	if o.textBytes += len(text); o.textBytes > maxUnpacked {
		o.err = ErrTooLarge
	}
}

func (o *output) place(column int, text string, stored Stored) {
	if o.err != nil {
		return
	}
	if len(text) > maxCellBytes {
		text = text[:maxCellBytes]
		o.loseCell()
	}
	switch text = strings.TrimSpace(text); {
	case text == "":
	case len(o.row.Cells) == maxCells:
		o.loseCell()
	default:
		o.row.Cells = append(o.row.Cells, Cell{column, text, stored})
	}
}

func (o *output) loseCell() { o.row.Incomplete = true }

func (o *output) endRow(number int) {
	if o.err == nil && (len(o.row.Cells) > 0 || o.row.Incomplete) {
		o.row.Number = number
		o.putInOrder()
		o.visitor.Row(o.row)
	}
	o.row = Row{Cells: o.row.Cells[:0]}
	o.lastRow = number
}

// putInOrder keeps the first of two values for one cell.
func (o *output) putInOrder() {
	slices.SortStableFunc(o.row.Cells, func(a, b Cell) int { return cmp.Compare(a.Column, b.Column) })
	o.row.Cells = slices.CompactFunc(o.row.Cells, func(a, b Cell) bool {
		if a.Column == b.Column && a.Text != b.Text {
			o.loseCell()
		}
		return a.Column == b.Column
	})
}

// endSheet drops a row that was not ended, because its last value may be cut short.
func (o *output) endSheet(sheet Sheet, damaged bool) {
	if o.sheets++; o.sheets > maxSheets {
		o.err = ErrTooLarge
	}
	if damaged {
		sheet.DamagedAt = o.lastRow + 1
	}
	if o.err == nil {
		o.visitor.EndSheet(sheet)
	}
	o.row = Row{Cells: o.row.Cells[:0]}
	o.lastRow = 0
}

// cellText gathers the pieces of a cell. It stops just over the limit, where [output.place] notices.
type cellText struct{ bytes []byte }

func (t *cellText) write(piece []byte) {
	room := maxCellBytes + 1 - len(t.bytes)
	t.bytes = append(t.bytes, piece[:min(len(piece), room)]...)
}

func (t *cellText) take() string {
	text := string(t.bytes)
	t.bytes = t.bytes[:0]
	return text
}
