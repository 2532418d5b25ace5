package textfile

import (
	"bytes"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/unicode"
)

// Detect returns the encoding of data. The declared charset may be empty. It counts only
// where the bytes leave a doubt, because servers often declare one charset and write another.
func Detect(data []byte, charset string) encoding.Encoding {
	switch evenZeros, oddZeros := zeros(data); {
	case bytes.HasPrefix(data, []byte("\xFE\xFF")), evenZeros > oddZeros && evenZeros > len(data)/8:
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	case bytes.HasPrefix(data, []byte("\xFF\xFE")), oddZeros > len(data)/8:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	}
	wide, broken := readAsUTF8(data)
	switch declared := lookUp(charset); {
	case wide > 0 && wide >= 4*broken: // GBK gives far more errors than this, and UTF-8 may have a stray byte
		return unicode.UTF8
	case declared != nil && declared != unicode.UTF8:
		return declared
	case broken == 0 && (declared != nil || !holdsGBKNames(data)):
		return unicode.UTF8
	}
	return simplifiedchinese.GB18030 // which includes GBK
}

// lookUp returns nil for a charset that is unknown, and for UTF-16, which always shows in the bytes.
func lookUp(charset string) encoding.Encoding {
	declared, err := htmlindex.Get(charset)
	if err != nil {
		return nil
	}
	switch name, _ := htmlindex.Name(declared); name {
	case "gbk":
		return simplifiedchinese.GB18030
	case "utf-16le", "utf-16be", "replacement":
		return nil
	}
	return declared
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

// readAsUTF8 counts the characters of three bytes or more, such as Chinese ones, and the errors.
func readAsUTF8(data []byte) (wide, broken int) {
	for len(data) > 0 {
		r, size := utf8.DecodeRune(data)
		data = data[size:]
		if size > 2 {
			wide++
		} else if r == utf8.RuneError {
			broken++
		}
	}
	return wide, broken
}

// holdsGBKNames judges data that is valid UTF-8 with no character over two bytes: 谢谢 in GBK
// is also лл. A Chinese name is a word of two to four common characters and no Latin letters.
func holdsGBKNames(data []byte) bool {
	const firstCommonTrailByte = 0xA1
	found := false
	for word := range bytes.FieldsFuncSeq(data, endsWord) {
		characters, latin := 0, false
		for _, b := range word {
			switch {
			case b < utf8.RuneSelf:
				latin = true
			case utf8.RuneStart(b):
				characters++
			case b < firstCommonTrailByte:
				return false
			}
		}
		if characters > 4 || characters > 0 && latin {
			return false
		}
		found = found || characters >= 2
	}
	return found
}

func endsWord(r rune) bool {
	isLatinLetter := r >= 'a' && r <= 'z' || r >= 'A' && r <= 'Z'
	return r < utf8.RuneSelf && !isLatinLetter
}
