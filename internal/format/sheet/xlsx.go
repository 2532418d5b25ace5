package sheet

import (
	"cmp"
	"strconv"
	"strings"
)

// xlsxBook is what the sheets of an .xlsx file share.
type xlsxBook struct {
	*archive
	sheets []xlsxSheet
	styles styles
	out    *output
}

type xlsxSheet struct {
	Sheet
	part string
}

func readXLSX(data []byte, out *output) error {
	parts, err := openArchive(data)
	if err != nil {
		return err
	}
	b := &xlsxBook{archive: parts, out: out}
	main := cmp.Or(b.linksOf("/").byType["officeDocument"], "/xl/workbook.xml")
	linked := b.linksOf(main)
	b.walkWhole(main, func(x *xmlReader) { b.readSheetList(x, linked) })
	b.walkWhole(cmp.Or(linked.byType["sharedStrings"], "/xl/sharedstrings.xml"), b.readTexts)
	b.walkWhole(cmp.Or(linked.byType["styles"], "/xl/styles.xml"), b.readStyles)
	if len(b.sheets) == 0 {
		return cmp.Or(b.err, ErrDamaged)
	}
	for _, sheet := range b.sheets {
		sound := b.walk(sheet.part, b.readRows)
		if err := cmp.Or(b.err, out.err); err != nil {
			return err
		}
		out.endSheet(sheet.Sheet, !sound)
	}
	return out.err
}

func (b *xlsxBook) readSheetList(x *xmlReader, linked links) {
	for e := range x.elements("sheet") {
		if len(b.sheets) == maxSheets {
			b.err = ErrTooLarge
			return
		}
		hidden := cmp.Or(e.attribute("state"), "visible") != "visible"
		b.sheets = append(b.sheets, xlsxSheet{Sheet{Name: e.attribute("name"), Hidden: hidden}, linked.byID[e.attribute("id")]})
	}
}

func (b *xlsxBook) readTexts(x *xmlReader) {
	for range x.elements("si") {
		b.out.share(richText(x))
		if b.out.err != nil {
			return
		}
	}
}

func (b *xlsxBook) readStyles(x *xmlReader) {
	for list := range x.elements("numFmts", "cellXfs") {
		for e := range x.elements("numFmt", "xf") {
			if id := e.number("numFmtId"); list.Name.Local == "cellXfs" {
				b.styles.addStyle(id)
			} else {
				b.styles.addFormat(id, e.attribute("formatCode"))
			}
		}
	}
}

// richText joins the runs of a text, and leaves out the guide to its pronunciation.
func richText(x *xmlReader) string {
	for e := range x.elements("t", "rPh") {
		if e.Name.Local == "t" {
			x.gather()
		} else {
			x.skip()
		}
	}
	return unescape(x.buffer.take())
}

// unescape undoes _x000D_, which stands for a character that XML cannot hold.
func unescape(text string) string {
	const length = len("_x000D_")
	if !strings.Contains(text, "_x") || len(text) > maxCellBytes {
		return text
	}
	var plain strings.Builder
	for text != "" {
		if len(text) >= length && text[:2] == "_x" && text[length-1] == '_' {
			if code, err := strconv.ParseUint(text[2:length-1], 16, 16); err == nil {
				plain.WriteRune(rune(code))
				text = text[length:]
				continue
			}
		}
		plain.WriteByte(text[0])
		text = text[1:]
	}
	return plain.String()
}
