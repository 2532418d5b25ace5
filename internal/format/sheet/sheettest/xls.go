package sheettest

import (
	"bytes"
	"encoding/binary"
	"slices"
	"unicode/utf16"

	. "examtrack/internal/testkit"
)

// Pack writes fields in little-endian order: an int in two bytes, a string as its
// bytes, and any other type in its own size.
func Pack(fields ...any) (packed []byte) {
	for _, field := range fields {
		switch f := field.(type) {
		case int:
			packed = binary.LittleEndian.AppendUint16(packed, uint16(f))
		case string:
			packed = append(packed, f...)
		default:
			packed = Must(binary.Append(packed, binary.LittleEndian, f))
		}
	}
	return packed
}

// Record returns a record of an .xls file.
func Record(kind int, fields ...any) []byte {
	body := Pack(fields...)
	return Pack(kind, len(body), body)
}

// Wide returns text in UTF-16.
func Wide(text string) []uint16 { return utf16.Encode([]rune(text)) }

// Text returns a text of Excel 97, with its length and flags.
func Text(text string) []byte { return Pack(len(Wide(text)), "\x01", Wide(text)) }

// Label returns the record of a cell of text. Rows and columns count from 0.
func Label(row, column int, text string) []byte { return Record(0x204, row, column, 0, Text(text)) }

// BIFF8 returns the stream of a workbook with the given global records, and sheets S1 to S9.
func BIFF8(globals []byte, sheets ...[]byte) []byte {
	eof := Record(0x0A)
	listing := func(index, start int) []byte {
		return Record(0x85, uint32(start), 0, "\x02\x00S", byte('1'+index%9))
	}
	head := slices.Concat(Record(0x809, 0x600, 5), globals)
	start := len(head) + len(sheets)*len(listing(0, 0)) + len(eof)
	var body []byte
	for i, cells := range sheets {
		head = append(head, listing(i, start+len(body))...)
		body = append(body, slices.Concat(Record(0x809, 0x600, 0x10), cells, eof)...)
	}
	return slices.Concat(head, eof, body)
}

// XLS returns [BIFF8] in its container.
func XLS(globals []byte, sheets ...[]byte) []byte {
	return Compound("Workbook", BIFF8(globals, sheets...))
}

// Where [Compound] puts things, for tests that spoil them.
const (
	StreamEntryAt = 512 + 128
	TableAt       = 1024
)

// Compound returns a compound file with one stream, which it pads so that it needs no mini sectors.
// The directory is sector 0, and the table follows it.
func Compound(name string, stream []byte) []byte {
	const none, endOfChain = uint32(0xFFFFFFFF), uint32(0xFFFFFFFE)
	pad := func(data []byte, size int, with byte) []byte {
		return slices.Concat(data, bytes.Repeat([]byte{with}, size-len(data)))
	}
	entry := func(name string, child, first uint32, size int) []byte {
		return pad(Pack(pad(Pack(Wide(name)), 68, 0), none, none, child, make([]byte, 36), first, uint32(size)), 128, 0)
	}
	sectors := max(8, (len(stream)+511)/512)
	tableSectors := sectors/127 + 1
	first := uint32(1 + tableSectors)

	header := Pack("\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1", make([]byte, 16), 0x3E, 3, 0xFFFE, 9, 6, make([]byte, 10),
		uint32(tableSectors), make([]byte, 8), uint32(4096), endOfChain, uint32(0), endOfChain, uint32(0))
	table := Pack(endOfChain)
	for i := range uint32(tableSectors) {
		header = append(header, Pack(1+i)...)
		table = append(table, Pack(uint32(0xFFFFFFFD))...)
	}
	for i := range uint32(sectors - 1) {
		table = append(table, Pack(first+i+1)...)
	}
	table = append(table, Pack(endOfChain)...)
	directory := slices.Concat(entry("Root Entry", 1, endOfChain, 0), entry(name, none, first, 512*sectors))
	return slices.Concat(pad(header, 512, 0xFF), pad(directory, 512, 0), pad(table, 512*tableSectors, 0xFF), pad(stream, 512*sectors, 0))
}
