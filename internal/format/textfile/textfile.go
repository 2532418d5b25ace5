// Package textfile reads text in the encodings that Windows and Chinese offices save.
package textfile

import (
	"bytes"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/unicode"
)

// Decode returns a file in UTF-8, UTF-16 or GBK as UTF-8, with no byte-order mark
// and with LF line ends. Bytes that make no sense become U+FFFD.
func Decode(data []byte) string {
	var from encoding.Encoding
	switch evenZeros, oddZeros := zeros(data); {
	case bytes.HasPrefix(data, []byte("\xFE\xFF")), evenZeros > oddZeros && evenZeros > len(data)/8:
		from = unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	case bytes.HasPrefix(data, []byte("\xFF\xFE")), oddZeros > len(data)/8:
		from = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case isUTF8(data):
		from = unicode.UTF8BOM
	default:
		from = simplifiedchinese.GB18030 // which includes GBK
	}
	text, _ := from.NewDecoder().Bytes(data) // these decoders replace what they cannot read
	return strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n", "\uFEFF", "", "\x1A", "").Replace(string(text))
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

func zeros(data []byte) (even, odd int) {
	for i, b := range data {
		switch {
		case b != 0:
		case i%2 == 0:
			even++
		default:
			odd++
		}
	}
	return even, odd
}

// isUTF8 allows for a stray byte. GBK read as UTF-8 gives far more errors than three-byte characters.
func isUTF8(data []byte) bool {
	var wide, broken int
	for len(data) > 0 {
		r, size := utf8.DecodeRune(data)
		data = data[size:]
		if size > 2 {
			wide++
		} else if r == utf8.RuneError {
			broken++
		}
	}
	return wide >= 4*broken
}
