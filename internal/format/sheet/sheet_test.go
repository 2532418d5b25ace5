package sheet_test

import (
	"fmt"
	"strings"
	"testing"

	"examtrack/internal/format/sheet"
	. "examtrack/internal/testkit"
)

// transcript writes a row as its number and its cells, such as "2 A=text C#12 D?unknown",
// with ! if it is incomplete. A sheet stands in brackets after its rows.
type transcript []string

func (t *transcript) Row(r sheet.Row) {
	line := fmt.Sprint(r.Number)
	for _, c := range r.Cells {
		line += fmt.Sprintf(" %c%c%.20s", 'A'+c.Column, "?=#"[c.Stored], c.Text)
	}
	if r.Incomplete {
		line += " !"
	}
	*t = append(*t, line)
}

func (t *transcript) EndSheet(s sheet.Sheet) {
	line := s.Name
	if s.Hidden {
		line += " hidden"
	}
	if s.DamagedAt > 0 {
		line += fmt.Sprint(" damaged at ", s.DamagedAt)
	}
	*t = append(*t, "["+line+"]")
}

func (t *transcript) String() string { return strings.Join(*t, "; ") }

type example[File string | []byte] struct {
	file File
	want any // a transcript or an error
}

func check[File string | []byte](t *testing.T, examples map[string]example[File]) {
	for name, e := range examples {
		t.Run(name, func(t *testing.T) {
			var got transcript
			if err := sheet.Read([]byte(e.file), &got); err != nil {
				Equal(t, "error", err.Error(), fmt.Sprint(e.want))
				return
			}
			Equal(t, "cells", got.String(), fmt.Sprint(e.want))
		})
	}
}

func TestDelimitedText(t *testing.T) {
	for file, want := range map[string]string{
		"a, b ,,c\n\nd":             "1 A?a B?b D?c; 3 A?d; []",
		`"a,""b""", "c"`:            `1 A?a,"b" B?c; []`,
		"\"a\nb\",c\nd":             "1 A?a\nb B?c; 2 A?d; []",
		"\"a,b\nc,d":                "1 A?a,b; 2 A?c B?d; []",
		"\"a,b\n\"c\",d":            "1 A?a,b; 2 A?c B?d; []",
		`a"b,"c"d",e`:               `1 A?a"b B?c"d C?e; []`,
		"\"a\n\n\n\n\n\n\n\n\n\n\"": "1 A?a; []",
	} {
		var got transcript
		OK(t, sheet.ReadDelimited(file, ',', &got))
		Equal(t, file, got.String(), want)
	}
}
