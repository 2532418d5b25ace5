package archive

import (
	"cmp"
	"io"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"

	"examtrack/exam"
)

var indexColumns = []struct {
	title string
	width float64
}{
	{"身份证明号码 ID", 22}, {"姓名 Name", 12}, {"考试流水号 Serial", 19}, {"考车编号 Vehicle", 17}, {"次数 Attempt", 13},
	{"状态 State", 11}, {"成绩 Score", 11}, {"来源 Origin", 12}, {"开始时间 Started", 26}, {"轨迹点 Points", 14},
	{"轨迹完整 Complete", 18}, {"问题数 Findings", 16}, {"文件 File", 60}, {"已被取代 Superseded", 60}, {"记录编号 Session", 38},
}

// index lists a ZIP's exams in a workbook. Unlike CSV, that can say that a cell
// is text, so no digit is lost and nothing becomes a formula.
type index struct {
	book  *excelize.File
	sheet *excelize.StreamWriter
	zone  *time.Location
	text  int // the style of a cell that stays text when it is edited
	rows  int
}

func newIndex(zone *time.Location) (*index, error) {
	const textFormat = 49
	x := &index{book: excelize.NewFile(), zone: zone}
	var sheetErr, styleErr error
	x.sheet, sheetErr = x.book.NewStreamWriter("Sheet1")
	x.text, styleErr = x.book.NewStyle(&excelize.Style{NumFmt: textFormat})
	if err := cmp.Or(sheetErr, styleErr); err != nil {
		return nil, err
	}
	var titles []any
	for i, column := range indexColumns {
		if err := x.sheet.SetColWidth(i+1, i+1, column.width); err != nil {
			return nil, err
		}
		titles = append(titles, column.title)
	}
	return x, x.addRow(titles...)
}

func (x *index) add(s exam.Session, revisions []exam.Revision) error {
	var files []string
	for _, r := range revisions {
		if r.Score != nil {
			files = append(files, r.Path+".txt")
		}
	}
	var current string
	var score, complete any
	if s.State == exam.Scored && len(files) > 0 {
		current, files = files[len(files)-1], files[:len(files)-1]
		score = *s.Score
	}
	if s.Complete != nil {
		complete = *s.Complete
	}
	return x.addRow(s.CandidateID, s.Name, s.Serial, s.Vehicle, s.Attempt, string(s.State), score, string(s.Origin),
		s.StartedAt.In(x.zone).Format("2006-01-02 15:04:05 -07:00"), s.Points, complete, s.Findings, current, strings.Join(files, "; "), s.ID.String())
}

func (x *index) addRow(values ...any) error {
	for i, v := range values {
		if _, isText := v.(string); isText {
			values[i] = excelize.Cell{StyleID: x.text, Value: v}
		}
	}
	x.rows++
	start, _ := excelize.CoordinatesToCellName(1, x.rows) // SetRow refuses what this cannot name
	return x.sheet.SetRow(start, values)
}

func (x *index) write(w io.Writer) error {
	if err := x.sheet.Flush(); err != nil {
		return err
	}
	return x.book.Write(w)
}
