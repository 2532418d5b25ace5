package sheet

import (
	"bytes"
	"encoding/binary"
	"math"
	"unicode/utf16"

	"examtrack/internal/format/textfile"
)

// The kinds of record that matter here, under their names in [MS-XLS].
const (
	recordFormula    = 0x0006
	recordEOF        = 0x000A
	recordFilePass   = 0x002F
	recordContinue   = 0x003C
	recordCodePage   = 0x0042
	recordBoundSheet = 0x0085
	recordMulRK      = 0x00BD
	recordRString    = 0x00D6
	recordXF         = 0x00E0
	recordSST        = 0x00FC
	recordLabelSST   = 0x00FD
	recordNumber     = 0x0203
	recordLabel      = 0x0204
	recordBoolErr    = 0x0205
	recordString     = 0x0207
	recordArray      = 0x0221
	recordTable      = 0x0236
	recordRK         = 0x027E
	recordFormat     = 0x041E
	recordShrFmla    = 0x04BC
	recordBOF        = 0x0809
)

// record reads the fields of a record in turn, and goes on into the Continue records after
// it. Past the end it gives zeros and is marked as short.
type record struct {
	kind  int
	body  []byte // what is left of it
	after []byte // the rest of the stream
	short bool
}

// firstRecord returns false unless the stream starts with a whole record.
func firstRecord(stream []byte) (record, bool) {
	const header = 4
	if len(stream) < header || len(stream) < header+uint16At(stream, 2) {
		return record{}, false
	}
	end := header + uint16At(stream, 2)
	return record{kind: uint16At(stream, 0), body: stream[header:end], after: stream[end:]}, true
}

func (r *record) next() (record, bool) { return firstRecord(r.after) }

// goOn moves into the Continue record that must follow.
func (r *record) goOn() {
	if next, ok := r.next(); ok && next.kind == recordContinue {
		r.body, r.after = next.body, next.after
	} else {
		r.short = true
	}
}

// take returns up to n bytes, and fewer where the record is continued.
func (r *record) take(n int) []byte {
	for len(r.body) == 0 && !r.short {
		r.goOn()
	}
	taken := r.body[:min(n, len(r.body))]
	r.body = r.body[len(taken):]
	return taken
}

func (r *record) skip(n int64) {
	for n > 0 && !r.short {
		n -= int64(len(r.take(int(min(n, math.MaxUint16)))))
	}
}

func (r *record) unsigned(size int) uint64 {
	var field [8]byte
	for n := 0; n < size && !r.short; {
		n += copy(field[n:], r.take(size-n))
	}
	return binary.LittleEndian.Uint64(field[:])
}

func (r *record) uint8() int     { return int(r.unsigned(1)) }
func (r *record) uint16() int    { return int(r.unsigned(2)) }
func (r *record) uint32() uint32 { return uint32(r.unsigned(4)) }

// rk reads a number packed into 30 bits: an integer or the top of a float, perhaps in hundredths.
func (r *record) rk() float64 {
	const inHundredths, isInteger = 1, 2
	packed := r.uint32()
	value := math.Float64frombits(uint64(packed&^3) << 32)
	if packed&isInteger != 0 {
		value = float64(int32(packed) >> 2)
	}
	if packed&inHundredths != 0 {
		value /= 100
	}
	return value
}

// The flags before a text, from Excel 97 on.
const (
	textIsWide      = 0x01 // UTF-16; otherwise Latin-1
	textHasPhonetic = 0x04
	textHasRuns     = 0x08
)

// unicodeText reads what follows the length of a text.
func (r *record) unicodeText(length int) string {
	const runSize = 4
	flags := r.uint8()
	var trailer int64
	if flags&textHasRuns != 0 {
		trailer += runSize * int64(r.uint16())
	}
	if flags&textHasPhonetic != 0 {
		trailer += int64(r.uint32())
	}
	var units []uint16
	for len(units) < length && !r.short {
		if len(r.body) == 0 {
			// Each continued part of a text says anew how wide it is.
			flags = r.uint8()
			continue
		}
		units = append(units, uint16(r.unsigned(1+flags&textIsWide)))
	}
	r.skip(trailer)
	return string(utf16.Decode(units))
}

// byteText reads a text from before Excel 97, in the code page of the workbook.
func (r *record) byteText(length int, charset string) string {
	var raw []byte
	for len(raw) < length && !r.short {
		raw = append(raw, r.take(length-len(raw))...)
	}
	raw = bytes.TrimRight(raw, "\x00")
	text, _ := textfile.Detect(raw, charset).NewDecoder().Bytes(raw) // it replaces what it cannot read
	return string(text)
}

func fromUTF16(data []byte) string {
	units := make([]uint16, len(data)/2)
	for i := range units {
		units[i] = uint16(uint16At(data, 2*i))
	}
	return string(utf16.Decode(units))
}
