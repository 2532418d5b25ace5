// Package textfile reads text in the encodings that Windows and Chinese offices save.
package textfile

import (
	"bufio"
	"bytes"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/simplifiedchinese"
)

// Decode returns a file in UTF-8, UTF-16 or GBK as UTF-8, with no byte-order mark
// and with LF line ends. Bytes that make no sense become U+FFFD.
func Decode(data []byte) string { return DecodeDeclared(data, "") }

// DecodeDeclared is [Decode] for a file that names its own charset, as HTML and XML do.
func DecodeDeclared(data []byte, charset string) string {
	from := Detect(data, charset)
	decoded := func() io.Reader { return from.NewDecoder().Reader(bytes.NewReader(data)) }
	// The text can be three times the size of the file, so it is measured first and held only once.
	size, _ := io.Copy(io.Discard, decoded()) // these decoders replace what they cannot read
	var text strings.Builder
	text.Grow(int(size))
	copyPlain(&text, bufio.NewReader(decoded()))
	return text.String()
}

// copyPlain leaves out byte-order marks and the end mark of DOS, and ends each line with LF.
func copyPlain(to *strings.Builder, from *bufio.Reader) {
	for {
		r, _, err := from.ReadRune()
		switch {
		case err != nil:
			return
		case r == '\uFEFF', r == '\x1A':
		case r != '\r':
			to.WriteRune(r)
		case !lineFeedFollows(from):
			to.WriteByte('\n')
		}
	}
}

// lineFeedFollows allows for a second CR, which a file converted twice has.
func lineFeedFollows(from *bufio.Reader) bool {
	next, _ := from.Peek(2) // the end of the file gives fewer
	return bytes.HasPrefix(next, []byte("\n")) || string(next) == "\r\n"
}

// ZipName returns the name of a ZIP's entry in UTF-8 and with forward slashes. Chinese
// Windows writes names in GBK, and some of its tools write backslashes.
func ZipName(name string) string {
	// Two bytes of GBK can be valid UTF-8 by chance, but then give no Chinese character.
	if !utf8.ValidString(name) || strings.ContainsFunc(name, func(r rune) bool { return utf8.RuneLen(r) == 2 && r != '·' }) {
		name, _ = simplifiedchinese.GB18030.NewDecoder().String(name) // it replaces what it cannot read
	}
	return strings.ReplaceAll(name, `\`, "/")
}
