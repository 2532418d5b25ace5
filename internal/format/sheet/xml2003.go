package sheet

import (
	"cmp"
	"io"
	"strings"
)

// xml2003Book reads SpreadsheetML, which Excel calls "XML Spreadsheet 2003".
type xml2003Book struct {
	x            *xmlReader
	out          *output
	paddings     map[string]padding // by style
	columnStyles [oldColumns]string
	merges       merges
}

func readXML2003(text string, out *output) error {
	alreadyDecoded := func(_ string, from io.Reader) (io.Reader, error) { return from, nil }
	x := newXMLReader(strings.NewReader(text), alreadyDecoded)
	b := &xml2003Book{x: x, out: out, paddings: map[string]padding{}}
	for e := range x.elements("Style", "Worksheet") {
		if e.Name.Local == "Style" {
			b.readStyle(e)
			continue
		}
		hidden := b.readSheet()
		out.endSheet(Sheet{Name: e.attribute("Name"), Hidden: hidden}, x.damaged())
		if x.damaged() || out.err != nil {
			return out.err
		}
	}
	if x.damaged() {
		return ErrDamaged
	}
	return nil
}

func (b *xml2003Book) readStyle(style element) {
	if len(b.paddings) >= maxFormats {
		return
	}
	zeros := b.paddings[style.attribute("Parent")]
	for format := range b.x.elements("NumberFormat") {
		zeros = paddingOf(format.attribute("Format"))
	}
	if zeros != (padding{}) {
		b.paddings[style.attribute("ID")] = zeros
	}
}

// readSheet follows Index, which counts from 1 and is given only after a gap, and Span,
// which repeats a row or column.
func (b *xml2003Book) readSheet() (hidden bool) {
	clear(b.columnStyles[:])
	b.merges = merges{}
	row, column := 0, 0
	for e := range b.x.elements("Table", "WorksheetOptions") {
		if e.Name.Local == "WorksheetOptions" {
			for range b.x.elements("Visible") {
				hidden = strings.Contains(b.x.text(), "Hidden")
			}
			continue
		}
		for line := range b.x.elements("Column", "Row") {
			if line.Name.Local == "Column" {
				column = b.styleColumns(line, column)
			} else {
				row = b.readRow(line, row)
			}
		}
	}
	return hidden
}

func (b *xml2003Book) styleColumns(e element, previous int) (last int) {
	first := indexOf(e, previous)
	last = first + e.number("Span")
	style := e.attribute("StyleID")
	for column := first; column <= min(last, oldColumns); column++ {
		b.columnStyles[column-1] = style
	}
	return last
}

func (b *xml2003Book) readRow(row element, previous int) (last int) {
	number, rowStyle := indexOf(row, previous), row.attribute("StyleID")
	column := 0
	for cell := range b.x.elements("Cell") {
		column = indexOf(cell, b.merges.firstFree(column, number))
		style := cmp.Or(cell.attribute("StyleID"), rowStyle)
		if style == "" && column <= oldColumns {
			style = b.columnStyles[column-1]
		}
		b.readCell(column-1, b.paddings[style])
		across := cell.number("MergeAcross")
		if down := cell.number("MergeDown"); down > 0 {
			b.merges.cover(column-1, 1+across, number+down)
		}
		column += across
	}
	if b.x.err == nil {
		b.out.endRow(number)
	}
	return number + row.number("Span")
}

func (b *xml2003Book) readCell(column int, zeros padding) {
	for e := range b.x.elements("Data", "Comment") {
		switch {
		case e.Name.Local == "Comment": // it has a Data of its own
			b.x.skip()
		case e.attribute("Type") == "Number":
			b.out.addNumber(column, b.x.text(), zeros)
		default:
			b.out.add(column, b.x.text(), AsText)
		}
	}
}

// indexOf stays small enough that no sum of gaps overflows.
func indexOf(e element, previous int) int {
	return cmp.Or(e.number("Index"), min(previous+1, 1<<24))
}
