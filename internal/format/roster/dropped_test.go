package roster_test

import (
	"fmt"
	"strings"
	"testing"

	"examtrack/internal/format/roster"
	"examtrack/internal/format/sheet/sheettest"
	. "examtrack/internal/testkit"
)

const firstList = "姓名,身份证号,流水号\n甲,{1},1\n"

func sheetRows(lines string) string { return sheettest.XLSXRows(withIDs.Replace(lines)) }

// twoSheets gives the second sheet these attributes.
func twoSheets(first, second, attributes string) []byte {
	parts := sheettest.XLSXParts(sheetRows(first), sheetRows(second))
	parts["xl/workbook.xml"] = strings.Replace(parts["xl/workbook.xml"], `name="S2"`, attributes, 1)
	return sheettest.Zip(parts)
}

func TestASecondSheetWithNoHeaderIsNamed(t *testing.T) {
	got := parseFile(t, "second_sheet.xlsx")
	Equal(t, "people", people(got), "示例甲/0260309000001")
	Equal(t, "rejected", rejections(got), []string{"下午 0 sheet_header"})
}

func TestASecondSheetIsLoadedOrNamed(t *testing.T) {
	const visible, hidden = `name="S2"`, `name="S2" state="hidden"`
	for name, c := range map[string]struct{ rows, attributes, people, rejected string }{
		"another known header":  {"serial,name,id\n2,乙,{2}", visible, "甲/1 乙/2", ""},
		"an unknown header":     {"人员,号码\n乙,{2}", visible, "甲/1", "S2 0 sheet_header"},
		"passports":             {"Lee,E12345678", visible, "甲/1", "S2 0 sheet_header"},
		"permits":               {"乙,身份证,12345678", visible, "甲/1", "S2 0 sheet_header"},
		"a title":               {"2026年1月5日,20260105", visible, "甲/1", ""},
		"ruined IDs":            {"乙,9.99999E+17", visible, "甲/1", "S2 0 sheet_header"},
		"names alone":           {"姓名,电话\n乙", visible, "甲/1", "S2 0 sheet_header"},
		"a type in each row":    {"乙,身份证,{2}\n丙,身份证,{3}", visible, "甲/1", "S2 0 sheet_header"},
		"no serial column":      {"姓名,身份证号\n乙,{2}", visible, "甲/1", "S2 2 serial required"},
		"another name":          {"姓名,身份证号,流水号\n乙,{1},1", visible, "甲/1", "S2 2 name other_name"},
		"hidden":                {"姓名,身份证号,流水号\n乙,{2},2", hidden, "甲/1", "S2 0 sheet_hidden"},
		"hidden and long":       {strings.Repeat("a\n", 6000) + "{2}", hidden, "甲/1", "S2 0 sheet_hidden"},
		"hidden choices":        {"身份证\n护照\n军官证", hidden, "甲/1", ""},
		"instructions":          {"填写说明,20260105\n姓名,必填\n身份证号,18位\n流水号,13位", visible, "甲/1", ""},
		"an ID as its own name": {"乙,{2}", `name="999999199502020028"`, "甲/1", "9999**********0028 0 sheet_header"},
	} {
		t.Run(name, func(t *testing.T) {
			got := Must(roster.Parse(twoSheets(firstList, c.rows, c.attributes)))
			Equal(t, "people", people(got), c.people)
			Equal(t, "rejected", strings.Join(rejections(got), "; "), c.rejected)
		})
	}
}

func TestWhoeverIsOutsideTheListIsNamed(t *testing.T) {
	for name, c := range map[string]struct{ file, rejected string }{
		"above the header":         {"乙,{2},2\n" + firstList, "1 outside_list"},
		"beside it, no header":     {"姓名,身份证号,流水号\n甲,{1},1,,乙,{2},2", "2 outside_list"},
		"beside it, a passport":    {"姓名,身份证号,流水号\n甲,{1},1,,Lee,E12345678,2", "2 outside_list"},
		"beside it, other headers": {"姓名,身份证号,流水号,人员,号码\n甲,{1},1,乙,{2}", "2 outside_list"},
		"beside it, another order": {"姓名,身份证号,流水号,身份证号,姓名,流水号\n甲,{1},1,{2},乙,2", "2 outside_list"},
		"in a remark":              {"姓名,身份证号,流水号,备注\n甲,{1},1,另加乙 {2} 0260105000002", "2 outside_list"},
		"between two stray quotes": {"备注,姓名,身份证号,流水号\n\"x,乙,{2},2\ny\",甲,{1},1", "2 outside_list"},
		"past the last column":     {"姓名,身份证号,流水号\n甲,{1},1" + strings.Repeat(",x", 20000) + ",{2}", "2 row_unread"},
		"the same ID and serial":   {firstList + "乙,{1},1", "3 name other_name"},
	} {
		t.Run(name, func(t *testing.T) {
			got := parse(t, c.file)
			Equal(t, "people", people(got), "甲/1")
			Equal(t, "rejected", rejections(got), []string{c.rejected})
		})
	}
}

func TestAListFarToTheRightLoads(t *testing.T) {
	gap := strings.Repeat(",", 100)
	file := sheettest.XLSX(sheetRows("姓名,身份证号,流水号" + gap + "姓名,身份证号,流水号\n甲,{1},1" + gap + "乙,{2},2"))
	Equal(t, "people", people(Must(roster.Parse(file))), "甲/1 乙/2")
}

func TestAnXMLErrorInRow3IsNamed(t *testing.T) {
	for _, damage := range []string{"<row><c></row>", "<row><c><v>&</v></c></row>", "<row>\x01</row>"} {
		got := Must(roster.Parse(sheettest.XLSX(sheetRows(firstList) + damage + sheetRows("乙,{2},2"))))
		Equal(t, "people", people(got), "甲/1")
		Equal(t, "rejected", rejections(got), []string{"3 sheet_damaged"})
	}
}

func TestTheRejectionsAreBoundedAndTheRestCounted(t *testing.T) {
	bad := sheetRows("id,serial\n" + strings.Repeat("a,b\n", 4000))
	got := Must(roster.Parse(sheettest.XLSX(bad, bad, sheetRows("{2}")))).Rejected
	Equal(t, "rejections", len(got), 5021+2)
	Equal(t, "the last sheet", got[5021].Reason, "sheet_header")
	Equal(t, "the count", fmt.Sprint(got[5022].Reason, ": ", got[5022].Message[:14]), "more_rejected: 2979 more rows")
}
