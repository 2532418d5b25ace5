package web

import (
	"html"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"examtrack/exam"
	. "examtrack/internal/testkit"
	"examtrack/internal/testkit/rig"
)

// rowsOf returns a workbook's sheet as it is shown, and requires that no cell is a formula.
func rowsOf(t *testing.T, file answer, sheet string) (rows []string) {
	t.Helper()
	book := Must(excelize.OpenReader(strings.NewReader(file.is(t, "200"))))
	defer book.Close()
	for y, row := range Must(book.GetRows(sheet)) {
		rows = append(rows, strings.Join(row, "|"))
		for x := range row {
			Equal(t, "formula", Must(book.GetCellFormula(sheet, Must(excelize.CoordinatesToCellName(x+1, y+1)))), "")
		}
	}
	return rows
}

func TestTheOverview(t *testing.T) {
	t.Parallel()
	f := inCar(t)
	f.Archive.OwnRules.PassMark = 80
	named := First
	named.Name = "=1+1"
	for i, e := range []rig.Exam{
		{Score: new(90)}, {Score: new(70), Vehicle: "1"}, {Score: new(80)}, {Score: new(100)}, {}, {Candidate: named, Epochs: 1, Score: new(0)},
	} {
		e.Seed, e.Start = uint64(i), Start.Add(time.Duration(i/2*24*60+i)*time.Minute)
		if s := f.stored(t, e); i == 3 {
			Must(f.Archive.Revise(t.Context(), s.ID, exam.Revision{Reason: "a stand-in drove", At: Start}))
		}
	}
	read := func(t *testing.T, path string) string { return f.get(t, path, asAuditor, inEnglish).is(t, "200") }

	t.Run("has the shape of the design", func(t *testing.T) {
		Contains(t, read(t, api+"/overview?from=2026-01-06&to=2026-01-06"),
			`"days":[{"day":"2026-01-06","exams":1,"scored":1,"passed":1,"complete":1,`, `"vehicles":[{"vehicle":"01","exams":1,`, `"two_cars":0`)
		Contains(t, read(t, api+"/overview?from=2030-01-01"), `"days":[],"vehicles":[]`)
		f.get(t, api+"/overview?from=2026-01-06&to=2026-01-05", asAuditor).is(t, "400 dates_swapped from")
		f.get(t, "/overview?period=year", asAuditor).is(t, "400")
	})
	t.Run("leads from every number to as many exams", func(t *testing.T) {
		links := regexp.MustCompile(`<a href="(/records[^"]+)"[^>]*>(?:(\d+)</a>|[\d.]+%</a> <small>(\d+)/)`).FindAllStringSubmatch(read(t, "/overview"), -1)
		Equal(t, "links: five for the month, each day and each car, and the flags", len(links), 5*(1+3+2)+8)
		for _, link := range links {
			Contains(t, read(t, html.UnescapeString(link[1])), "<b>Exams: "+link[2]+link[3]+"</b>")
		}
	})
	t.Run("is a workbook in the reader's language", func(t *testing.T) {
		file := f.get(t, api+"/overview.xlsx?from=2026-01-01&to=2026-01-31", asAuditor)
		Equal(t, "name", file.fileName(t), "examtrack-overview-20260101-20260131.xlsx")
		Equal(t, "cars", rowsOf(t, file, "按考车")[1:], []string{
			"01|4|3|2|66.7%|3|75.0%|100.0%|1|1|0|0", "1|1|1|0|0.0%|1|100.0%|100.0%|0|0|0|0", "合计|5|4|2|50.0%|4|80.0%|100.0%|1|1|0|0",
		})
		Contains(t, rowsOf(t, file, "需关注的考试")[1], "|=1+1|"+First.CandidateID+"|"+First.Serial+"|01|已评分|0|", "|轨迹不完整|频率过低")
	})
	t.Run("opens on the last month that has an exam", func(t *testing.T) {
		quiet := inCar(t)
		Contains(t, quiet.get(t, "/overview", asAuditor, inEnglish).is(t, "200"), "2026-01-01 – 2026-01-31", "There was no exam")
		quiet.stored(t, rig.Exam{Start: Start.AddDate(0, -2, 0), Score: new(90)})
		Contains(t, quiet.get(t, "/overview", asAuditor, inEnglish).is(t, "200"), "2025-11-01 – 2025-11-30", "No pass mark is set", "Times in UTC&#43;08:00")
		Contains(t, quiet.get(t, api+"/overview", asAuditor).is(t, "200"), `"passed":null`)
	})
}

func TestAPeriodAndItsNeighbours(t *testing.T) {
	for _, c := range []struct{ kind, date, want string }{
		{"day", "2026-01-01", "2026-01-01 2026-01-01 2025-12-31 2026-01-02"},
		{"week", "2026-01-04", "2025-12-29 2026-01-04 2025-12-28 2026-01-05"},
		{"week", "2026-01-05", "2026-01-05 2026-01-11 2026-01-04 2026-01-12"},
		{"month", "2028-01-31", "2028-01-01 2028-01-31 2027-12-31 2028-02-01"},
		{"month", "2028-02-10", "2028-02-01 2028-02-29 2028-01-31 2028-03-01"},
	} {
		p := Must(periodAround(c.kind, Must(time.ParseInLocation(time.DateOnly, c.date, rig.China))))
		date := regexp.MustCompile(`[\d-]{10}`).FindString
		Equal(t, c.kind+" of "+c.date, strings.Join([]string{p.First(), p.Last(), date(p.Before()), date(p.After())}, " "), c.want)
	}
}

func TestOnlyAllOfThemReadAsAHundredPercent(t *testing.T) {
	Equal(t, "shares", []string{share("", 9999, 10000, "").Text, share("", 7, 7, "").Text, share("", 0, 7, "").Text, share("", 0, 0, "").Text}, []string{"99.9%", "100%", "0%", ""})
}
