// Package roster reads the day's candidates from a workbook or a CSV file, as offices save them.
// Whoever is in the file is either loaded or pointed to by a [Rejection].
package roster

import (
	"errors"
	"strings"

	"examtrack/exam"
	"examtrack/internal/format/sheet"
	"examtrack/internal/format/textfile"
)

// MaxBytes is the largest file that is read.
const MaxBytes = 4 << 20

const (
	maxRows      = 5000
	maxSheetRows = maxRows + 21 // with room for titles and the header
	maxEntries   = 4 * maxRows  // in all lists of a file, which may repeat each other
)

// Roster is what a file gave.
type Roster struct {
	// A candidate's serial is empty if the file has no serial column, or repeats the ID in it.
	Candidates []exam.Candidate `json:"candidates"`
	Rejected   []Rejection      `json:"rejected"`
}

// Rejection is a row or a sheet that could not be used, or not all of it.
type Rejection struct {
	Sheet   string `json:"sheet,omitempty"` // only if several sheets have content
	Row     int    `json:"row"`             // as the spreadsheet numbers it; 0 for a whole sheet
	Message string `json:"message"`
	Field   string `json:"field"`
	Reason  string `json:"reason"`
}

// Parse reads a file. It fails with an [exam.Error] if the file as a whole cannot be used.
func Parse(data []byte) (Roster, error) {
	found := &book{}
	err := sheet.Read(data, found)
	if errors.Is(err, sheet.ErrPlainText) {
		found, err = readCSV(textfile.Decode(data))
	}
	if err != nil {
		return Roster{}, refusal(err)
	}
	return found.roster()
}

// readCSV takes the first separator under which a serial column shows, or else the one
// that gives the longest list.
func readCSV(text string) (*book, error) {
	var best *book
	for _, separator := range ",\t;，；|" {
		if best != nil && !strings.ContainsRune(text, separator) {
			continue
		}
		found := &book{}
		if err := sheet.ReadDelimited(text, separator, found); err != nil {
			return nil, err
		}
		if found.hasSerials() {
			return found, nil
		}
		if best == nil || found.fit() > best.fit() {
			best = found
		}
	}
	return best, nil
}
