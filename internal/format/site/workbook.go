package site

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"examtrack/internal/format/sheet"
)

// maxCells is enough for 50,000 points in one sheet, and bounds the memory that a file can take.
const maxCells = 250_000

var errNoTable = refuse("json", "", "this is neither GeoJSON nor a table with a longitude and a latitude on each row; name those columns 经度 and 纬度")

// row is a row of a sheet that is not empty.
type row sheet.Row

func (r row) text(column int) string {
	at, found := slices.BinarySearchFunc(r.Cells, column, func(c sheet.Cell, column int) int { return cmp.Compare(c.Column, column) })
	if !found {
		return ""
	}
	return r.Cells[at].Text
}

// workbook visits the sheets of a file, and turns each into lines when it ends.
type workbook struct {
	rows  []row // of the sheet that is being read
	cells int

	found    Site
	inMetres []string // the names of sheets whose points are not in degrees
	err      error
}

// Row implements [sheet.Visitor].
func (w *workbook) Row(r sheet.Row) {
	if w.cells += len(r.Cells); w.cells <= maxCells {
		r.Cells = slices.Clone(r.Cells)
		w.rows = append(w.rows, row(r))
	}
}

// EndSheet implements [sheet.Visitor].
func (w *workbook) EndSheet(s sheet.Sheet) {
	rows, cells := w.rows, w.cells
	w.rows, w.cells = nil, 0
	switch {
	case w.err != nil || len(rows) == 0 && s.DamagedAt == 0:
	case s.Hidden:
		w.found.Warnings = append(w.found.Warnings, refuse("hidden", s.Name, "the sheet %q is hidden, and is left out", s.Name))
	case cells > maxCells:
		w.err = errTooLarge
	case s.DamagedAt > 0 || slices.ContainsFunc(rows, func(r row) bool { return r.Incomplete }):
		w.err = refuse("workbook", "", "the file is damaged, and cannot be read to its end")
	default:
		w.addSheet(s.Name, rows)
	}
}

func (w *workbook) addSheet(name string, rows []row) {
	page, err := readSheet(name, rows)
	if errors.Is(err, errMetres) {
		w.inMetres = append(w.inMetres, name) // beside the site, a workbook may hold the cars' models
		return
	}
	w.found.Lines = append(w.found.Lines, page.Lines...)
	w.found.Warnings = append(w.found.Warnings, page.Warnings...)
	w.err = err
}

func (w *workbook) site() (Site, error) {
	switch {
	case w.err != nil:
		return Site{}, w.err
	case len(w.found.Lines) == 0 && len(w.inMetres) > 0:
		return Site{}, errMetres
	case len(w.found.Lines)+len(w.found.Warnings) == 0:
		return Site{}, errNoTable
	}
	for _, name := range w.inMetres {
		w.found.Warnings = append(w.found.Warnings, refuse("sheet", name, "the sheet %q is not in degrees, and is left out", name))
	}
	return w.found, nil
}

// readDelimited takes the first separator that gives a site. If none does, it gives the first refusal that found a table.
// The comma comes late, because it may stand before the decimals.
func readDelimited(text string) (Site, error) {
	var refusal error
	for _, separator := range "\t;,，；| " {
		if !strings.ContainsRune(text, separator) {
			continue
		}
		found := &workbook{}
		if err := sheet.ReadDelimited(text, separator, found); err != nil {
			return Site{}, errTooLarge
		}
		s, err := found.site()
		if err == nil {
			return s, nil
		}
		if !errors.Is(err, errNoTable) {
			refusal = cmp.Or(refusal, err)
		}
	}
	return Site{}, cmp.Or(refusal, error(errNoTable))
}
