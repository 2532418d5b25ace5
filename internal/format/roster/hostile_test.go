package roster_test

import (
	"bytes"
	"fmt"
	"maps"
	"os"
	"regexp"
	"runtime"
	"runtime/debug"
	"slices"
	"strconv"
	"strings"
	"testing"

	"examtrack/internal/format/roster"
	"examtrack/internal/format/sheet/sheettest"
	. "examtrack/internal/testkit"
)

const (
	packedRoom   = roster.MaxBytes - 64<<10
	unpackedRoom = 16<<20 - 128<<10
	sharedTexts  = "xl/sharedStrings.xml"
)

func fill(room int, piece string) string { return strings.Repeat(piece, room/len(piece)) }

// filled is the largest text file that starts so and then repeats a piece.
func filled(start, piece string) func() []byte {
	return func() []byte { return []byte(start + fill(packedRoom, piece)) }
}

// filledSheet is the largest sheet that has a list and then repeats a piece.
func filledSheet(start, piece, end string) func() []byte {
	return func() []byte { return sheettest.XLSX(sheetRows(clean) + start + fill(unpackedRoom, piece) + end) }
}

func filledPart(part, start, piece, end string) func() []byte {
	return func() []byte { return sheettest.XLSXWith(part, start+fill(unpackedRoom, piece)+end, sheetRows(clean)) }
}

func filledXLS(record func(i int) []byte) func() []byte {
	return func() []byte {
		var cells []byte
		for i := 0; len(cells) < packedRoom-64<<10; i++ {
			cells = append(cells, record(i)...)
		}
		return sheettest.XLS(sheettest.Record(0xFC, make([]byte, 8), sheettest.Text(strings.Repeat("长", 30000))), cells)
	}
}

var hostileFiles = map[string]func() []byte{
	"csv/commas":          filled(clean, ","),
	"csv/quoted commas":   filled(clean+`"a"`, ","),
	"csv/short cells":     filled(clean, strings.Repeat("a,", 450)+"\n"),
	"csv/every separator": filled("", strings.Repeat("a,a\ta;a|", 120)+"，；\n"),
	"csv/empty lines":     filled(",\t;，；|", "\n"),
	"csv/open quotes":     filled(",\t;，；|", "\"\n\n\n\n\n\n\n\n\n\n"),
	"csv/bad bytes":       filled(",\t;|", strings.Repeat("\xFF", 900)+"\n"),
	"csv/headers":         filled("", strings.Repeat("id,lsh,", 130)+"\n"),
	"csv/many lists":      filled(strings.Repeat("id,lsh,", 16)+"\n", strings.Repeat("123456,", 120)+"\n"),

	"xlsx/column XFD":       func() []byte { return Must(os.ReadFile("testdata/wide.xlsx")) },
	"xlsx/zip bomb":         func() []byte { return sheettest.XLSX(fill(200<<20, " ")) },
	"xlsx/empty rows":       filledSheet("", "<row/>", ""),
	"xlsx/empty cells":      filledSheet("<row>", "<c/>", "</row>"),
	"xlsx/numbers":          filledSheet("", "<row>"+strings.Repeat("<c><v>1</v></c>", 16000)+"</row>", ""),
	"xlsx/long numbers":     filledSheet("", "<row>"+strings.Repeat("<c><v>1e308</v></c>", 16000)+"</row>", ""),
	"xlsx/nesting":          filledSheet("", "<a>", ""),
	"xlsx/one long text":    filledSheet("<row><c><v>", "a", "</v></c></row>"),
	"xlsx/attributes":       filledSheet("", "<a"+strings.Repeat(` a=""`, 4000)+"/>", ""),
	"xlsx/long names":       filledSheet("", sheetRows(fill(98000, "a ")+",{1},1"), ""),
	"xlsx/empty texts":      filledPart(sharedTexts, "<sst>", "<si/>", "</sst>"),
	"xlsx/short texts":      filledPart(sharedTexts, "<sst>", "<si><t>"+fill(26, "a")+"</t></si>", "</sst>"),
	"xlsx/long texts":       filledPart(sharedTexts, "<sst>", "<si><t>"+fill(33000, "a")+"</t></si>", "</sst>"),
	"xlsx/styles":           filledPart("xl/styles.xml", "<s><cellXfs>", "<xf/>", "</cellXfs></s>"),
	"xlsx/charset switches": filledPart(sharedTexts, "", `<?xml encoding="gbk"?>`, ""),
	"xlsx/texts that grow, then attributes": func() []byte {
		texts := `<?xml version="1.0" encoding="gbk"?><sst>` + fill(5<<20, "<si><t>"+fill(11000, "\x80")+"</t></si>") + "</sst>"
		return sheettest.XLSXWith(sharedTexts, texts, sheetRows(clean)+fill(10<<20, "<a"+strings.Repeat(` a=""`, 4000)+"/>"))
	},
	"xlsx/short texts, then attributes": func() []byte {
		texts := "<sst>" + strings.Repeat("<si><t>"+fill(17, "a")+"</t></si>", 399_000) + "</sst>"
		return sheettest.XLSXWith(sharedTexts, texts, sheetRows(clean)+fill(3<<20, "<a"+strings.Repeat(` a=""`, 4000)+"/>"))
	},
	"xlsx/one text everywhere": func() []byte {
		rows := fill(15<<20, "<row>"+strings.Repeat(`<c t="s"><v>0</v></c>`, 200)+"</row>")
		return sheettest.XLSXWith(sharedTexts, "<sst><si><t>"+fill(98000, "a1")+"</t></si></sst>", rows)
	},
	"xlsx/full sheets": fullSheets,
	"xlsx/many entries": func() []byte {
		parts := sheettest.XLSXParts(sheetRows(clean))
		for i := range 38000 {
			parts[strconv.FormatInt(int64(i), 36)] = ""
		}
		return sheettest.Zip(parts)
	},

	"xls/numbers": filledXLS(func(i int) []byte {
		return sheettest.Record(0xBD, i, 0, bytes.Repeat(sheettest.Pack(0, uint32(6)), 256), 255)
	}),
	"xls/one row":             filledXLS(func(int) []byte { return sheettest.Record(0xBD, 0, 0, fill(60000, "\x00\x00\x06\x00\x00\x00"), 0) }),
	"xls/short records":       filledXLS(func(i int) []byte { return sheettest.Record(0x203, i*7919) }),
	"xls/one text everywhere": filledXLS(func(i int) []byte { return sheettest.Record(0xFD, i/256, i%256, 0, uint32(0)) }),
	"xls/empty texts": func() []byte {
		return sheettest.XLS(append(sheettest.Record(0xFC), fill(packedRoom, string(sheettest.Record(0x3C, make([]byte, 8000))))...))
	},
	"xls/sector loop and lying size": func() []byte {
		file := filledXLS(func(i int) []byte { return sheettest.Label(i, 0, "a") })()
		copy(file[sheettest.StreamEntryAt+120:], "\xFF\xFF\xFF\xFF")
		copy(file[sheettest.TableAt:], sheettest.Pack(uint32(100)))
		copy(file[sheettest.TableAt+4*7000:], sheettest.Pack(uint32(100)))
		return file
	},

	"html/nesting":    filled("<table>", "<tr><td><table>"),
	"html/attributes": filled("<table>", "<td"+fill(290<<10, " a")+">"),
	"html/spans":      filled("<table><td colspan=99999 rowspan=9999999>", "<tr><td>"),
	"html/bad bytes":  filled("<table>", "<tr><td>"+strings.Repeat("\xFF", 30000)),
	"xml/nesting":     filled("<Workbook>", "<a>"),
	"xml/columns":     filled("<Workbook><Worksheet><Table>", `<Column Index="1" Span="999"/>`),
	"xml/bad bytes":   filled("<Workbook><Worksheet><Table>", "<Row><Cell><Data>"+strings.Repeat("\xFF", 30000)+"</Data></Cell></Row>"),
}

