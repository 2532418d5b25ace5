package web

import (
	"cmp"
	"strings"
	"time"

	"github.com/gin-gonic/gin"

	"examtrack/internal/archive/catalogue"
	"examtrack/internal/format/workbook"
	"examtrack/internal/review"
)

// maxBookRows of exams or of the audit log go into one workbook.
const maxBookRows = 100_000

// overviewBook is the overview as a workbook, in one language.
type overviewBook struct {
	*workbook.Book
	t    texts
	zone *time.Location
}

func (s *server) downloadOverview(c *gin.Context) error {
	release, err := s.claimDownload()
	if err != nil {
		return err
	}
	defer release()
	dates, o, err := s.overview(c)
	if err != nil {
		return err
	}
	if o.Total.Flagged > maxBookRows {
		return errTooManyRows
	}
	dates.Limit = maxBookRows
	flagged, err := s.Archive.Catalogue.Search(c.Request.Context(), catalogue.Query{Filter: dates, Flag: catalogue.AnyFlag})
	if err != nil {
		return err
	}
	b := overviewBook{workbook.New(), s.texts[languageOf(c)], s.Archive.Zone}
	defer b.Close()
	if err := cmp.Or(b.addDays(o), b.addCars(o), b.addFlags(o), b.addExams(flagged.Sessions)); err != nil {
		return err
	}
	name := "examtrack-overview"
	if !dates.From.IsZero() && !dates.To.IsZero() {
		name += dates.From.In(b.zone).Format("-20060102") + dates.To.Add(-time.Millisecond).In(b.zone).Format("-20060102")
	}
	s.audit(c, "download", "", describeSearch(c, "overview"))
	return b.Write(attach(c, name+".xlsx", workbook.MediaType))
}

// columns takes the keys of the titles. All but the last have one width.
func (t texts) columns(width, lastWidth float64, keys ...string) (columns []workbook.Column) {
	for _, key := range keys {
		columns = append(columns, workbook.Column{Title: t[key], Width: width})
	}
	columns[len(columns)-1].Width = lastWidth
	return columns
}

func (b overviewBook) addSheet(key string, columns []workbook.Column, rows [][]any) error {
	sheet, err := b.AddSheet(b.t[key], columns)
	for _, row := range rows {
		if err == nil {
			err = sheet.AddRow(row...)
		}
	}
	return err
}

var tallyTitles = []string{
	"figure.exams", "figure.scored", "grade.passed", "figure.pass_rate", "figure.complete.count", "figure.complete", "figure.rtk_fixed", "figure.weak", "figure.flagged",
	"origin.simulator", "origin.import",
}

func tallyCells(label string, t review.Tally) []any {
	share := func(part, whole int64) any {
		if whole == 0 {
			return nil
		}
		return workbook.Share(float64(part) / float64(whole))
	}
	var passed, passRate any
	if t.Passed != nil {
		passed, passRate = *t.Passed, share(int64(*t.Passed), int64(t.Scored))
	}
	return []any{
		label, t.Exams, t.Scored, passed, passRate, t.Complete, share(int64(t.Complete), int64(t.Exams)), share(t.FixedPoints, t.Points), t.Weak, t.Flagged,
		t.Simulated, t.Imported,
	}
}

func (b overviewBook) addDays(o catalogue.Overview) error {
	var rows [][]any
	for _, day := range o.Days {
		rows = append(rows, tallyCells(day.Day, day.Tally))
	}
	rows = append(rows, tallyCells(b.t["overview.total"], o.Total))
	return b.addSheet("overview.by.day", b.t.columns(16, 16, append([]string{"overview.day"}, tallyTitles...)...), rows)
}

func (b overviewBook) addCars(o catalogue.Overview) error {
	var rows [][]any
	for _, v := range o.Vehicles {
		row := tallyCells(v.Vehicle, v.Tally)
		if v.StandsOut {
			row = append(row, strings.TrimSpace(b.t["overview.check_antenna"]+" "+strings.Join(v.WeakDays, b.t["comma"])))
		}
		rows = append(rows, row)
	}
	rows = append(rows, tallyCells(b.t["overview.total"], o.Total))
	return b.addSheet("overview.by.car", b.t.columns(16, 60, append(append([]string{"overview.car"}, tallyTitles...), "detail")...), rows)
}

func (b overviewBook) addFlags(o catalogue.Overview) error {
	var rows [][]any
	for _, kind := range review.Kinds {
		rows = append(rows, []any{b.t["flag."+string(kind)], o.Flags[kind], b.t["flag."+string(kind)+".rule"]})
	}
	return b.addSheet("flags", b.t.columns(30, 100, "field.flag", "figure.exams", "detail"), rows)
}

// addExams gives each flag a row, so that the sheet can be filtered by kind.
func (b overviewBook) addExams(exams []catalogue.Row) error {
	var rows [][]any
	for _, e := range exams {
		var score any
		if e.Score != nil {
			score = *e.Score
		}
		for _, f := range e.Flags {
			rows = append(rows, []any{
				e.StartedAt.In(b.zone).Format(zonedTime), e.Name, e.CandidateID, e.Serial, e.Vehicle, b.t.state(e.Session), score,
				e.ID.String(), b.t["flag."+string(f.Kind)], b.t.flag(f),
			})
		}
	}
	columns := b.t.columns(26, 70, "started", "field.name", "field.candidate_id", "field.serial", "field.vehicle", "field.state", "field.score", "field.session", "field.flag", "detail")
	return b.addSheet("flags.exams", columns, rows)
}
