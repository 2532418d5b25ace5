package sheet_test

import (
	"bytes"
	"os"
	"slices"
	"testing"

	"examtrack/internal/format/sheet"
	"examtrack/internal/format/sheet/sheettest"
	. "examtrack/internal/testkit"
)

var (
	record = sheettest.Record
	label  = sheettest.Label
	wide   = sheettest.Wide
	join   = slices.Concat[[]byte]
	eof    = record(0x0A)
)

// The records that the fuzzer starts from too.
var (
	// The texts break in a character run, where its width changes, in a pair of surrogates,
	// in the runs and the phonetic text after them, and between two texts.
	continuedTexts = join(
		record(0xFC, uint32(9), uint32(9), 4, "\x00ab"),
		record(0x3C, "\x01", wide("示例"), 2, "\x01", wide("𠮷")[:1]),
		record(0x3C, "\x01", wide("𠮷")[1:], 1, "\x0D", 2, uint32(3), wide("甲"), "run1"),
		record(0x3C, "run2ph"),
		record(0x3C, "o"),
		record(0x3C, 2, "\x01"),
		record(0x3C, "\x00\xE9z"))
	sharedCells = join(record(0xFD, 0, 0, 0, uint32(0)), record(0xFD, 0, 1, 0, uint32(1)), record(0xFD, 0, 2, 0, uint32(2)), record(0xFD, 0, 3, 0, uint32(3)))
	zerosStyle  = join(record(0x41E, 164, sheettest.Text("0000")), record(0xE0, 0, 0), record(0xE0, 0, 164))
	numberCells = join(
		record(0x203, 0, 0, 1, 12.0),
		record(0x27E, 0, 1, 0, int32(-5<<2|2)),
		record(0xBD, 0, 2, 1, uint32(7<<2|2), 0, uint32(150<<2|3), 0, uint32(0x40000000), 4))
	formulaCells = join(
		record(0x06, 0, 0, 1, 8.0, "formula"),
		record(0x06, 0, 1, 0, 0, 0, 0, 0xFFFF), record(0x4BC, "shared"), record(0x207, 2, "\x00a"), record(0x3C, "\x00b"),
		record(0x06, 0, 2, 0, 2, 7, 0, 0xFFFF),
		record(0x06, 0, 3, 0, 3, 0, 0, 0xFFFF),
		record(0x205, 0, 4, 0, "\x01\x00"))
)

func excel95() []byte {
	globals := func(start int) []byte {
		return join(record(0x809, 0x500, 5), record(0x42, 936), record(0x41E, 164, "\x03000"), record(0xE0, 0, 164),
			record(0x85, uint32(start), "\x01\x00\x04\xC3\xFB\xB5\xA5"), eof)
	}
	return join(globals(len(globals(0))), record(0x809, 0x500, 0x10), record(0x204, 0, 0, 0, 2, "\xC2\xB3"), record(0x203, 0, 1, 0, 1.0), eof)
}