// fullSheets holds as many different candidates as a file may, with the longest names.
func fullSheets() []byte {
	var sheets []string
	for sheet := range 4 {
		var lines strings.Builder
		lines.WriteString("id,serial,name\n")
		for i := range 4999 {
			fmt.Fprintf(&lines, "{1},%d,%s\n", sheet*5000+i, strings.Repeat("名", 62)+fill(440, " ")+"a")
		}
		sheets = append(sheets, sheetRows(lines.String()))
	}
	return sheettest.XLSX(sheets...)
}

// What is allocated in all is more than what is held at one time, and does not depend on the collector.
func TestWideRowsTakeLittleMemory(t *testing.T) {
	for name, loaded := range map[string]int{"xlsx/column XFD": 200, "csv/commas": 2, "csv/quoted commas": 2} {
		t.Run(name, func(t *testing.T) {
			file := hostileFiles[name]()
			var before, after runtime.MemStats
			runtime.ReadMemStats(&before)
			got := Must(roster.Parse(file))
			runtime.ReadMemStats(&after)
			Equal(t, "loaded", len(got.Candidates), loaded)
			if allocated := (after.TotalAlloc - before.TotalAlloc) >> 20; allocated > 20 {
				t.Errorf("%d MB were allocated", allocated)
			}
		})
	}
}

// BenchmarkHostileFiles reports how far each file raises the resident memory, which must stay under 60 MB.
func BenchmarkHostileFiles(b *testing.B) {
	for _, name := range slices.Sorted(maps.Keys(hostileFiles)) {
		b.Run(name, func(b *testing.B) {
			file := hostileFiles[name]()
			Equal(b, "within the limit", len(file) <= roster.MaxBytes, true)
			debug.FreeOSMemory()
			if err := os.WriteFile("/proc/self/clear_refs", []byte("5"), 0); err != nil {
				b.Skip("only Linux can reset the peak of resident memory")
			}
			before := peakMB()
			for b.Loop() {
				_, _ = roster.Parse(file) // a refusal is as good as a roster
			}
			b.ReportMetric(peakMB()-before, "peak-MB-more")
		})
	}
}

func peakMB() float64 {
	kilobytes := regexp.MustCompile(`VmHWM:\s*(\d+)`).FindSubmatch(Must(os.ReadFile("/proc/self/status")))[1]
	return Must(strconv.ParseFloat(string(kilobytes), 64)) / 1024
}
