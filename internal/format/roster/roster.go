// Package roster reads the day's candidates from a CSV or .xlsx file, as offices save them.
package roster

import (
	"bytes"
	"errors"
	"regexp"
	"slices"
	"strings"

	"examtrack/exam"
)

// MaxBytes is the largest file that is read.
const MaxBytes = 4 << 20

const maxRows = 5000

var errTooManyRows = exam.Errorf(exam.TooLarge, "roster_rows", "a roster holds at most %d rows", maxRows)

// Roster is what a file gave.
type Roster struct {
	Candidates []exam.Candidate `json:"candidates"`
	Rejected   []Rejection      `json:"rejected"`
}

// Rejection is a row that could not be used.
type Rejection struct {
	Row     int    `json:"row"` // as the spreadsheet numbers it
	Message string `json:"message"`
	Field   string `json:"field"`
	Reason  string `json:"reason"`
}

type cell struct {
	text   string
	stored storedAs
}

// storedAs is known in a workbook, and in CSV only from an apostrophe.
type storedAs int

const (
	unknown storedAs = iota
	asText
	asNumber
)

type row struct {
	number int
	cells  []cell
}

// Parse reads a file. It fails with an [exam.Error] if the file as a whole cannot be used.
func Parse(data []byte) (Roster, error) {
	read := readCSV
	switch {
	case bytes.HasPrefix(data, []byte("PK\x03\x04")):
		read = readWorkbook
	case bytes.HasPrefix(data, []byte("\xD0\xCF\x11\xE0")):
		return Roster{}, exam.Errorf(exam.Invalid, "roster_xls", "this is an old .xls file or has a password; save it as .xlsx or CSV")
	}
	tables, err := read(data)
	if err != nil {
		return Roster{}, err
	}
	roster := Roster{Candidates: []exam.Candidate{}, Rejected: []Rejection{}}
	found := false
	for _, rows := range tables {
		if at := slices.IndexFunc(rows, isHeader); at >= 0 {
			found = true
			roster.add(columnsOf(rows[at]), rows[at+1:])
		}
	}
	if !found {
		return Roster{}, exam.Errorf(exam.Invalid, "roster_header",
			"no row names both an ID column (身份证明号码 or candidate_id) and a serial column (考试流水号 or serial)")
	}
	return roster, nil
}

func (r *Roster) add(at columns, rows []row) {
	// A column that kept other IDs whole is a column of text.
	keepsDigits := slices.ContainsFunc(rows, func(row row) bool {
		id := row.cell(at.id).tidy()
		return longNumber.MatchString(id) && !strings.HasSuffix(id, "000") && row.cell(at.id).stored == unknown
	})
	seen := map[[2]string]bool{}
	for _, row := range rows {
		if isHeader(row) {
			at = columnsOf(row)
			continue
		}
		c, err := row.candidate(at, keepsDigits)
		if wrong, ok := errors.AsType[*exam.Error](err); ok {
			r.Rejected = append(r.Rejected, Rejection{row.number, wrong.Message, wrong.Field, wrong.Reason})
		} else if key := [2]string{c.CandidateID, c.Serial}; !seen[key] {
			seen[key] = true
			r.Candidates = append(r.Candidates, c)
		}
	}
}

var (
	scientific = regexp.MustCompile(`^\d([.,]\d+E\+?|E\+)\d+$`)
	longNumber = regexp.MustCompile(`^\d{16,}$`)
)

func (r row) candidate(at columns, keepsDigits bool) (exam.Candidate, error) {
	id, serial := r.cell(at.id), r.cell(at.serial)
	c := exam.Candidate{CandidateID: id.text, Serial: serial.text, Name: r.cell(at.name).text, IDType: idType(r.cell(at.idType).text)}
	const advice = "was turned into a number by a spreadsheet and has lost digits; set the column to text and enter it again"
	c, err := c.Tidy()
	// Zeros under a wrong check character tell the same story in any column.
	wrong, _ := errors.AsType[*exam.Error](err)
	zeroed := wrong != nil && wrong.Reason == "check_character" && strings.HasSuffix(c.CandidateID, "000")
	switch {
	case id.lostDigits(keepsDigits), zeroed:
		return c, exam.FieldErrorf("candidate_id", "became_number", advice)
	case serial.lostDigits(true):
		return c, exam.FieldErrorf("serial", "became_number", advice)
	}
	return c, err
}

// lostDigits knows that a spreadsheet keeps 15 digits of a number and writes zeros
// for the rest. One such ID in eleven still has a right check character.
func (c cell) lostDigits(columnKeepsDigits bool) bool {
	text := c.tidy()
	switch {
	case scientific.MatchString(text):
		return true
	case !longNumber.MatchString(text):
		return false
	case c.stored == asNumber:
		return true
	}
	return strings.Trim(text[15:], "0") == "" && c.stored == unknown && !columnKeepsDigits
}

func (c cell) tidy() string { return exam.Tidy(c.text) }

func (r row) cell(i int) cell {
	if i < 0 || i >= len(r.cells) {
		return cell{}
	}
	return r.cells[i]
}

// newCell takes off what keeps digits as text in a spreadsheet: an apostrophe, or ="…".
func newCell(text string, stored storedAs) cell {
	text = strings.TrimSpace(text)
	bare := strings.TrimLeft(text, "'’‘＇`")
	if inner, ok := strings.CutPrefix(bare, `="`); ok {
		bare = strings.TrimSuffix(inner, `"`)
	}
	if bare != text {
		stored = asText
	}
	return cell{bare, stored}
}

// appendRow leaves out an empty row, and refuses one too many.
func appendRow(rows []row, r row) ([]row, error) {
	if !slices.ContainsFunc(r.cells, func(c cell) bool { return c.text != "" }) {
		return rows, nil
	}
	if len(rows) > maxRows+20 { // room for titles and the header
		return nil, errTooManyRows
	}
	return append(rows, r), nil
}