func TestXLS(t *testing.T) {
	xls := sheettest.XLS
	three := sheettest.BIFF8(nil, join(label(0, 0, "a"), label(1, 0, "b"), label(1, 1, "c")))
	check(t, map[string]example[[]byte]{
		"continued texts":  {xls(continuedTexts, sharedCells), "1 A=ab示例 B=𠮷 C=甲 D=éz; [S1]"},
		"numbers":          {xls(zerosStyle, numberCells), "1 A#0012 B#-5 C#0007 D#1.5 E#2; [S1]"},
		"results":          {xls(zerosStyle, formulaCells), "1 A#0008 B=ab C=#N/A E=1; [S1]"},
		"any order":        {xls(nil, join(label(1, 1, "c"), label(0, 0, "a"), label(1, 0, "b")), label(0, 0, "d")), "1 A=a; 2 A=b B=c; [S1]; 1 A=d; [S2]"},
		"a chart":          {xls(nil, join(record(0x809, 0x600, 0x20), label(0, 0, "no"), eof, label(0, 0, "a"))), "1 A=a; [S1]"},
		"Excel 95":         {sheettest.Compound("Book", excel95()), "1 A=鲁 B#001; [名单 hidden]"},
		"no container":     {join(record(0x809, 0, 0x10, 0, 0), record(0x204, 0, 0, 0, 6, "姓名"), record(0x204, 0, 1, 0, 2, "\xC3\xFB"), eof), "1 A=姓名 B=名; []"},
		"a missing text":   {xls(nil, record(0xFD, 0, 0, 0, uint32(0))), "1 !; [S1]"},
		"a missing result": {xls(nil, record(0x06, 0, 0, 0, 0, 0, 0, 0xFFFF)), "1 !; [S1]"},
		"a text cut short": {xls(nil, record(0x204, 0, 0, 0, 9, "\x00026")), "1 !; [S1]"},
		"cut short":        {three[:len(three)-6], "1 A=a; [S1 damaged at 2]"},
		"an early end":     {xls(nil, join(label(0, 0, "a"), label(1, 0, "b"), eof, label(2, 0, "c"))), "1 A=a; [S1 damaged at 2]"},
		"a password":       {xls(record(0x2F, 1), nil), sheet.ErrPassword},
		"a locked .xlsx":   {sheettest.Compound("EncryptedPackage", nil), sheet.ErrPassword},
		"a Word document":  {sheettest.Compound("WordDocument", nil), sheet.ErrDamaged},
		"Excel 2":          {record(0x09, 2, 0x10), sheet.ErrTooOld},
	})
}

func TestAContainerThatLiesIsReadAsFarAsItGoes(t *testing.T) {
	spoilt := func(at int, with uint32) []byte {
		var cells []byte
		for row := range 3 {
			cells = join(cells, label(row, 0, "a"), record(0x7D, make([]byte, 400)))
		}
		file := sheettest.XLS(nil, cells)
		copy(file[at:], sheettest.Pack(with))
		return file
	}
	const whole = "1 A=a; 2 A=a; 3 A=a; [S1]"
	check(t, map[string]example[[]byte]{
		"a size of 4 GB":           {spoilt(sheettest.StreamEntryAt+120, 1<<32-1), whole},
		"an entry beside itself":   {spoilt(sheettest.StreamEntryAt+68, 1), whole},
		"a loop in the directory":  {spoilt(sheettest.TableAt, 0), whole},
		"a loop in the stream":     {spoilt(sheettest.TableAt+4*2, 2), "1 A=a; [S1 damaged at 2]"},
		"a sector past the end":    {spoilt(sheettest.TableAt+4*2, 100), "1 A=a; [S1 damaged at 2]"},
		"a start that is no place": {spoilt(sheettest.StreamEntryAt+116, 1<<31), sheet.ErrDamaged},
	})
}

// orderly fails unless rows and cells come as [sheet.Visitor] promises.
type orderly struct {
	t       *testing.T
	lastRow int
}

func (o *orderly) EndSheet(sheet.Sheet) { o.lastRow = 0 }

func (o *orderly) Row(r sheet.Row) {
	Equal(o.t, "the row is a later one", r.Number > o.lastRow, true)
	o.lastRow = r.Number
	for i, c := range r.Cells {
		Equal(o.t, "the cell is filled and a later one", c.Text != "" && (i == 0 || c.Column > r.Cells[i-1].Column), true)
	}
}

// FuzzXLS takes bare records as well as containers, so that few changes are lost in padding.
func FuzzXLS(f *testing.F) {
	stream := sheettest.BIFF8(join(zerosStyle, continuedTexts), sharedCells, numberCells, formulaCells)
	f.Add(stream)
	f.Add(excel95())
	f.Add(sheettest.Compound("Workbook", stream))
	f.Add(Must(os.ReadFile("../roster/testdata/gnumeric.xls"))) // in mini sectors
	f.Fuzz(func(t *testing.T, file []byte) {
		if !bytes.HasPrefix(file, []byte("\x09\x08")) && !bytes.HasPrefix(file, []byte("\xD0\xCF\x11\xE0")) {
			t.Skip("it is not an .xls file")
		}
		err := sheet.Read(file, &orderly{t: t})
		Equal(t, "the error is a known one", slices.Contains([]error{nil, sheet.ErrDamaged, sheet.ErrPassword, sheet.ErrTooLarge}, err), true)
	})
}
