package nmea

import (
	"hash/crc32"
	"strings"
)

// Checksums says what becomes of a line whose checksum is wrong or missing.
type Checksums uint8

const (
	// Strict treats such a line as damaged. Real lines lose one digit and still
	// look plausible, so this is the default.
	Strict Checksums = iota
	// Lenient keeps it, as unverified, if it is whole and all its fields parse.
	// It is for equipment that never sends a right checksum.
	Lenient
)

// splitChecksum cuts text into what a checksum covers and the digits after the *.
func splitChecksum(text string) (body, digits string, starred bool) {
	star := strings.LastIndexByte(text, '*')
	if star < 1 {
		return text[1:], "", false
	}
	return text[1:star], text[star+1:], true
}

func verified(text string) bool {
	body, digits, _ := splitChecksum(text)
	return checksumMatches(text[0], body, digits, address(text) == "KSXT")
}

// checksumMatches chooses the kind of checksum by the count of digits. With
// loose set, it also takes an XOR that includes the lead or is padded to eight
// digits: the protocol document can be read either way for KSXT, and Unicore's
// replies include their $ or #.
func checksumMatches(lead byte, body, digits string, loose bool) bool {
	want, ok := parseChecksum(digits)
	if !ok {
		return false
	}
	if len(digits) == 8 {
		if match := crc(body) == want; match || !loose {
			return match
		}
	}
	sum := uint32(xor(body))
	return sum == want || loose && sum^uint32(lead) == want
}

// isPlaceholder recognises the protocol document's stand-ins for a KSXT checksum.
func isPlaceholder(digits string) bool {
	return digits == "" || strings.EqualFold(digits, "FFFFFFFF") || strings.EqualFold(digits, "FFFFFFF")
}

func parseChecksum(digits string) (uint32, bool) {
	if len(digits) != 2 && len(digits) != 8 {
		return 0, false
	}
	return parseHex(digits)
}

func parseHex(digits string) (n uint32, ok bool) {
	for _, b := range []byte(digits) {
		switch lower := b | 0x20; {
		case isDigit(b):
			n = n<<4 | uint32(b-'0')
		case lower >= 'a' && lower <= 'f':
			n = n<<4 | uint32(lower-'a'+10)
		default:
			return 0, false
		}
	}
	return n, digits != "" && len(digits) <= 8
}

// crc is NovAtel's CRC-32: the IEEE polynomial, but from 0 and with no final
// inversion, so it is not crc32.ChecksumIEEE.
func crc(body string) (sum uint32) {
	for i := range len(body) {
		sum = crc32.IEEETable[byte(sum)^body[i]] ^ sum>>8
	}
	return sum
}
