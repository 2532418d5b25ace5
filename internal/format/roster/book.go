package roster

import (
	"slices"

	"examtrack/exam"
	"examtrack/internal/format/sheet"
)

// book visits the sheets of a file, and keeps only the cells that a roster needs.
type book struct {
	pages   []page // that have content
	entries int    // in those pages
	reader  pageReader
	cells   row
}

// Row implements [sheet.Visitor].
func (b *book) Row(r sheet.Row) {
	p := &b.reader
	if p.overfull {
		return
	}
	if b.cells = b.cells.fill(r.Cells); len(b.cells) == 0 && !r.Incomplete {
		return
	}
	p.rows++
	if len(b.cells) > 0 {
		p.read(r.Number, b.cells)
	}
	if r.Incomplete {
		p.addNote(r.Number, errRowUnread)
	}
	p.overfull = p.rows > maxSheetRows || b.entries+len(p.entries) > maxEntries
}

// EndSheet implements [sheet.Visitor]. A sheet that will not be loaded shrinks to one note.
func (b *book) EndSheet(s sheet.Sheet) {
	p := b.reader.page
	b.reader = pageReader{}
	p.Sheet = s
	if s.Hidden {
		p = page{Sheet: s, rows: p.rows, entries: noteIf(p.mayHoldPeople(), errSheetHidden)}
	} else if !p.hasHeader {
		p.entries = noteIf(p.mayHoldPeople(), errSheetHeader)
	}
	if p.rows > 0 || s.DamagedAt > 0 {
		b.pages = append(b.pages, p)
		b.entries += len(p.entries)
	}
}

func noteIf(needed bool, note *exam.Error) []entry {
	if needed {
		return []entry{{note: note}}
	}
	return nil
}

func (b *book) anyPage(is func(page) bool) bool { return slices.ContainsFunc(b.pages, is) }

func (b *book) hasHeader() bool  { return b.anyPage(func(p page) bool { return p.hasHeader }) }
func (b *book) hasSerials() bool { return b.anyPage(func(p page) bool { return p.hasSerials }) }

// fit grows with the IDs that stand alone in their cells, as they do under the right separator.
func (b *book) fit() int {
	if !b.hasHeader() {
		return -1
	}
	alone := 0
	for _, e := range b.pages[0].entries {
		if id := exam.Tidy(e.id.text); hasNumber(id) && lettersAndDigits(id) == id {
			alone++
		}
	}
	return alone
}

func (b *book) roster() (Roster, error) {
	switch {
	case b.anyPage(func(p page) bool { return p.overfull }):
		return Roster{}, errTooManyRows
	case b.hasHeader():
		return judge(b.pages, b.hasSerials()), nil
	case b.anyPage(func(p page) bool { return p.DamagedAt > 0 }):
		return Roster{}, refusal(sheet.ErrDamaged)
	case b.anyPage(func(p page) bool { return p.Hidden && len(p.entries) > 0 }):
		return Roster{}, errSheetHidden
	}
	return Roster{}, errNoHeader
}
