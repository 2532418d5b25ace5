package sheet

import (
	"bytes"
	"encoding/xml"
	"errors"
	"io"
	"iter"
	"slices"
	"strconv"
	"strings"
)

const (
	maxDepth      = 32
	maxAttributes = 5000 // more than fit in the bytes that the decoder reads ahead
)

// tokenLimit fails when too much is read for one token, which the decoder would hold whole.
type tokenLimit struct {
	from              io.Reader
	bytes, attributes int
}

func (l *tokenLimit) Read(into []byte) (int, error) {
	if l.bytes > maxToken || l.attributes > maxAttributes {
		return 0, ErrTooLarge
	}
	n, err := l.from.Read(into)
	l.bytes += n
	l.attributes += bytes.Count(into[:n], []byte("="))
	return n, err
}

// xmlReader walks a document and keeps no more of it than one token. It remembers its
// first error, after which every loop over it ends.
type xmlReader struct {
	decoder *xml.Decoder
	source  *tokenLimit
	open    []xml.Name
	buffer  cellText
	err     error
}

type element xml.StartElement

// newXMLReader asks convert for a reader of UTF-8 if the document declares another charset.
func newXMLReader(from io.Reader, convert func(charset string, from io.Reader) (io.Reader, error)) *xmlReader {
	x := &xmlReader{source: &tokenLimit{from: from}}
	x.decoder = xml.NewDecoder(x.source)
	x.decoder.CharsetReader = func(charset string, from io.Reader) (io.Reader, error) {
		x.decoder.CharsetReader = nil // each further declaration would add a layer of buffers
		return convert(charset, from)
	}
	return x
}

// next matches the tags itself, because [xml.Decoder.Token] remembers any number of them.
func (x *xmlReader) next() xml.Token {
	x.source.bytes, x.source.attributes = 0, 0
	token, err := x.decoder.RawToken()
	switch t := token.(type) {
	case xml.StartElement:
		if x.open = append(x.open, t.Name); len(x.open) > maxDepth {
			err = ErrDamaged
		}
	case xml.EndElement:
		if last := len(x.open) - 1; last >= 0 && x.open[last] == t.Name {
			x.open = x.open[:last]
		} else {
			err = ErrDamaged
		}
	}
	if errors.Is(err, io.EOF) && len(x.open) > 0 {
		err = ErrDamaged
	}
	x.err = err
	return token
}

func (x *xmlReader) damaged() bool { return x.err != nil && !errors.Is(x.err, io.EOF) }

// elements yields each element of one of the names, at any depth in the element that is
// open. It looks inside those too, unless the body of the loop has read them to their end.
func (x *xmlReader) elements(names ...string) iter.Seq[element] {
	return func(yield func(element) bool) {
		for depth := len(x.open); x.err == nil && len(x.open) >= depth; {
			start, ok := x.next().(xml.StartElement)
			if ok && x.err == nil && slices.Contains(names, start.Name.Local) && !yield(element(start)) {
				return
			}
		}
	}
}

// gather reads the open element to its end, and adds all text in it to the buffer.
func (x *xmlReader) gather() {
	for depth := len(x.open); x.err == nil && len(x.open) >= depth; {
		if piece, ok := x.next().(xml.CharData); ok {
			x.buffer.write(piece)
		}
	}
}

func (x *xmlReader) text() string {
	x.gather()
	return x.buffer.take()
}

// skip reads the open element to its end.
func (x *xmlReader) skip() {
	for depth := len(x.open); x.err == nil && len(x.open) >= depth; {
		x.next()
	}
}

func (e element) attribute(name string) string {
	for _, a := range e.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

func (e element) number(name string) int { return wholeNumber(e.attribute(name), 0) }

// wholeNumber returns otherwise unless text is a number from 0 to 16 million.
func wholeNumber(text string, otherwise int) int {
	if text == "" {
		return otherwise
	}
	n, err := strconv.ParseUint(strings.TrimSpace(text), 10, 24)
	if err != nil {
		return otherwise
	}
	return int(n)
}
