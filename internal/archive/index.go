package archive

import (
	"cmp"
	"io"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"

	"examtrack/exam"
)

type column struct {
	title string
	width float64
}

var (
	examColumns = []column{
		{"身份证明号码 ID", 22}, {"姓名 Name", 12}, {"考试流水号 Serial", 19}, {"考车编号 Vehicle", 17}, {"次数 Attempt", 13},
		{"状态 State", 11}, {"成绩 Score", 11}, {"来源 Origin", 12}, {"开始时间 Started", 26}, {"轨迹点 Points", 14},
		{"轨迹完整 Complete", 18}, {"问题数 Findings", 16}, {"文件 File", 60}, {"已被取代 Superseded", 60}, {"记录编号 Session", 38},
		{"签封核对 Seal", 16},
	}
	markColumns = []column{
		{"考试流水号 Serial", 19}, {"时间 Time", 30}, {"类型 Kind", 12}, {"代码 Code", 12}, {"内容 Label", 40}, {"扣分 Deduction", 16}, {"记录编号 Session", 38},
	}
	problemColumns = []column{{"问题 Problem", 160}}
)

// index lists a ZIP's exams in a workbook. Unlike CSV, that can say that a cell
// is text, so no digit is lost and nothing becomes a formula.
type index struct {
	book         *excelize.File
	zone         *time.Location
	exams, marks *sheet
}

type sheet struct {
	*excelize.StreamWriter
	text int // the style of a cell that stays text when it is edited
	rows int
}

func newIndex(zone *time.Location) (*index, error) {
	x := &index{book: excelize.NewFile(), zone: zone}
	var examsErr, marksErr error
	x.exams, examsErr = x.addSheet("Sheet1", examColumns)
	x.marks, marksErr = x.addSheet("评判标记 Marks", markColumns)
	return x, cmp.Or(examsErr, marksErr)
}

func (x *index) addSheet(name string, columns []column) (*sheet, error) {
	const textFormat = 49
	s := &sheet{}
	_, addErr := x.book.NewSheet(name)
	var streamErr, styleErr error
	s.StreamWriter, streamErr = x.book.NewStreamWriter(name)
	s.text, styleErr = x.book.NewStyle(&excelize.Style{NumFmt: textFormat})
	if err := cmp.Or(addErr, streamErr, styleErr); err != nil {
		return nil, err
	}
	var titles []any
	for i, column := range columns {
		if err := s.SetColWidth(i+1, i+1, column.width); err != nil {
			return nil, err
		}
		titles = append(titles, column.title)
	}
	return s, s.addRow(titles...)
}

func (x *index) add(l listing) error {
	s := l.Session
	var files []string
	for _, r := range l.Revisions {
		if r.Score != nil {
			files = append(files, r.Path+".txt")
		}
	}
	var current string
	var score, complete any
	if s.State == exam.Scored && s.Score != nil && len(files) > 0 {
		current, files = files[len(files)-1], files[:len(files)-1]
		score = *s.Score
	}
	if s.Complete != nil {
		complete = *s.Complete
	}
	for _, m := range l.Marks {
		if x.marks.rows == excelize.TotalRows {
			break // the seals have them all
		}
		err := x.marks.addRow(s.Serial, m.At.In(x.zone).Format("2006-01-02 15:04:05.000 -07:00"), string(m.Kind), m.Code, m.Label, m.Deduction, s.ID.String())
		if err != nil {
			return err
		}
	}
	return x.exams.addRow(s.CandidateID, s.Name, s.Serial, s.Vehicle, s.Attempt, string(s.State), score, string(s.Origin),
		s.StartedAt.In(x.zone).Format("2006-01-02 15:04:05 -07:00"), s.Points, complete, s.Findings, current, strings.Join(files, "; "), s.ID.String(),
		string(l.check.State))
}

func (s *sheet) addRow(values ...any) error {
	for i, v := range values {
		if _, isText := v.(string); isText {
			values[i] = excelize.Cell{StyleID: s.text, Value: v}
		}
	}
	s.rows++
	start, _ := excelize.CoordinatesToCellName(1, s.rows) // SetRow refuses what this cannot name
	return s.SetRow(start, values)
}

func (x *index) write(w io.Writer, problems []string) error {
	if err := cmp.Or(x.exams.Flush(), x.marks.Flush(), x.addProblems(problems)); err != nil {
		return err
	}
	return x.book.Write(w)
}

func (x *index) addProblems(problems []string) error {
	if len(problems) == 0 {
		return nil
	}
	s, err := x.addSheet("问题 Problems", problemColumns)
	if err != nil {
		return err
	}
	for _, problem := range problems {
		if err := s.addRow(problem); err != nil {
			return err
		}
	}
	return s.Flush()
}
