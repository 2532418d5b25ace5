package nmea

import (
	"encoding/binary"
	"math/bits"
)

// Every byte of a stream is looked at three times: for the end of its line, for the checksum and for the commas.
// This file does each of those eight bytes at a time. A test of a word's bytes gives the top bit of each that passes.

const (
	wordSize = 8
	eachByte = 0x01_01_01_01_01_01_01_01
	topBits  = 0x80 * eachByte
)

func firstWord[T string | []byte](text T) uint64 { return binary.LittleEndian.Uint64([]byte(text)) }

// firstPassed returns the place of the first byte that has passed a test.
func firstPassed(passed uint64) int { return bits.TrailingZeros64(passed) / 8 }

// bytesAtLeast tests for b or more, where b is from 1 to 128. No sum carries over into the next byte.
func bytesAtLeast(word uint64, b byte) uint64 {
	return (word&^topBits + uint64(0x80-b)*eachByte | word) & topBits
}

func bytesEqual(word uint64, b byte) uint64 {
	return bytesAtLeast(word^uint64(b)*eachByte, 1) ^ topBits
}

// sentenceLength returns how many bytes at the start of piece can continue a sentence: those that are printable, and not $.
func sentenceLength(piece []byte) (n int) {
	for ; n+wordSize <= len(piece); n += wordSize {
		word := firstWord(piece[n:])
		if others := bytesAtLeast(word, ' ') ^ topBits | bytesAtLeast(word, '~'+1) | bytesEqual(word, '$'); others != 0 {
			return n + firstPassed(others)
		}
	}
	for n < len(piece) && piece[n] >= ' ' && piece[n] <= '~' && piece[n] != '$' {
		n++
	}
	return n
}

func xor[T string | []byte](body T) byte {
	var sum uint64
	for ; len(body) >= wordSize; body = body[wordSize:] {
		sum ^= firstWord(body)
	}
	for i := range len(body) {
		sum ^= uint64(body[i])
	}
	sum ^= sum >> 32
	sum ^= sum >> 16
	return byte(sum ^ sum>>8)
}

// findSeparators notes where each comma is, or the semicolon that ends the header of a # log, until places is full. It returns their count.
func findSeparators(body string, places []uint16) (n int) {
	at := 0
	for ; at+wordSize <= len(body); at += wordSize {
		word := firstWord(body[at:])
		for found := bytesEqual(word, ',') | bytesEqual(word, ';'); found != 0 && n < len(places); found &= found - 1 {
			places[n] = uint16(at + firstPassed(found))
			n++
		}
	}
	for ; at < len(body) && n < len(places); at++ {
		if body[at] == ',' || body[at] == ';' {
			places[n] = uint16(at)
			n++
		}
	}
	return n
}
