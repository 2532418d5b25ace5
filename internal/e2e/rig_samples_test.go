//go:build linux

package e2e

const (
	// day is the folder of an exam that begins at testkit.Start.
	day = "2026-01-05"
	// firstStem is the name of testkit.First's files in vehicle 01, up to the score.
	firstStem = "999999199001010016-0260105000001-01-"
)

// rosterFile has two good rows and one that a spreadsheet has spoilt. The first
// name would run a script if a page took it for HTML.
const rosterFile = "姓名,身份证明号码,考试流水号\n<img src=x>示例甲,999999199001010016,0260105000001\n" +
	"示例乙,999999199502020028,0260105000002\n示例丙,9.99999E+17,0260105000003\n"
