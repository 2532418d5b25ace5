package roster_test

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/unicode"

	"examtrack/exam"
	"examtrack/internal/format/roster"
	"examtrack/internal/format/sheet/sheettest"
	. "examtrack/internal/testkit"
)

const clean = "姓名,身份证明号码,考试流水号\r\n示例甲,999999199001010016,0260105000001\r\n示例乙,999999199502020028,0260105000002\r\n"

func wanted() roster.Roster {
	a, b := First, Second
	a.Name, b.Name = "示例甲", "示例乙"
	return roster.Roster{Candidates: []exam.Candidate{a, b}, Rejected: []roster.Rejection{}}
}

func TestSavedFilesGiveTheCleanRoster(t *testing.T) {
	replace := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(clean) }
	for name, saved := range map[string]string{
		"clean":          clean,
		"BOM":            "\uFEFF" + clean,
		"GBK":            Must(simplifiedchinese.GBK.NewEncoder().String(clean)),
		"UTF-16, tabs":   Must(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(replace(",", "\t"))),
		"UTF-16, no BOM": Must(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM).NewEncoder().String(clean)),
		"stray byte":     "名单\xff\r\n" + clean,
		"semicolons":     "sep=;\r\n" + replace(",", ";"),
		"title":          "\"一月五日, 科目二\",,\r\n,,\r\n" + clean,
		"empty rows":     replace("\r\n", "\r,,\r\r"),
		"English":        replace("姓名", "Name", "身份证明号码", "Candidate_ID", "考试流水号", "Serial No."),
		"decorated":      replace("姓名", "考生姓名*", "身份证明号码", "\"身份证号\n（18位）\""),
		"apostrophes":    replace(",9", ",'9", ",0", ",’0"),
		"formulas":       replace(",0260105000001", `,="0260105000001"`),
		"repeated":       clean + clean,
		"other order":    "ID,流水号,证件类型,证件号码,姓名\n1,0260105000001,居民身份证,999999199001010016,示例甲\n2,0260105000002,,999999199502020028,示例乙",
	} {
		t.Run(name, func(t *testing.T) { Equal(t, "roster", Must(roster.Parse([]byte(saved))), wanted()) })
	}
}

func rejections(r roster.Roster) (all []string) {
	for _, row := range r.Rejected {
		all = append(all, strings.Join(strings.Fields(fmt.Sprintln(row.Sheet, row.Row, row.Field, row.Reason)), " "))
	}
	return all
}

func TestGoodRowsLoadAndEachBadRowIsNamed(t *testing.T) {
	got := Must(roster.Parse([]byte(clean + "\n甲,9.99999E+17,1\n乙,999999199001010000,2\n丙,999999199001010017,3\n" +
		"\"丁,999999199001010016,4\n戊,999999199001010016,2.60105E+11\n己,999999199001010016,\n")))
	Equal(t, "candidates", got.Candidates, wanted().Candidates)
	Equal(t, "rejected", rejections(got), []string{
		"5 candidate_id became_number", "6 candidate_id became_number", "7 candidate_id check_character",
		"8 candidate_id required", "9 serial became_number", "10 serial required",
	})
}

// zeroedID ends in 000 and has a right check character, as one in eleven ruined IDs does.
func zeroedID() string {
	for day := 1; ; day++ {
		id := fmt.Sprintf("999999199001%02d0000", day)
		if _, err := (exam.Candidate{CandidateID: id, Serial: "1"}).Tidy(); err == nil {
			return id
		}
	}
}

func TestAnIDThatMayHaveLostDigitsIsNeverGuessed(t *testing.T) {
	for name, c := range map[string]struct {
		file     string
		loaded   int
		rejected []string
	}{
		"alone":               {"id,serial\n" + zeroedID() + ",1", 0, []string{"2 candidate_id became_number"}},
		"with an apostrophe":  {"id,serial\n'" + zeroedID() + ",1", 1, nil},
		"in a column of text": {clean + "丙," + zeroedID() + ",1", 3, nil},
	} {
		t.Run(name, func(t *testing.T) {
			got := Must(roster.Parse([]byte(c.file)))
			Equal(t, "loaded", len(got.Candidates), c.loaded)
			Equal(t, "rejected", rejections(got), c.rejected)
		})
	}
}

