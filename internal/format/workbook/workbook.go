// Package workbook writes .xlsx files row by row. Unlike CSV, those can say that a cell
// is text, so no digit of an ID is lost and nothing becomes a formula.
package workbook

import (
	"cmp"
	"errors"
	"io"

	"github.com/xuri/excelize/v2"
)

// MediaType is that of an .xlsx file.
const MediaType = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"

// ErrFull means that a sheet has as many rows as a spreadsheet can.
var ErrFull = errors.New("the sheet is full")

// Column is a title, and a width in characters.
type Column struct {
	Title string
	Width float64
}

// Share is a cell from 0 to 1 that is shown as a percentage.
type Share float64

// Book is a workbook that is being made. It must be closed.
type Book struct {
	file   *excelize.File
	sheets []*Sheet
}

// Sheet is one of its sheets.
type Sheet struct {
	stream      *excelize.StreamWriter
	text, share int // styles; a text cell stays text when it is edited
	rows        int
}

// New returns a workbook with no sheet.
func New() *Book { return &Book{file: excelize.NewFile()} }

// AddSheet adds a sheet whose first row holds the titles.
func (b *Book) AddSheet(name string, columns []Column) (*Sheet, error) {
	const textFormat = 49
	var nameErr, streamErr, textErr, shareErr error
	if len(b.sheets) == 0 {
		nameErr = b.file.SetSheetName(b.file.GetSheetName(0), name)
	} else {
		_, nameErr = b.file.NewSheet(name)
	}
	s := &Sheet{}
	s.stream, streamErr = b.file.NewStreamWriter(name)
	s.text, textErr = b.file.NewStyle(&excelize.Style{NumFmt: textFormat})
	s.share, shareErr = b.file.NewStyle(&excelize.Style{CustomNumFmt: new("0.0%")})
	if err := cmp.Or(nameErr, streamErr, textErr, shareErr); err != nil {
		return nil, err
	}
	b.sheets = append(b.sheets, s)
	var titles []any
	for i, column := range columns {
		if err := s.stream.SetColWidth(i+1, i+1, column.Width); err != nil {
			return nil, err
		}
		titles = append(titles, column.Title)
	}
	return s, s.AddRow(titles...)
}

// AddRow takes strings, numbers, booleans and shares, and nil for an empty cell.
func (s *Sheet) AddRow(values ...any) error {
	if s.rows == excelize.TotalRows {
		return ErrFull
	}
	for i, value := range values {
		switch v := value.(type) {
		case string:
			values[i] = excelize.Cell{StyleID: s.text, Value: v}
		case Share:
			values[i] = excelize.Cell{StyleID: s.share, Value: float64(v)}
		}
	}
	s.rows++
	start, _ := excelize.CoordinatesToCellName(1, s.rows) // the row exists
	return s.stream.SetRow(start, values)
}

// Write writes the file. No row can be added after it.
func (b *Book) Write(w io.Writer) error {
	for _, s := range b.sheets {
		if err := s.stream.Flush(); err != nil {
			return err
		}
	}
	return b.file.Write(w)
}

// Close removes the temporary files of a large workbook.
func (b *Book) Close() error { return b.file.Close() }
