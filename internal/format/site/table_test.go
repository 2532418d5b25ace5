package site_test

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"golang.org/x/text/encoding/simplifiedchinese"

	"examtrack/internal/format/sheet/sheettest"
	"examtrack/internal/format/site"
	. "examtrack/internal/testkit"
)

// placed puts a longitude and a latitude for each @, and the two the other way round for each %.
func placed(table string) string {
	n := 0
	return regexp.MustCompile(`[@%]`).ReplaceAllStringFunc(table, func(mark string) string {
		n++
		longitude, latitude := fmt.Sprintf("117.2000%02d11", n), fmt.Sprintf("31.8000%02d22", n*n%7)
		if mark == "%" {
			return latitude + "," + longitude
		}
		return longitude + "," + latitude
	})
}

const (
	header     = "下标,经度(东),纬度(北),高度(天),说明"
	sideBySide = "倒车入库,,,,,,坡道\n" + header + ",," + header + "\n" +
		"0,@,30.1,库位左前角,,0,@,30.1,\n1,@,30.1,库位左后角,,1,@,31.1,\n2,@,30.1,库位右后角\n"
)

func TestATableMakesALineOfEachRunOfRows(t *testing.T) {
	for name, c := range map[string]struct{ table, want string }{
		"tables side by side":        {sideBySide, "倒车入库:3, 坡道:2, site_joined E3:E5"},
		"tables below each other":    {"侧方\n" + header + "\n0,@,30\n1,@,30\n直角\n" + header + "\n0,@,30\n1,@,30\n2,@,30\n", "侧方:2, 直角:3"},
		"a name on every row":        {header + "\n1,@,30,左线\n2,@,30,左线\n3,@,30,右线\n4,@,30,右线\n", "左线:2, 右线:2"},
		"a name on the first row":    {header + "\n1,@,30,库1\n2,@,30,\n3,@,30,库2\n4,@,30,\n", "库1:2, 库2:2"},
		"numbered points":            {header + "\n1,@,30,左线1\n2,@,30,左线2\n3,@,30,右线-1\n4,@,30,右线-2\n", "左线:2, 右线:2"},
		"remarks on some points":     {header + "\n1,@,30,起点\n2,@,30,\n3,@,30,\n4,@,30,终点\n", "#1:4"},
		"starts and ends":            {header + "\n1,@,30,左线起点\n2,@,30,左线终点\n3,@,30,右线起点\n4,@,30,右线终点\n", "左线:2, 右线:2"},
		"an empty row within a line": {header + "\n1,@,30,左线\n2,@,30,左线\n\n3,@,30,左线\n4,@,30,左线\n", "左线:4"},
		"an empty row":               {header + "\n1,@,30\n2,@,30\n,,,,\n3,@,30\n4,@,30\n", "#1:2, #2:2"},
		"an index that begins anew":  {header + "\n0,@,30\n1,@,30\n0,@,30\n1,@,30\n", "#1:2, #2:2"},
		"a reference point":          {header + "\n1,@,30,基站\n2,@,30,左线\n3,@,30,左线\n", "左线:2, site_lone B2"},
		"a footer":                   {header + "\n1,@,30,左线\n2,@,30,左线\n测量人,示例,日期,2026年3月\n", "左线:2"},
		"English, latitude first":    {"Name,Latitude,Longitude,width_m\nkerb,%,0.15\nkerb,%,0.15\n", "kerb:2:0.15"},
		"titles and no header":       {"某考场场地模型\n测量日期,2026-03-09\n曲线行驶\nP1,@,30.5\nP2,@,30.5\nP3,@,30.5\n", "曲线行驶:3"},
		"X and Y, latitude first":    {"点名,X,Y,Z\nA1,%,30.5\nA2,%,30.5\nB1,%,30.5\nB2,%,30.5\n", "A:2, B:2"},
		"no header, side by side":    {"左线,@,30.5,,右线,@,30.5\n左线,@,30.5,,右线,@,30.5\n", "左线:2, 右线:2"},

		"swapped under the header": {header + "\n1,%,30\n2,%,30\n", "refused site_degrees 31.80000122, 117.20000111"},
		"half a point":             {header + "\n1,@,30\n2,117.20000311,,30\n3,@,30\n", "refused site_cell C3"},
		"a letter for a digit":     {header + "\n1,@,30\n2,117.2O000311,31.8O000122,30\n3,@,30\n", "refused site_cell C3"},
		"a width in millimetres":   {"经度,纬度,线宽\n@,150\n@,150\n", "refused site_width 150"},
		"metres under the header":  {header + "\n1,12.345,3.21,0.1\n2,17.545,3.21,0.1\n3,17.545,5.51,0.1\n", "refused site_metres"},
		"metres with no header":    {"库位\nP1,12.345,3.21,0.1\nP2,17.545,3.21,0.1\n", "refused site_metres"},
		"metres that fit China":    {"P1,112.345,33.21,0.1\nP2,117.545,33.21,0.1\nP3,117.545,35.51,0.1\n", "refused site_metres"},
		"millimetres":              {"点号,东,北,高\n1,12345,3210,100\n2,17545,3210,100\n", "refused site_metres"},
		"a roster":                 {"姓名,身份证明号码\n示例,999999199001010016\n", "refused site_json"},
	} {
		t.Run(name, func(t *testing.T) { Equal(t, "outcome", outcome([]byte(placed(c.table))), c.want) })
	}
}

