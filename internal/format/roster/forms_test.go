package roster_test

import (
	"os"
	"strings"
	"testing"

	"golang.org/x/text/encoding/simplifiedchinese"

	"examtrack/exam"
	"examtrack/internal/format/roster"
	. "examtrack/internal/testkit"
)

func parseFile(t *testing.T, name string) roster.Roster {
	got, err := roster.Parse(Must(os.ReadFile("testdata/" + name)))
	OK(t, err)
	return got
}

func parse(t *testing.T, file string) roster.Roster {
	t.Helper()
	got, err := roster.Parse([]byte(withIDs.Replace(file)))
	OK(t, err)
	return got
}

// withIDs keeps the tables of the tests short.
var withIDs = strings.NewReplacer("{1}", First.CandidateID, "{2}", Second.CandidateID, "{3}", "999999199003070012")

// people lists each candidate as name/serial.
func people(r roster.Roster) string {
	var all []string
	for _, c := range r.Candidates {
		all = append(all, c.Name+"/"+c.Serial)
	}
	return strings.Join(all, " ")
}

func TestTheBookingExportLoadsWithNoSerials(t *testing.T) {
	Equal(t, "roster", parseFile(t, "bookings.xls"), roster.Roster{
		Candidates: []exam.Candidate{
			{CandidateID: "999999199003070012", IDType: exam.Resident, Name: "示例甲"},
			{CandidateID: "999999199003070020", IDType: exam.Resident, Name: "示例乙"},
			{CandidateID: "999999199003070039", IDType: exam.Resident, Name: "示例丙"},
		},
		Rejected: []roster.Rejection{},
	})
}

func TestATableInHTMLLoads(t *testing.T) {
	got := parseFile(t, "table.xls")
	Equal(t, "people", people(got), "示例甲/0260309000001 示例乙/0260309000002 示例丙/0260309000003")
	Equal(t, "rejected", rejections(got), nil)
}

// Each file has a title, a merged header in two rows, a serial whose zero is only shown,
// an ID stored as a number, and a hidden sheet.
func TestWorkbooksOfOtherProgramsLoad(t *testing.T) {
	for name, secondSheet := range map[string]string{
		"xlwt.xls":       "sheet_hidden",
		"gnumeric.xls":   "sheet_hidden",
		"gnumeric95.xls": "sheet_hidden",
		"gnumeric.xlsx":  "sheet_header", // Gnumeric does not hide sheets in this format
	} {
		t.Run(name, func(t *testing.T) {
			got := parseFile(t, name)
			Equal(t, "candidates", got.Candidates, wanted().Candidates)
			Equal(t, "rejected", rejections(got), []string{"名单 6 candidate_id became_number", "旧 0 " + secondSheet})
		})
	}
}

