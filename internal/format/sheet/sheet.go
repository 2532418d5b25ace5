// Package sheet reads the cells of a spreadsheet: .xlsx, .xls, delimited text, and the HTML
// and XML tables that servers export under an .xls name. It hands over one row at a time,
// so that no file of a few megabytes can take much memory, whatever it holds.
package sheet

import (
	"bytes"
	"errors"
	"regexp"
	"strings"

	"examtrack/internal/format/textfile"
)

// Why a file as a whole is not read.
var (
	ErrPlainText = errors.New("the file is not a workbook")
	ErrDamaged   = errors.New("the file is damaged, or is not an Excel workbook")
	ErrPassword  = errors.New("the workbook has a password")
	ErrTooOld    = errors.New("the workbook is older than Excel 5")
	ErrWebPage   = errors.New("the file is a web archive, or a web page whose sheets are in other files")
	ErrTooLarge  = errors.New("the workbook unpacks to over 16 MB, or has too many sheets or texts")
)

const (
	maxUnpacked  = 16 << 20 // bytes of XML, and bytes of text in all cells
	maxSheets    = 1000
	maxCells     = 16384     // in a row, as in Excel
	maxCellBytes = 3 * 32767 // Excel's longest text, in Chinese
	maxToken     = 300 << 10 // bytes of one tag or text in XML or HTML: the longest text, with each character as &#20013;
)

// Visitor is given the rows of each sheet, and then the sheet itself.
type Visitor interface {
	// Row is not called for an empty row. The next call reuses the slice of cells.
	Row(Row)
	EndSheet(Sheet)
}

// Sheet is what is known of a sheet once it has been read.
type Sheet struct {
	Name      string
	Hidden    bool
	DamagedAt int // the row from which on nothing could be read, or 0
}

// Row holds the cells that are not empty, from left to right.
type Row struct {
	Number     int // from 1, as a spreadsheet shows it
	Cells      []Cell
	Incomplete bool // a cell was damaged, too long or one too many
}

// Cell is a value, with no space around it.
type Cell struct {
	Column int // from 0
	Text   string
	Stored Stored
}

// Stored says how the file holds a value. A number keeps only 15 digits.
type Stored int

// Delimited text and most HTML do not say how a value is stored.
const (
	Unknown Stored = iota
	AsText
	AsNumber
)

// Read tells a workbook's format from its bytes and reads it. It fails with one of this
// package's errors. After [ErrPlainText], nothing was visited and [ReadDelimited] may fit.
func Read(data []byte, visitor Visitor) error {
	out := &output{visitor: visitor}
	startsWith := func(mark string) bool { return bytes.HasPrefix(data, []byte(mark)) }
	switch {
	case startsWith("PK\x03\x04"):
		return readXLSX(data, out)
	case startsWith("\xD0\xCF\x11\xE0"):
		stream, err := workbookStream(data)
		if err != nil {
			return err
		}
		return readXLS(stream, out)
	case startsWith("\x09\x08"): // the records of an .xls with no container, as some servers write them
		return readXLS(data, out)
	case startsWith("\x09\x00\x04\x00"), startsWith("\x09\x02\x06\x00"), startsWith("\x09\x04\x06\x00"):
		return ErrTooOld
	}
	return readMarkup(data, out)
}

var (
	declaredCharset = regexp.MustCompile(`(?i)<(?:meta|\?xml)[^>]*(?:charset|encoding)\s*=\s*["']?([\w-]+)`)
	workbookTag     = regexp.MustCompile(`<(\w+:)?Workbook[\s>]`)
)

func readMarkup(data []byte, out *output) error {
	head := strings.TrimSpace(textfile.Decode(data[:min(len(data), 8<<10)]))
	// Excel saves a table that came as HTML in these forms, still under the .xls name.
	if strings.HasPrefix(head, "MIME-Version:") || strings.Contains(head, `<meta name="Excel Workbook Frameset"`) {
		return ErrWebPage
	}
	if !strings.HasPrefix(head, "<") {
		return ErrPlainText
	}
	charset := ""
	if match := declaredCharset.FindStringSubmatch(head); match != nil {
		charset = match[1]
	}
	switch text := textfile.DecodeDeclared(data, charset); {
	case workbookTag.MatchString(head):
		return readXML2003(text, out)
	case strings.Contains(text, "<table"), strings.Contains(text, "<TABLE"), strings.Contains(text, "<Table"):
		return readHTML(text, out)
	}
	return ErrPlainText
}
