package roster

import (
	"bytes"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"examtrack/exam"
)

const (
	maxUnzipped = 16 << 20
	maxColumns  = 64
)

// readWorkbook returns each visible sheet.
func readWorkbook(data []byte) (tables [][]row, err error) {
	book, err := excelize.OpenReader(bytes.NewReader(data), excelize.Options{UnzipSizeLimit: maxUnzipped, UnzipXMLSizeLimit: maxUnzipped})
	if err != nil {
		return nil, unreadable(err)
	}
	defer book.Close()
	for _, sheet := range book.GetSheetList() {
		if visible, _ := book.GetSheetVisible(sheet); !visible {
			continue
		}
		rows, err := readSheet(book, sheet)
		if err != nil {
			return nil, err
		}
		tables = append(tables, rows)
	}
	return tables, nil
}

func unreadable(err error) error {
	return exam.Errorf(exam.Invalid, "roster_unreadable", "this is not an .xlsx workbook that can be read, or it unpacks to over %d MB: %v", maxUnzipped>>20, err)
}

func readSheet(book *excelize.File, sheet string) (rows []row, err error) {
	cursor, err := book.Rows(sheet)
	if err != nil {
		return nil, unreadable(err)
	}
	defer cursor.Close()
	for number := 1; cursor.Next(); number++ {
		values, err := cursor.Columns(excelize.Options{RawCellValue: true})
		if err != nil {
			return nil, unreadable(err)
		}
		if len(values) > 0 && number > 4*maxRows {
			return nil, errTooManyRows
		}
		r := row{number: number}
		for column, value := range values[:min(len(values), maxColumns)] {
			r.cells = append(r.cells, readCell(book, sheet, column+1, number, value))
		}
		if rows, err = appendRow(rows, r); err != nil {
			return nil, err
		}
	}
	return rows, nil
}

func readCell(book *excelize.File, sheet string, column, number int, raw string) cell {
	value, err := strconv.ParseFloat(raw, 64)
	if err != nil {
		return newCell(raw, asText)
	}
	// The name comes from the sheet's own coordinates, so these calls cannot fail.
	name, _ := excelize.CoordinatesToCellName(column, number)
	if kind, _ := book.GetCellType(sheet, name); kind != excelize.CellTypeNumber && kind != excelize.CellTypeUnset {
		return newCell(raw, asText)
	}
	digits := strconv.FormatFloat(value, 'f', -1, 64)
	// A format such as 0000000000000 shows the leading zeros that a number lacks.
	if shown, _ := book.GetCellValue(sheet, name); strings.TrimLeft(shown, "0") == digits {
		digits = shown
	}
	return cell{digits, asNumber}
}
