package sheet

import (
	"bytes"
	"errors"
	"io"
	"strings"

	"golang.org/x/net/html"
)

// htmlPage lays the tables of a page one under the other in one sheet, as Excel does.
// It builds no tree, so nesting costs nothing and end tags may be missing.
type htmlPage struct {
	tokens     *html.Tokenizer
	out        *output
	openTables int
	row        int // the last one that ended
	inRow      bool
	column     int // of the open cell
	nextColumn int // 0 until the row has a cell
	stored     Stored
	text       cellText
	merges     merges
}

func readHTML(text string, out *output) error {
	p := &htmlPage{tokens: html.NewTokenizer(strings.NewReader(text)), out: out}
	p.tokens.SetMaxBuf(maxToken)
	for p.readToken() {
	}
	cutShort := p.openTables > 0 || !errors.Is(p.tokens.Err(), io.EOF)
	if !cutShort {
		p.endRow()
	}
	out.endSheet(Sheet{}, cutShort)
	return out.err
}

func (p *htmlPage) readToken() (more bool) {
	switch p.tokens.Next() {
	case html.ErrorToken:
		return false
	case html.TextToken:
		p.text.write(p.tokens.Text())
	case html.StartTagToken, html.SelfClosingTagToken:
		p.startTag()
	case html.EndTagToken:
		p.endTag()
	}
	return true
}

func (p *htmlPage) startTag() {
	switch name, _ := p.tokens.TagName(); string(name) {
	case "table":
		p.endRow()
		p.openTables++
		p.merges = merges{}
	case "tr":
		p.endRow()
		p.inRow = true
	case "td", "th":
		p.startCell()
	case "br", "p", "div":
		p.text.write([]byte(" "))
	case "script", "style", "title":
		if bytes.HasSuffix(p.tokens.Raw(), []byte("/>")) {
			p.tokens.NextIsNotRawText()
		} else {
			p.skipContent()
		}
	case "iframe", "noembed", "noframes", "noscript", "plaintext", "textarea", "xmp":
		p.tokens.NextIsNotRawText() // left open, one of these would hide the rows after it
	}
}

// skipContent counts a script that never ends as a table that never ends.
func (p *htmlPage) skipContent() {
	token := p.tokens.Next()
	if token == html.TextToken {
		token = p.tokens.Next()
	}
	if token == html.ErrorToken {
		p.openTables++
	}
}

func (p *htmlPage) endTag() {
	switch name, _ := p.tokens.TagName(); string(name) {
	case "tr":
		p.endRow()
	case "table":
		p.endRow()
		p.openTables = max(0, p.openTables-1)
		p.merges = merges{}
	case "body", "html":
		p.endRow()
		p.openTables = 0
	}
}

func (p *htmlPage) startCell() {
	p.endCell()
	p.inRow = true
	p.column = p.merges.firstFree(p.nextColumn, p.row+1)
	across, down := p.readCellAttributes()
	p.nextColumn = min(p.column+across, oldColumns+1)
	p.merges.cover(p.column, across, p.row+down)
}

func (p *htmlPage) readCellAttributes() (across, down int) {
	across, down = 1, 1
	for more := true; more; {
		var name, value []byte
		name, value, more = p.tokens.TagAttr()
		switch string(name) {
		case "colspan":
			across = max(1, wholeNumber(string(value), 1))
		case "rowspan":
			down = max(1, wholeNumber(string(value), 1))
		case "style":
			if bytes.Contains(value, []byte("@")) { // Excel's format for text, as in mso-number-format:'\@'
				p.stored = AsText
			}
		}
	}
	return across, down
}

func (p *htmlPage) endCell() {
	if p.nextColumn == 0 {
		p.endLooseText()
		return
	}
	text := p.text.take()
	if p.column < oldColumns {
		p.out.add(p.column, text, p.stored)
	} else if strings.TrimSpace(text) != "" {
		p.out.loseCell()
	}
	p.stored = Unknown
}

// endLooseText gives text that stands outside every cell, such as a title, a row of its own.
func (p *htmlPage) endLooseText() {
	if text := p.text.take(); strings.TrimSpace(text) != "" {
		p.row++
		p.out.add(0, text, Unknown)
		p.out.endRow(p.row)
	}
}

func (p *htmlPage) endRow() {
	p.endCell()
	if p.inRow {
		p.row++
		p.out.endRow(p.row)
	}
	p.inRow = false
	p.nextColumn = 0
}