func TestAWorkbookKeepsShownZerosAndRefusesAnIDStoredAsANumber(t *testing.T) {
	book := excelize.NewFile()
	Must(book.NewSheet("名单"))
	for cell, values := range map[string][]any{
		"A1": {"一月五日"},
		"B3": {"姓名", "身份证明号码", "考试流水号"},
		"B4": {"示例甲", First.CandidateID, First.Serial},
		"B6": {"示例乙", Second.CandidateID, int64(260105000002)},
		"B7": {"示例丙", int64(999999199001010016), "3"},
	} {
		OK(t, book.SetSheetRow("名单", cell, &values))
	}
	OK(t, book.SetCellStyle("名单", "D6", "D6", Must(book.NewStyle(&excelize.Style{CustomNumFmt: new("0000000000000")}))))
	got := Must(roster.Parse(Must(book.WriteToBuffer()).Bytes()))
	Equal(t, "candidates", got.Candidates, wanted().Candidates)
	Equal(t, "rejected", rejections(got), []string{"7 candidate_id became_number"})
}

func TestUnusableFilesSayWhy(t *testing.T) {
	for name, c := range map[string]struct{ file, reason string }{
		"no header":          {"a,b\n1,2", "roster_header"},
		"a bare ID":          {"ID,name\n1,bolt", "roster_header"},
		"empty":              {"", "roster_header"},
		"a broken .xls":      {"\xD0\xCF\x11\xE0rest", "roster_unreadable"},
		"a broken .xlsx":     {"PK\x03\x04rest", "roster_unreadable"},
		"a broken header":    {string(sheettest.XLSX("<row><c></row>")), "roster_unreadable"},
		"a password":         {string(sheettest.XLS(sheettest.Record(0x2F, 1))), "roster_password"},
		"Excel 4":            {string(sheettest.Record(0x409, 0, 0x10, 0)), "roster_xls"},
		"only hidden people": {string(twoSheets("名单", firstList, `name="S2" state="veryHidden"`)), "sheet_hidden"},
		"too many rows":      {clean + strings.Repeat("a,b,c\n", 6000), "roster_rows"},
		"too many in all":    {string(sheettest.XLSX(slices.Repeat([]string{sheetRows(clean + strings.Repeat("a\n", 4500))}, 5)...)), "roster_rows"},
	} {
		t.Run(name, func(t *testing.T) {
			_, err := roster.Parse([]byte(c.file))
			refusal, ok := errors.AsType[*exam.Error](err)
			Equal(t, "refused", ok, true)
			Equal(t, "reason", refusal.Reason, c.reason)
		})
	}
}

func FuzzParse(f *testing.F) {
	for _, name := range []string{"bookings.xls", "table.xls", "gnumeric.xls", "second_sheet.xlsx"} {
		f.Add(Must(os.ReadFile("testdata/" + name)))
	}
	f.Add([]byte(clean))
	f.Add([]byte(withIDs.Replace("考生,,lsh,考生,,lsh\nxm,id no,,xm,id no\n\"a\nb\",{1},1,c,'{2},2")))
	f.Add([]byte(withIDs.Replace(`<Workbook><Worksheet><Table><Row><Cell MergeAcross="1"><Data>idno</Data></Cell></Row>` +
		`<Row Index="3"><Cell><Data Type="String">{1}</Data></Cell></Row></Table></Worksheet></Workbook>`)))
	anID := regexp.MustCompile(`\d{15}`)
	f.Fuzz(func(t *testing.T, file []byte) {
		got, err := roster.Parse(file)
		if err != nil {
			Equal(t, "the error has a code", exam.CodeOf(err) != "", true)
		}
		Equal(t, "an ID in what is said", anID.FindString(fmt.Sprint(err, got.Rejected)), "")
		for _, c := range got.Candidates {
			c.Serial = cmp.Or(c.Serial, "1")
			Equal(t, "candidate", Must(c.Tidy()), c)
		}
	})
}
