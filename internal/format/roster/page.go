package roster

import (
	"slices"
	"strings"

	"examtrack/exam"
	"examtrack/internal/format/sheet"
)

// page is what one sheet gave.
type page struct {
	sheet.Sheet
	entries     []entry
	rows        int  // that are not empty
	overfull    bool // so the rest was not looked at
	hasHeader   bool
	hasSerials  bool
	hintsAtList bool // before any header, there is a code, or a row under a word such as 姓名
	keepsDigits bool // the column of IDs kept some whole, so it is one of text
}

func (p *page) mayHoldPeople() bool {
	return p.overfull || p.hintsAtList && !p.hasHeader || slices.ContainsFunc(p.entries, entry.mayBePerson)
}

// pageReader follows the headers of a sheet from row to row.
type pageReader struct {
	page
	lists         []list // in force
	strays        strayFinder
	firstIDColumn int
	headerRow     int // the number of the last one
	previous      row
	previousRow   int // its number
	joined        row
}

func (p *pageReader) read(number int, r row) {
	if !p.hasHeader && !p.hintsAtList {
		isNameHeading := func(c cell) bool { return c.heading.role == nameRole }
		p.hintsAtList = slices.ContainsFunc(r, cell.isCode) || slices.ContainsFunc(p.previous, isNameHeading)
	}
	lists := p.lists
	if h := p.findHeader(number, r); h.found() {
		lists = p.takeHeader(h, r)
		p.headerRow = number
	} else if p.onlyEndsHeader(number, r) {
		lists = nil
	}
	p.addEntries(number, r, lists)
	if p.strays.inRow(r, lists) {
		p.addNote(number, errOutsideList)
	}
	p.previous = append(p.previous[:0], r...)
	p.previousRow = number
}

// findHeader reads a row as a header by itself, and as the lower half of one.
func (p *pageReader) findHeader(number int, r row) header {
	alone, both := headerOf(r), header{}
	if p.previousRow == number-1 && (!p.hasHeader || p.headerRow == number-1) && !p.previous.hasNumber() && !r.hasNumber() {
		p.joined = appendJoined(p.joined[:0], p.previous, r)
		both = headerOf(p.joined)
	}
	sameNumbers := func(a, b list) bool { return a.id == b.id && a.serial == b.serial }
	switch {
	case alone.hasSerials() && !slices.EqualFunc(alone.lists, both.lists, sameNumbers):
		return alone
	case alone.hasSerials():
		return both // which may add a name column
	case both.found() && !slices.Equal(both.lists, p.lists) && (both.hasSerials() || !p.hasSerials):
		return both
	case alone.found() && p.startsListWithoutSerials(alone):
		return alone
	}
	return header{}
}

// startsListWithoutSerials asks for more than one word, because 身份证 is also a candidate's type of ID.
func (p *pageReader) startsListWithoutSerials(h header) bool {
	if !p.hasHeader {
		return !slices.ContainsFunc(h.cells, cell.isCode) && !strayFinder{}.inRow(h.cells, nil)
	}
	return !p.hasSerials && h.lists[0].name != absent && !h.cells.hasNumber()
}

// takeHeader returns the lists that go on beside a header that starts lower down.
func (p *pageReader) takeHeader(h header, r row) (continued []list) {
	for _, l := range p.lists {
		if r.at(l.id).hasNumber && len(continued) < maxLists {
			continued = append(continued, l)
		}
	}
	if len(continued) == 0 {
		p.strays = strayFinder{}
	}
	p.strays.learn(h.cells)
	if !p.hasSerials {
		p.firstIDColumn = h.lists[0].id
	}
	p.lists = slices.Concat(continued, h.lists)
	p.hasHeader = true
	p.hasSerials = p.hasSerials || h.hasSerials()
	return continued
}

// onlyEndsHeader finds the lower row of a header whose upper row had all that matters.
// It has only words, and splits a merged cell of the upper row in two or more.
func (p *pageReader) onlyEndsHeader(number int, r row) bool {
	return p.hasHeader && p.headerRow == number-1 && len(r) > 1 &&
		slices.ContainsFunc(r, func(c cell) bool { return p.previous.at(c.column).text == "" }) &&
		!slices.ContainsFunc(p.lists, func(l list) bool { return l.name == absent || !l.entry(number, r).isBlank() }) &&
		!slices.ContainsFunc(r, func(c cell) bool { return strings.ContainsFunc(c.tidy, isDigit) })
}

// addEntries lets one list end before another, but a row that fits no list is kept to be named.
func (p *pageReader) addEntries(number int, r row, lists []list) {
	if len(lists) == 0 {
		return
	}
	p.keepsDigits = p.keepsDigits || r.at(p.firstIDColumn).keptDigits()
	before := len(p.entries)
	for _, l := range lists {
		if e := l.entry(number, r); !e.isBlank() {
			p.entries = append(p.entries, e)
		}
	}
	if len(p.entries) == before {
		p.entries = append(p.entries, lists[0].entry(number, r))
	}
}

func (p *pageReader) addNote(number int, note *exam.Error) {
	p.entries = append(p.entries, entry{row: number, note: note})
}