// asXLS stores numbers as numbers.
func asXLS(table string) []byte {
	var cells []byte
	for row, line := range strings.Split(table, "\n") {
		for column, text := range strings.Split(line, ",") {
			if number, err := strconv.ParseFloat(text, 64); err == nil {
				cells = append(cells, sheettest.Record(0x203, row, column, 0, number)...)
			} else if text != "" {
				cells = append(cells, sheettest.Label(row, column, text)...)
			}
		}
	}
	return sheettest.XLS(nil, cells)
}

func TestEveryWayToSaveATableGivesTheSameSite(t *testing.T) {
	table := placed(sideBySide)
	want := Must(site.Parse([]byte(table)))
	Equal(t, "a point", want.Lines[1].Points[0], [2]float64{117.20000211, 31.80000422})
	for name, file := range map[string][]byte{
		"GBK with CRLF":                 Must(simplifiedchinese.GBK.NewEncoder().Bytes([]byte(strings.ReplaceAll(table, "\n", "\r\n")))),
		"tabs":                          []byte(strings.ReplaceAll(table, ",", "\t")),
		"semicolons and decimal commas": []byte(strings.NewReplacer(",", ";", ".", ",").Replace(table)),
		"full-width brackets":           []byte(strings.NewReplacer("(", "（", ")", "）").Replace(table)),
		".xlsx":                         sheettest.XLSX(sheettest.XLSXRows(table)),
		".xls":                          asXLS(table),
	} {
		t.Run(name, func(t *testing.T) { Equal(t, "site", Must(site.Parse(file)).Lines, want.Lines) })
	}
}

func TestDegreesMinutesAndSeconds(t *testing.T) {
	s := Must(site.Parse([]byte("经度,纬度\n117°12′00.36″E,31°48′00″N\n117度12分36秒,31°48'18''\n")))
	Equal(t, "points", fmt.Sprintf("%.8f", s.Lines[0].Points), "[[117.20010000 31.80000000] [117.21000000 31.80500000]]")
}

func TestEachSheetOfAWorkbookIsReadOrNamed(t *testing.T) {
	rows := func(table string) string { return sheettest.XLSXRows(placed(table)) }
	book := sheettest.XLSX(rows("经度,纬度\n@\n@\n"), rows("说明\n本表由示例单位测绘\n"), rows("1,-0.9,3.1,0\n2,0.9,3.1,0\n"))
	Equal(t, "outcome", outcome(book), "S1:2, site_sheet S3")
	Equal(t, "a workbook that is cut", outcome(book[:len(book)/2]), "refused site_workbook")
	Equal(t, "too many cells", outcome([]byte(strings.Repeat("1,2,3,4,5\n", 50_001))), "refused site_too_large")
}

func TestAFileThatWouldTakeLongIsRefused(t *testing.T) {
	for name, file := range map[string]string{
		"a thousand tables":        strings.Repeat("经度,纬度,", 1000) + "\n",
		"many tables of many rows": strings.Repeat("经度,纬度,", 50) + "\n" + strings.Repeat("a\n", 100_000),
		"too many lines":           `{"type": "MultiLineString", "coordinates": [` + strings.Repeat("[[117,31],[117,32]],", 40_000) + twoPoints + "]}",
		"empty features":           `{"features": [` + strings.Repeat("{},", 200_000) + "{}]}",
	} {
		Equal(t, name, outcome([]byte(file)), "refused site_too_large")
	}
}
