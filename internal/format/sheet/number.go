package sheet

import (
	"regexp"
	"strconv"
	"strings"
)

// These are more than Excel allows in a workbook.
const (
	maxStyles  = 1 << 16
	maxFormats = 1 << 12
)

// padding is what a number format says of leading zeros. Nothing else of it matters to an identifier.
type padding struct {
	literal int    // zeros that always stand first, as in "0"#
	places  string // one for each digit: where the number has none, 0 shows a zero and # shows nothing
}

var (
	colourOrSpace = regexp.MustCompile(`\[[^<>=\]]*\]|_.|\\? `)
	zerosFormat   = regexp.MustCompile(`^((?:\\0|"0+")*)(?:([#0]*)(?:\.#*)?|(?i:General))(?:;|$)`)
)

func paddingOf(format string) padding {
	const longestFormat = 255
	if len(format) > longestFormat || !strings.Contains(format, "0") {
		return padding{}
	}
	match := zerosFormat.FindStringSubmatch(colourOrSpace.ReplaceAllString(format, ""))
	if match == nil {
		return padding{}
	}
	return padding{literal: strings.Count(match[1], "0"), places: match[2]}
}

func (p padding) show(value float64) string {
	digits := strconv.FormatFloat(value, 'f', -1, 64)
	if value < 1 || strings.Contains(digits, ".") {
		return digits
	}
	unfilled := p.places[:max(0, len(p.places)-len(digits))]
	return strings.Repeat("0", p.literal+strings.Count(unfilled, "0")) + digits
}

// addNumber takes a number as XML writes it. Whatever else stands in its place is text.
func (o *output) addNumber(column int, written string, p padding) {
	const longestNumber = 64
	if written == "" || len(written) > longestNumber {
		o.add(column, written, AsText)
	} else if value, err := strconv.ParseFloat(written, 64); err == nil {
		o.add(column, p.show(value), AsNumber)
	} else {
		o.add(column, written, AsText)
	}
}

// styles leads from a cell's style to its number format, in .xls and .xlsx alike.
type styles struct {
	formatIDs []int // by style
	paddings  map[int]padding
}

func (s *styles) addStyle(formatID int) {
	if len(s.formatIDs) < maxStyles {
		s.formatIDs = append(s.formatIDs, formatID)
	}
}

func (s *styles) addFormat(id int, format string) {
	if s.paddings == nil {
		s.paddings = map[int]padding{}
	}
	if _, known := s.paddings[id]; !known && len(s.paddings) < maxFormats {
		s.paddings[id] = paddingOf(format)
	}
}

func (s *styles) padding(style int) padding {
	if style < 0 || style >= len(s.formatIDs) {
		return padding{}
	}
	return s.paddings[s.formatIDs[style]]
}
