package archive

import (
	"cmp"
	"errors"
	"io"
	"strings"
	"time"

	"examtrack/exam"
	"examtrack/internal/format/workbook"
)

// Programs read the columns that hold our English names, so the Chinese words have columns of their own at the end.
var (
	examColumns = []workbook.Column{
		{Title: "身份证明号码 ID", Width: 22}, {Title: "姓名 Name", Width: 12}, {Title: "考试流水号 Serial", Width: 19},
		{Title: "考车编号 Vehicle", Width: 17}, {Title: "次数 Attempt", Width: 13}, {Title: "状态 State", Width: 11},
		{Title: "成绩 Score", Width: 11}, {Title: "来源 Origin", Width: 12}, {Title: "开始时间 Started", Width: 26},
		{Title: "轨迹点 Points", Width: 14}, {Title: "轨迹完整 Complete", Width: 18}, {Title: "问题数 Findings", Width: 16},
		{Title: "文件 File", Width: 60}, {Title: "已被取代 Superseded", Width: 60}, {Title: "记录编号 Session", Width: 38},
		{Title: "签封核对 Seal", Width: 16},
		{Title: "状态说明", Width: 13}, {Title: "来源说明", Width: 13}, {Title: "签封说明", Width: 30},
	}
	markColumns = []workbook.Column{
		{Title: "考试流水号 Serial", Width: 19}, {Title: "时间 Time", Width: 30}, {Title: "类型 Kind", Width: 12},
		{Title: "代码 Code", Width: 12}, {Title: "内容 Label", Width: 40}, {Title: "扣分 Deduction", Width: 16},
		{Title: "记录编号 Session", Width: 38}, {Title: "类型说明", Width: 12},
	}
	problemColumns = []workbook.Column{{Title: "问题 Problem", Width: 160}}

	inChinese = map[any]string{
		exam.Recording: "考试中", exam.Stopped: "待录入成绩", exam.Scored: "已评分", exam.Void: "已作废",
		exam.FromReceiver: "接收机实录", exam.FromSimulator: "模拟数据", exam.FromImport: "外部导入",
		Matches: "与签封一致", Signed: "尚未签封，与结束时的签名一致", Unsigned: "尚未签封", Differs: "与签封不符", Unreadable: "数据损坏或丢失",
		exam.ItemStart: "项目开始", exam.ItemEnd: "项目结束", exam.Deduction: "扣分",
	}
)

// index lists a ZIP's exams in a workbook.
type index struct {
	book         *workbook.Book
	zone         *time.Location
	exams, marks *workbook.Sheet
}

func newIndex(zone *time.Location) (*index, error) {
	x := &index{book: workbook.New(), zone: zone}
	var examsErr, marksErr error
	x.exams, examsErr = x.book.AddSheet("Sheet1", examColumns)
	x.marks, marksErr = x.book.AddSheet("评判标记 Marks", markColumns)
	return x, cmp.Or(examsErr, marksErr)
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
		err := x.marks.AddRow(s.Serial, m.At.In(x.zone).Format("2006-01-02 15:04:05.000 -07:00"), string(m.Kind), m.Code, m.Label, m.Deduction,
			s.ID.String(), inChinese[m.Kind])
		if err != nil && !errors.Is(err, workbook.ErrFull) { // the seals have them all
			return err
		}
	}
	return x.exams.AddRow(s.CandidateID, s.Name, s.Serial, s.Vehicle, s.Attempt, string(s.State), score, string(s.Origin),
		s.StartedAt.In(x.zone).Format("2006-01-02 15:04:05 -07:00"), s.Points, complete, s.Findings, current, strings.Join(files, "; "), s.ID.String(),
		string(l.check.State), inChinese[s.State], inChinese[s.Origin], inChinese[l.check.State])
}

func (x *index) write(w io.Writer, problems []string) error {
	if err := x.addProblems(problems); err != nil {
		return err
	}
	return x.book.Write(w)
}

func (x *index) addProblems(problems []string) error {
	if len(problems) == 0 {
		return nil
	}
	s, err := x.book.AddSheet("问题 Problems", problemColumns)
	if err != nil {
		return err
	}
	for _, problem := range problems {
		if err := s.AddRow(problem); err != nil {
			return err
		}
	}
	return nil
}
