package sheet

import (
	"strings"
	"unicode"
)

// ReadDelimited reads CSV and its kin, with LF line ends, as one sheet with no name.
// It does not use encoding/csv, which takes a hundred bytes for each comma of a line.
func ReadDelimited(text string, separator rune, visitor Visitor) error {
	out := &output{visitor: visitor}
	s := splitter{separator: string(separator)}
	for number := 1; text != ""; number++ {
		record := s.firstRecord(text)
		text = strings.TrimPrefix(text[len(record):], "\n")
		s.split(record, func(column int, field string) { out.add(column, field, Unknown) })
		out.endRow(number)
	}
	out.endSheet(Sheet{}, false)
	return out.err
}

type splitter struct{ separator string }

// firstRecord reads a quoted cell over several lines only if its quote closes
// soon, so that one stray quote cannot swallow the rows after it.
func (s splitter) firstRecord(text string) string {
	const longestRecord = 10 // lines
	first, _, _ := strings.Cut(text, "\n")
	if strings.Count(first, `"`)%2 == 0 {
		return first
	}
	lines, end, quotes := 0, 0, 0
	for line := range strings.Lines(text) {
		lines++
		end += len(line)
		quotes += strings.Count(line, `"`)
		if quotes%2 == 0 || lines == longestRecord {
			break
		}
	}
	if record := strings.TrimSuffix(text[:end], "\n"); s.split(record, func(int, string) {}) {
		return record
	}
	return first
}

// split takes a quote that is out of place as part of its field, and reports whether there was none.
func (s splitter) split(record string, visit func(column int, field string)) (wellQuoted bool) {
	wellQuoted = true
	for column, more := 0, true; more; column++ {
		if s.separator != "\t" {
			record = strings.TrimLeftFunc(record, unicode.IsSpace)
		}
		var field string
		if inside, quoted := strings.CutPrefix(record, `"`); quoted {
			end, clean := s.closingQuote(inside)
			field = strings.ReplaceAll(inside[:end], `""`, `"`)
			_, record, more = strings.Cut(inside[end:], s.separator)
			wellQuoted = wellQuoted && clean
		} else {
			field, record, more = strings.Cut(record, s.separator)
			wellQuoted = wellQuoted && !strings.Contains(field, `"`)
		}
		visit(column, field)
	}
	return wellQuoted
}

// closingQuote returns the end of the text if the field never closes.
func (s splitter) closingQuote(text string) (at int, clean bool) {
	clean = true
	for ; at < len(text); at++ {
		switch after := text[at+1:]; {
		case text[at] != '"':
		case strings.HasPrefix(after, `"`):
			at++
		case after == "", strings.HasPrefix(after, s.separator):
			return at, clean
		default:
			clean = false
		}
	}
	return len(text), false
}
