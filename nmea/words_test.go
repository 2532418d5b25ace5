package nmea

import (
	"bytes"
	"slices"
	"testing"
)

func oneAtATime(text []byte) (sum byte, length int, separators []uint16) {
	length = len(text)
	for i, b := range text {
		sum ^= b
		if b == ',' || b == ';' {
			separators = append(separators, uint16(i))
		}
		if b < ' ' || b > '~' || b == '$' {
			length = min(length, i)
		}
	}
	return sum, length, separators
}

// Each byte stands at each place of a word and of the rest after it, beside the neighbours that a carry would spoil.
func TestEightBytesAtATimeGiveWhatOneAtATimeDoes(t *testing.T) {
	for _, filler := range []byte{' ', '~', '+', ',', '-', '#', '%', 0xFF, 0} {
		for size := 1; size <= 19; size++ {
			for n := range size * 256 {
				text := bytes.Repeat([]byte{filler}, size)
				text[n/256] = byte(n)
				sum, length, separators := oneAtATime(text)
				places := make([]uint16, 10)
				places = places[:findSeparators(string(text), places)]
				if xor(text) != sum || sentenceLength(text) != length || !slices.Equal(places, separators[:min(len(separators), 10)]) {
					t.Fatalf("%q: XOR %x, length %d, separators %v", text, xor(text), sentenceLength(text), places)
				}
			}
		}
	}
}
