package sheet

import "strconv"

// xlsBook is what the sheets of an .xls file share. Its records are BIFF8 from
// Excel 97 on, and BIFF5 in Excel 5 and 95.
type xlsBook struct {
	stream    []byte
	isUnicode bool   // BIFF8
	charset   string // of BIFF5
	sheets    []xlsSheet
	styles    styles
	out       *output
}

type xlsSheet struct {
	Sheet
	start int // in the stream
}

func readXLS(stream []byte, out *output) error {
	const biff8, worksheet = 0x0600, 0x0010
	first, ok := firstRecord(stream)
	if !ok || first.kind != recordBOF {
		return ErrDamaged
	}
	b := &xlsBook{stream: stream, out: out, isUnicode: first.uint16() == biff8}
	if first.uint16() == worksheet {
		b.sheets = []xlsSheet{{}} // a sheet with no workbook around it
	} else if err := b.readGlobals(first); err != nil {
		return err
	}
	for i, sheet := range b.sheets {
		out.endSheet(sheet.Sheet, !b.readRows(b.recordsOf(i)))
	}
	return out.err
}

// recordsOf ends a sheet where another starts, so that no record is read twice.
func (b *xlsBook) recordsOf(index int) []byte {
	start, end := b.sheets[index].start, len(b.stream)
	for i, other := range b.sheets {
		if other.start > start || other.start == start && i < index {
			end = min(end, other.start)
		}
	}
	return b.stream[start:end]
}

func (b *xlsBook) readGlobals(first record) error {
	for r, ok := first.next(); ok; r, ok = r.next() {
		switch r.kind {
		case recordEOF:
			return nil
		case recordFilePass:
			return ErrPassword
		case recordCodePage:
			b.charset = charsetOf(r.uint16())
		case recordFormat:
			b.styles.addFormat(r.uint16(), b.formatText(&r))
		case recordXF:
			r.skip(2) // the font
			b.styles.addStyle(r.uint16())
		case recordBoundSheet:
			b.addSheet(&r)
		case recordSST:
			b.readTexts(&r)
		}
		if len(b.sheets) > maxSheets || b.out.err != nil {
			return ErrTooLarge
		}
	}
	return ErrDamaged
}

func (b *xlsBook) addSheet(r *record) {
	const hiddenBits, macroModule = 3, 6
	start := min(int64(r.uint32()), int64(len(b.stream)))
	hidden := r.uint8()&hiddenBits != 0
	if kind := r.uint8(); kind != macroModule {
		b.sheets = append(b.sheets, xlsSheet{Sheet{Name: b.text(r, r.uint8()), Hidden: hidden}, int(start)})
	}
}

// readTexts does not believe the counts, which some writers get wrong. A cell that refers
// to a missing text makes its row incomplete.
func (b *xlsBook) readTexts(r *record) {
	r.skip(8)
	for b.out.err == nil {
		text := r.unicodeText(r.uint16())
		if r.short {
			return
		}
		b.out.share(text)
	}
}

func (b *xlsBook) formatText(r *record) string {
	if b.isUnicode {
		return b.text(r, r.uint16())
	}
	return b.text(r, r.uint8())
}

// text returns nothing for a text that is cut short, which could pass for a shorter serial.
func (b *xlsBook) text(r *record, length int) string {
	var text string
	if b.isUnicode {
		text = r.unicodeText(length)
	} else {
		text = r.byteText(length, b.charset)
	}
	if r.short {
		return ""
	}
	return text
}

func charsetOf(codePage int) string {
	switch codePage {
	case 936:
		return "gbk"
	case 950:
		return "big5"
	}
	return "windows-" + strconv.Itoa(codePage)
}
