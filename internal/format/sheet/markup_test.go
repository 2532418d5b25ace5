package sheet_test

import (
	"strings"
	"testing"

	"examtrack/internal/format/sheet"
)

func TestHTML(t *testing.T) {
	check(t, map[string]example[string]{
		"no end tags":      {"\r\n<TABLE><TR><TH>a<TD>&nbsp;<TD><b>b</b>&amp;<br>c<TR><TR><TD>d</TABLE>", "1 A?a C?b& c; 3 A?d; []"},
		"spans":            {"<table><tr><td rowspan=2>a<td colspan='2'>b<td rowspan=2>c<tr><td>d<td>e<td>f<tr><td>g</table>", "1 A?a B?b D?c; 2 B?d C?e E?f; 3 A?g; []"},
		"two tables":       {"<table><tr><td rowspan=9>a</table><table><tr><td>b</table>", "1 A?a; 2 A?b; []"},
		"a table in one":   {"<table><tr><td><table><tr><td>a<td>b</table></table>", "2 A?a B?b; []"},
		"text around it":   {"<title>t</title><style>s</style><h1>a</h1><table><tr><td>b<script>'<td>'</script></table>c", "1 A?a; 2 A?b; 3 A?c; []"},
		"the text format":  {`<table><tr><td style="mso-number-format:'\@'">1<td>2</table>`, "1 A=1 B?2; []"},
		"Big5":             {`<meta http-equiv=Content-Type content="text/html; charset=big5"><table><td>` + "\xA9\x6D\xA6\x57</table>", "1 A?姓名; []"},
		"GBK, undeclared":  {"<table><td>\xD0\xD5\xC3\xFB</table>", "1 A?姓名; []"},
		"cut short":        {"<table><tr><td>a<tr><td>02601", "1 A?a; [ damaged at 2]"},
		"an open comment":  {"<table><tr><td>a</tr><!-- <tr><td>b</table>", "1 A?a; [ damaged at 2]"},
		"an open script":   {"<table><td>a</table><script><table><td>b</table>", "1 A?a; [ damaged at 2]"},
		"an endless tag":   {"<table><td>a</table><a " + strings.Repeat("a", 1<<20) + "><table><td>b</table>", "1 A?a; [ damaged at 2]"},
		"too many columns": {"<table><td colspan=300>a<td>b</table>", "1 A?a !; []"},
		"a web archive":    {"MIME-Version: 1.0\r\n\r\n<table>", sheet.ErrWebPage},
		"only a frame":     {`<html><meta name="Excel Workbook Frameset"><script>"<table>"</script>`, sheet.ErrWebPage},
		"no table":         {"<list>\na,b", sheet.ErrPlainText},
	})
}

func TestSpreadsheetML(t *testing.T) {
	tags := strings.NewReplacer("[", `<Data ss:Type="String">`, "(", `<Data ss:Type="Number">`, "]", "</Data></Cell>", ")", "</Data></Cell>")
	book := func(sheets string) string {
		return `<?xml version="1.0" encoding="GBK"?><?mso-application progid="Excel.Sheet"?>` +
			`<Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet" xmlns:ss="urn:schemas-microsoft-com:office:spreadsheet">` +
			`<Styles><Style ss:ID="z"><NumberFormat ss:Format="000"/></Style><Style ss:ID="child" ss:Parent="z"/></Styles>` +
			tags.Replace(sheets) + "</Workbook>"
	}
	table := func(rows string) string {
		return book(`<Worksheet ss:Name="S"><Table>` + rows + "</Table></Worksheet>")
	}
	check(t, map[string]example[string]{
		"gaps": {table(`<Row ss:Span="1"/><Row><Cell ss:Index="2">[a]<Cell>(1)</Row><Row ss:Index="7"><Cell>[b]</Row>`), "3 B=a C#1; 7 A=b; [S]"},
		"merges": {
			table(`<Row><Cell ss:MergeDown="1">[a]<Cell ss:MergeAcross="1">[b]<Cell>[c]</Row><Row><Cell ss:Index="2">[d]</Row>`),
			"1 A=a B=b D=c; 2 B=d; [S]",
		},
		"a merge with no index after it, as from LibreOffice": {
			table(`<Row><Cell ss:MergeDown="1" ss:MergeAcross="1">[a]</Row><Row><Cell>[b]</Row><Row><Cell>[c]</Row>`),
			"1 A=a; 2 C=b; 3 A=c; [S]",
		},
		"shown zeros": {table(`<Column ss:Index="2" ss:StyleID="z"/><Row><Cell ss:StyleID="child">(1)<Cell>(2)<Cell>(3)</Row>`), "1 A#001 B#002 C#3; [S]"},
		"rich text":   {table("<Row><Cell><Comment><Data>no</Data></Comment>[<B>\xD0\xD5</B>\xC3\xFB]</Row>"), "1 A=姓名; [S]"},
		"an error":    {table("<Row><Cell>[a]</Row><Row><Cell>[b]<Cell>[&]</Row><Row><Cell>[c]</Row>"), "1 A=a; [S damaged at 2]"},
		"hidden": {
			book(`<Worksheet ss:Name="H"><Table/><WorksheetOptions><Visible>SheetHidden</Visible></WorksheetOptions></Worksheet><Worksheet ss:Name="S"/>`),
			"[H hidden]; [S]",
		},
		"an error between sheets": {book("<Worksheet/>&<Worksheet/>"), sheet.ErrDamaged},
	})
}
