package site

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"examtrack/exam"
)

// readSheet makes a line of each run of rows in each of a sheet's tables. A header begins new tables.
func readSheet(name string, rows []row) (Site, error) {
	var found Site
	start, tables := 0, []columns(nil)
	for i := 0; i <= len(rows); i++ {
		var next []columns
		if i < len(rows) {
			if next = tablesHeadedBy(rows[i]); len(next) == 0 {
				continue
			}
		}
		if tables == nil {
			tables = tablesByValue(rows[:i])
		}
		if len(tables) > maxTables || len(tables)*(i-start) > 2*maxCells {
			return Site{}, errTooLarge
		}
		for _, each := range tables {
			t := table{columns: each, sheet: name, found: &found}
			if err := t.read(rows[:start], rows[start:i]); err != nil {
				return Site{}, err
			}
		}
		start, tables = i, next
	}
	if isInMetres(found, rows) {
		return Site{}, errMetres
	}
	return found, nil
}

// isInMetres goes by the lines that were found or, if nothing was, by the numbers that were passed over.
func isInMetres(found Site, rows []row) bool {
	if len(found.Lines) > 0 {
		return found.spanDegrees() > 0.5 && !found.hasCore() // no site is 50 km across, but a yard in metres reads as one
	}
	return len(found.Warnings) == 0 && countRows(rows, row.holdsCoordinates) > 1
}

func countRows(rows []row, counts func(row) bool) (count int) {
	for _, r := range rows {
		if counts(r) {
			count++
		}
	}
	return count
}

// hasCore reports whether most steps from point to point are short ones, so that the rest are slips and not another unit.
func (s Site) hasCore() bool {
	const shortStep = 0.01 // degrees
	points, short := s.points(), 0
	for i, p := range points[1:] {
		if max(p[0]-points[i][0], points[i][0]-p[0], p[1]-points[i][1], points[i][1]-p[1]) < shortStep {
			short++
		}
	}
	return 2*short >= len(points)-1
}

// table reads one table's rows into lines.
type table struct {
	columns
	sheet string
	found *Site

	title string // the words above the run
	run   []entry
}

// entry is one row of a run.
type entry struct {
	row    int
	point  [2]float64
	index  float64
	label  string
	widthM float64
}

// read takes the table's rows, from its header on. Its title may be the last of the rows above.
func (t *table) read(above, rows []row) error {
	if len(above) > 0 && !above[len(above)-1].holdsCoordinates() {
		t.noteTitle(above[len(above)-1])
	}
	for _, r := range rows {
		e, isPoint, err := t.entryIn(r)
		if err != nil {
			return err
		}
		if !isPoint || !t.goesOnWith(e) {
			t.endRun()
		}
		if isPoint {
			t.run = append(t.run, e)
		} else {
			t.noteTitle(r)
		}
	}
	t.endRun()
	return nil
}

// noteTitle takes a row with one text in the table's columns for a title. A header has several.
func (t *table) noteTitle(r row) {
	var texts []string
	for _, cell := range r.Cells {
		if cell.Column >= t.first && cell.Column <= t.last {
			texts = append(texts, cell.Text)
		}
	}
	if len(texts) == 1 && isWords(texts[0]) {
		t.title = texts[0]
	}
}

// likeCoordinate matches a cell that was meant as one, even if it is mistyped or is a formula's error.
var likeCoordinate = regexp.MustCompile(`^\D?\d{2,3}[.,°。\s]+\w{4}|^#[#A-Z]`)

// entryIn fails for a row that holds half a point. To pass over it would move a line without a word.
func (t *table) entryIn(r row) (e entry, isPoint bool, err error) {
	e = entry{row: r.Number, label: r.text(t.label)}
	wrong, meant := none, false
	for i, column := range []int{t.longitude, t.latitude} {
		var isNumber bool
		if e.point[i], isNumber = degreesIn(r.text(column)); !isNumber {
			wrong = column
		}
		meant = meant || likeCoordinate.MatchString(r.text(column)) || isNumber && strings.Contains(r.text(column), ".")
	}
	if written := r.text(t.width); wrong == none && written != "" {
		var isNumber bool
		if e.widthM, isNumber = numberIn(written); !isNumber {
			wrong, meant = t.width, true
		}
	}
	if wrong != none && meant {
		place := cellName(t.sheet, wrong, r.Number)
		return e, false, refuse("cell", place, "cell %s holds %.40q, where a number belongs", place, r.text(wrong))
	}
	e.index, _ = numberIn(r.text(t.index))
	return e, wrong == none, nil
}

// goesOnWith is false where the index begins again, and after an empty row unless both the index and the label go on.
func (t *table) goesOnWith(e entry) bool {
	if len(t.run) == 0 {
		return true
	}
	last := t.run[len(t.run)-1]
	return e.row == last.row+1 && e.index >= last.index || e.index == last.index+1 && e.label != "" && e.label == last.label
}

var defaultSheetName = regexp.MustCompile(`^(?i:sheet|工作表)\d*$`)

func (t *table) endRun() {
	if len(t.run) == 0 {
		return
	}
	for _, part := range splitByLabel(t.run) {
		if len(part.entries) == 1 {
			t.warnOfLonePoint(part.entries[0])
			continue
		}
		if part.isGuess {
			t.warnOfGuess(part.entries)
		}
		line := Line{Name: cmp.Or(part.name, t.title, defaultSheetName.ReplaceAllString(t.sheet, ""))}
		for _, e := range part.entries {
			line.Points, line.WidthM = append(line.Points, e.point), cmp.Or(line.WidthM, e.widthM)
		}
		t.found.Lines = append(t.found.Lines, line)
	}
	t.run = nil
}

func (t *table) warnOfGuess(run []entry) {
	if !slices.ContainsFunc(t.found.Warnings, func(w *exam.Error) bool { return w.Reason == "site_joined" }) {
		place := cellName(t.sheet, t.label, run[0].row) + ":" + cellName("", t.label, run[len(run)-1].row)
		t.found.Warnings = append(t.found.Warnings, refuse("joined", place,
			"rows with different labels, as in %s, are joined into one line; put an empty row between those that are not one", place))
	}
}

func (t *table) warnOfLonePoint(e entry) {
	const mostWarnings = 10
	if place := cellName(t.sheet, t.longitude, e.row); len(t.found.Warnings) < mostWarnings {
		t.found.Warnings = append(t.found.Warnings, refuse("lone", place, "the point at %s has no neighbour to make a line with, and is left out", place))
	}
}
