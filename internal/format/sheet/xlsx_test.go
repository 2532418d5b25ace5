package sheet_test

import (
	"bytes"
	"fmt"
	"html"
	"strings"
	"testing"

	"examtrack/internal/format/sheet"
	"examtrack/internal/format/sheet/sheettest"
	. "examtrack/internal/testkit"
)

func TestXLSX(t *testing.T) {
	const texts, one = "xl/sharedStrings.xml", "<row><c><v>1</v></c></row>"
	xlsx, with := sheettest.XLSX, sheettest.XLSXWith
	check(t, map[string]example[[]byte]{
		"places": {xlsx(`<row r="3"><c r="C3"><v>1</v></c><c><v>2.5E3</v></c><c r="A3"><v>3</v></c></row>` + one), "3 A#3 C#1 D#2500; 4 A#1; [S1]"},
		"shared texts": {
			with(texts, "<sst><si/><si><r><t>a</t></r><r><t>b_x0020_c_x</t></r><rPh><t>no</t></rPh></si></sst>", `<row><c t="s"><v>1</v></c></row>`),
			"1 A=ab c_x; [S1]",
		},
		"results":            {xlsx(`<row><c t="str"><f>x</f><v>01</v></c><c><f>y</f><v>2</v></c></row><row><c t="str"><f>z</f><v/></c></row>`), "1 A=01 B#2; [S1]"},
		"no results":         {xlsx(`<row><c><f>x</f><v/></c></row>`), "1 !; [S1]"},
		"a missing text":     {xlsx(`<row><c t="s"><v>0</v></c></row>`), "1 !; [S1]"},
		"one cell twice":     {xlsx(`<row><c r="A1"><v>1</v></c><c r="A1"><v>2</v></c></row>`), "1 A#1 !; [S1]"},
		"a long text":        {xlsx(sheettest.XLSXRows(strings.Repeat("a", 100000))), "1 A=aaaaaaaaaaaaaaaaaaaa !; [S1]"},
		"an error":           {xlsx(one+"<row><c><v>2</v></c><c></row>"+one, one), "1 A#1; [S1 damaged at 2]; 1 A#1; [S2]"},
		"cut short":          {with("xl/worksheets/sheet1.xml", "<worksheet><sheetData>"+one, ""), "1 A#1; [S1 damaged at 2]"},
		"an empty part":      {with("xl/worksheets/sheet1.xml", "", ""), "[S1 damaged at 1]"},
		"a missing sheet":    {with("xl/_rels/workbook.xml.rels", "<Relationships/>", one), "[S1 damaged at 1]"},
		"deep nesting":       {xlsx(one + strings.Repeat("<a>", 99) + strings.Repeat("</a>", 99)), "1 A#1; [S1 damaged at 2]"},
		"an endless tag":     {xlsx(one + "<a" + strings.Repeat(` a=""`, 200000) + "/>"), "1 A#1; [S1 damaged at 2]"},
		"broken texts":       {with(texts, "<sst><si></sst>", one), sheet.ErrDamaged},
		"another ZIP":        {sheettest.Zip(map[string]string{"content.xml": "<a/>"}), sheet.ErrDamaged},
		"a bomb":             {xlsx(strings.Repeat(" ", 17<<20)), sheet.ErrTooLarge},
		"too many sheets":    {xlsx(make([]string, 1001)...), sheet.ErrTooLarge},
		"a text shown often": {with(texts, "<sst><si><t>"+strings.Repeat("a", 90000)+"</t></si></sst>", strings.Repeat(`<row><c t="s"><v>0</v></c></row>`, 200)), sheet.ErrTooLarge},
	})
}

func TestASheetWithAWrongChecksumIsNotTrusted(t *testing.T) {
	const checksumAt = 16
	file := sheettest.XLSX("<row><c><v>1</v></c></row>")
	file[bytes.LastIndex(file, []byte("PK\x01\x02"))+checksumAt]++
	Equal(t, "error", sheet.Read(file, &transcript{}), sheet.ErrDamaged)
}

func TestOnlyTheLeadingZerosOfAFormatAreShown(t *testing.T) {
	for format, want := range map[string]string{
		"00000": "00123", "00": "123", "#0###": "0123", `\0#`: "0123", `"00"0000`: "000123", `"0"General`: "0123", "00000_)": "00123", "[Red]00000;-0": "00123",
		"General": "123", "0.00": "123", "00-000": "123", "[<9]00000;0": "123", "0000%": "123",
	} {
		styles := fmt.Sprintf(`<s><numFmts><numFmt numFmtId="164" formatCode="%s"/></numFmts><cellStyleXfs><xf/></cellStyleXfs>`+
			`<cellXfs><xf/><xf numFmtId="164"/></cellXfs></s>`, html.EscapeString(format))
		var got transcript
		OK(t, sheet.Read(sheettest.XLSXWith("xl/styles.xml", styles, `<row><c s="1"><v>123</v></c></row>`), &got))
		Equal(t, format, got[0], "1 A#"+want)
	}
}
