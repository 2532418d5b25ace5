package nmea

import (
	"encoding/binary"
	"math/bits"
)

// Every byte of a stream is looked at three times: for the end of its line, for the checksum and for the commas.
// This file does each of those eight bytes at a time. A test of a word's bytes sets the top bit of each that passes,
// and its other bits mean nothing. So the word itself is the test for bytes that are not ASCII.

const (
	wordSize = 8
	eachByte = 0x01_01_01_01_01_01_01_01
	topBits  = 0x80 * eachByte
)

func firstWord[T string | []byte](text T) uint64 { return binary.LittleEndian.Uint64([]byte(text)) }

// lastBytes returns the bytes that follow the whole words of text, as a word that is filled up with zeros.
func lastBytes[T string | []byte](text T) (word uint64) {
	if len(text) >= wordSize {
		return firstWord(text[len(text)-wordSize:]) >> (64 - len(text)%wordSize*8)
	}
	for i := range len(text) {
		word |= uint64(text[i]) << (8 * i)
	}
	return word
}

// firstPassed returns the place of the first byte that has passed a test.
func firstPassed(passed uint64) int { return bits.TrailingZeros64(passed) / 8 }

// bytesAtLeast tests the low seven bits of each byte for b or more. No sum carries over into the next byte.
func bytesAtLeast(word uint64, b byte) uint64 { return word&^topBits + uint64(0x80-b)*eachByte }

// bytesOtherThan tests the low seven bits of each byte for anything but b.
func bytesOtherThan(word uint64, b byte) uint64 {
	return (word&^topBits ^ uint64(b)*eachByte) + 0x7F*eachByte
}

// sentenceLength returns how many bytes at the start of piece can continue a sentence: those that are printable, and not $.
func sentenceLength(piece []byte) (n int) {
	for ; n+wordSize <= len(piece); n += wordSize {
		word := firstWord(piece[n:])
		printable := bytesAtLeast(word, ' ') &^ bytesAtLeast(word, '~'+1) &^ word
		if others := topBits &^ (printable & bytesOtherThan(word, '$')); others != 0 {
			return n + firstPassed(others)
		}
	}
	for n < len(piece) && piece[n] >= ' ' && piece[n] <= '~' && piece[n] != '$' {
		n++
	}
	return n
}

func xor[T string | []byte](body T) byte {
	sum := lastBytes(body)
	for ; len(body) >= wordSize; body = body[wordSize:] {
		sum ^= firstWord(body)
	}
	sum ^= sum >> 32
	sum ^= sum >> 16
	return byte(sum ^ sum>>8)
}

// findSeparators notes where each comma is, or the semicolon that ends the header of a # log, until places is full. It returns their count.
func findSeparators(body string, places []uint16) (n int) {
	last := lastBytes(body)
	for at := 0; at < len(body); at += wordSize {
		word := last
		if at+wordSize <= len(body) {
			word = firstWord(body[at:])
		}
		others := bytesOtherThan(word, ',')&bytesOtherThan(word, ';') | word
		for found := topBits &^ others; found != 0 && n < len(places); found &= found - 1 {
			places[n] = uint16(at + firstPassed(found))
			n++
		}
	}
	return n
}
