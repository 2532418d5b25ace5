package archive_test

import (
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"examtrack/internal/archive/seal"
	. "examtrack/internal/testkit"
	"examtrack/internal/testkit/rig"
)

func TestTheIndexListsEachExamWithItsCurrentFile(t *testing.T) {
	t.Parallel()
	a := newArchive(t)
	named := First
	named.Name = "=1+1"
	corrected := revise(t, a, rig.Settled(t, a, rig.Exam{Candidate: named, Score: new(90)}).ID, new(0))
	void := revise(t, a, rig.Settled(t, a, rig.Exam{Score: new(70)}).ID, nil)
	waiting := rig.Settled(t, a, rig.Exam{})

	book := Must(excelize.OpenReader(strings.NewReader(unzipped(t, a)[seal.IndexName])))
	defer book.Close()
	var rows []string
	for _, row := range Must(book.GetRows("Sheet1")) {
		rows = append(rows, strings.Join(row, "|"))
	}
	const drive = "|receiver|2026-01-05 09:30:00 +08:00|10|TRUE|0|"
	Equal(t, "rows", rows, []string{
		"身份证明号码 ID|姓名 Name|考试流水号 Serial|考车编号 Vehicle|次数 Attempt|状态 State|成绩 Score|来源 Origin|开始时间 Started|" +
			"轨迹点 Points|轨迹完整 Complete|问题数 Findings|文件 File|已被取代 Superseded|记录编号 Session|签封核对 Seal|状态说明|来源说明|签封说明",
		"999999199001010016||0260105000001|01|2|stopped|" + drive + "||" + waiting.ID.String() + "|signed|待录入成绩|接收机实录|尚未签封，与结束时的签名一致",
		"999999199001010016||0260105000001|01|2|void|" + drive + "|" + day + stem + "70.txt|" + void.ID.String() + "|matches|已作废|接收机实录|与签封一致",
		"999999199001010016|=1+1|0260105000001|01|1|scored|0" + drive + day + stem + "0.txt|" + day + stem + "90.txt|" + corrected.ID.String() + "|matches|已评分|接收机实录|与签封一致",
	})
	const textFormat = 49
	Equal(t, "an ID stays text when it is edited", Must(book.GetStyle(Must(book.GetCellStyle("Sheet1", "A2")))).NumFmt, textFormat)
}