func TestFormsOfOneList(t *testing.T) {
	const rows = "甲,{1},1\n乙,{2},2\n"
	xml := strings.NewReplacer("[", `<Cell><Data ss:Type="String">`, "]", "</Data></Cell>")
	for name, file := range map[string]string{
		"SpreadsheetML": xml.Replace(`<?xml version="1.0"?><Workbook><Worksheet><Table><Row>[姓名][身份证号][流水号]</Row>` +
			"<Row>[甲][{1}][1]</Row><Row>[乙][{2}][2]</Row></Table></Worksheet></Workbook>"),
		"a title in angle brackets":      "<名单>\n姓名,身份证号,流水号\n" + rows,
		"a group over two columns":       "考生信息,,流水号\n姓名,身份证号,\n" + rows,
		"a group that is a header too":   "考生,,考试\n姓名,身份证号,流水号\n" + rows,
		"words split over two rows":      "姓名,身份证明,考试\n,号码,流水号\n" + rows,
		"the name in the upper row":      "姓名,证件,\n,身份证号,流水号\n" + rows,
		"the serial in the lower row":    "姓名,身份证号,考试\n,,流水号\n" + rows,
		"a lower row for other columns":  "姓名,身份证号,流水号,成绩,\n,,,初考,补考\n" + rows,
		"a type and a number under one":  "姓名,身份证,,流水号\n,类型,号码,\n甲,身份证,{1},1\n乙,身份证,{2},2",
		"two lists":                      "姓名,身份证号,流水号,,姓名,身份证号,流水号\n甲,{1},1,,乙,{2},2",
		"two lists in other words":       "姓名,身份证明号码,流水号,姓名,身份证号,考试流水号\n甲,{1},1,乙,{2},2",
		"two lists with row numbers":     "ID,姓名,身份证号,流水号,ID,姓名,身份证号,流水号\n1,甲,{1},1,2,乙,{2},2",
		"a longer list on the right":     "姓名,身份证号,流水号,姓名,身份证号,流水号\n甲,{1},1\n,,,乙,{2},2",
		"a list that starts lower":       "姓名,身份证号,流水号\n甲,{1},1,姓名,身份证号,流水号\n,,,乙,{2},2",
		"two lists with two-row headers": "考生,,流水号,考生,,流水号\n姓名,身份证号,,姓名,身份证号,\n甲,{1},1,乙,{2},2",
		"the coach's ID beside it":       "姓名,身份证号,流水号,姓名(教练),身份证号(教练)\n甲,{1},1,丙,{3}\n乙,{2},2,丙,{3}",
		"other numbers beside it":        "姓名,身份证号,流水号,学号,照片,订单\n甲,{1},1,X20260001,{1}.jpg,202601050930000001\n乙,{2},2",
		"an example in the header":       "姓名,身份证号（如{3}）,流水号\n" + rows,
		"a row again with no name":       "姓名,身份证号,流水号\n" + rows + ",{1},1\n乙 ,{2},2",
	} {
		t.Run(name, func(t *testing.T) {
			got := parse(t, file)
			Equal(t, "people", people(got), "甲/1 乙/2")
			Equal(t, "rejected", rejections(got), nil)
		})
	}
}

func TestTheSerialMayComeLater(t *testing.T) {
	for name, c := range map[string]struct {
		file, people string
		rejected     []string
	}{
		"no column":          {"姓名,身份证号\n甲,{1}\n乙,123", "甲/", []string{"3 candidate_id id_length"}},
		"IDs alone":          {"candidate_id\n{1}\n{2}", "/ /", nil},
		"semicolons":         {";身份证号\n1;{1}", "/", nil},
		"two lists":          {"姓名,身份证号,姓名,身份证号\n甲,{1},乙,{2}", "甲/ 乙/", nil},
		"the type in a row":  {"姓名,证件类型,证件号码\n丙,身份证,\n甲,身份证,{1}", "甲/", []string{"2 candidate_id required"}},
		"the ID as a serial": {"姓名,身份证号,流水号\n甲,{1},{1}\n乙,{2},", "甲/", []string{"3 serial required"}},
	} {
		t.Run(name, func(t *testing.T) {
			got := parse(t, c.file)
			Equal(t, "people", people(got), c.people)
			Equal(t, "rejected", rejections(got), c.rejected)
		})
	}
}

func TestEverySpellingOfAResidentIDIsChecked(t *testing.T) {
	load := func(idType string) roster.Roster {
		return parse(t, "证件类型,证件号码,流水号\n"+idType+",999999199001010017,1")
	}
	for _, idType := range []string{
		"二代身份证", "第二代身份证", "第2代居民身份证", "二代证", "身份证（二代）", "临时身份证", "大陆身份证", "A-身份证", "身份證", "Identity card", "National ID",
	} {
		Equal(t, idType, rejections(load(idType)), []string{"2 candidate_id check_character"})
	}
	for _, idType := range []string{"护照", "香港身份证", "身份证（澳门）", "外国人永久居留身份证", "军人身份证件", "境外人员身份证明"} {
		Equal(t, idType, load(idType).Candidates[0].IDType, exam.Other)
	}
}

func TestAShortGBKFileUnderEnglishHeaders(t *testing.T) {
	file := Must(simplifiedchinese.GBK.NewEncoder().String("name,id,serial\n谢谢," + First.CandidateID + ",1"))
	Equal(t, "people", people(parse(t, file)), "谢谢/1")
}
