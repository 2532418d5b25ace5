package roster

import (
	"encoding/csv"
	"slices"
	"strings"

	"examtrack/internal/format/textfile"
)

// readCSV takes the separator under which a header shows.
func readCSV(data []byte) ([][]row, error) {
	text := textfile.Decode(data)
	for _, separator := range ",\t;，；|" {
		rows, err := splitRows(text, separator)
		if err != nil {
			return nil, err
		}
		if slices.ContainsFunc(rows, isHeader) {
			return [][]row{rows}, nil
		}
	}
	return nil, nil
}

// splitRows reads a quoted cell over several lines only if its quote closes
// soon, so that one stray quote cannot swallow the rows after it.
func splitRows(text string, separator rune) (rows []row, err error) {
	lines := strings.Split(text, "\n")
	for i, number := 0, 1; i < len(lines); number++ {
		fields, used := splitRecord(lines[i:], separator)
		i += used
		r := row{number: number}
		for _, field := range fields {
			r.cells = append(r.cells, newCell(field, unknown))
		}
		if rows, err = appendRow(rows, r); err != nil {
			return nil, err
		}
	}
	return rows, nil
}

func splitRecord(lines []string, separator rune) (fields []string, used int) {
	const longestCell = 10 // lines
	read := func(n int, lazy bool) ([]string, error) {
		reader := csv.NewReader(strings.NewReader(strings.Join(lines[:n], "\n")))
		reader.Comma, reader.LazyQuotes, reader.TrimLeadingSpace = separator, lazy, separator != '\t'
		return reader.Read()
	}
	if !strings.Contains(lines[0], `"`) {
		return strings.Split(lines[0], string(separator)), 1
	}
	for n := 1; n <= min(longestCell, len(lines)); n++ {
		if fields, err := read(n, false); err == nil {
			return fields, n
		}
	}
	fields, _ = read(1, true) // lazy quotes accept any line
	return fields, 1
}
