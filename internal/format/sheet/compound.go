package sheet

import (
	"encoding/binary"
	"strings"
)

// An .xls file is a compound file [MS-CFB]: a small file system, whose streams are chains of sectors.
const (
	headerSize     = 512
	entrySize      = 128
	miniSectorSize = 64
	miniStreamMax  = 4096 // a shorter stream lies in mini sectors
)

func uint16At(data []byte, at int) int    { return int(binary.LittleEndian.Uint16(data[at:])) }
func uint32At(data []byte, at int) uint32 { return binary.LittleEndian.Uint32(data[at:]) }

// volume is a row of sectors, with the table that names the sector after each.
type volume struct {
	data       []byte
	sectorSize int
	table      []byte
}

// sector returns nil if there is none of that number. The last one may be short.
func (v volume) sector(number uint32) []byte {
	start := int64(number) * int64(v.sectorSize)
	if start >= int64(len(v.data)) {
		return nil
	}
	return v.data[start:min(int(start)+v.sectorSize, len(v.data))]
}

// chain ends where the table does, and believes no size. It is never longer than the
// volume, so a loop costs nothing.
func (v volume) chain(first uint32) []byte {
	var sectors []uint32
	passed := make([]bool, len(v.table)/4)
	for at := first; int64(at) < int64(len(passed)) && !passed[at] && v.sector(at) != nil; at = uint32At(v.table, 4*int(at)) {
		passed[at] = true
		sectors = append(sectors, at)
		if len(v.sector(at)) < v.sectorSize {
			break
		}
	}
	content := make([]byte, 0, len(sectors)*v.sectorSize)
	for _, number := range sectors {
		content = append(content, v.sector(number)...)
	}
	return content
}

// openVolume reads only the 109 table sectors that the header lists. They cover 7 MB.
func openVolume(file []byte) (volume, error) {
	const sectorShiftAt, tableSectorsAt = 30, 76
	if len(file) < headerSize {
		return volume{}, ErrDamaged
	}
	shift := uint16At(file, sectorShiftAt)
	if shift != 9 && shift != 12 || len(file) < 1<<shift {
		return volume{}, ErrDamaged
	}
	v := volume{data: file[1<<shift:], sectorSize: 1 << shift}
	for at := tableSectorsAt; at < headerSize; at += 4 {
		sector := v.sector(uint32At(file, at))
		if sector == nil {
			break
		}
		v.table = append(v.table, sector...)
	}
	return v, nil
}

// entry describes a stream or a folder.
type entry []byte

func (e entry) name() string {
	name, _, _ := strings.Cut(fromUTF16(e[:64]), "\x00")
	return strings.ToLower(name)
}

func (e entry) siblings() []uint32  { return []uint32{uint32At(e, 68), uint32At(e, 72)} }
func (e entry) child() uint32       { return uint32At(e, 76) }
func (e entry) firstSector() uint32 { return uint32At(e, 116) }
func (e entry) size() int64         { return int64(uint32At(e, 120)) }

// topEntries leaves out what lies in folders, such as a workbook embedded in this one.
func topEntries(directory []byte) map[string]entry {
	found := map[string]entry{}
	passed := make([]bool, len(directory)/entrySize)
	for waiting := []uint32{entry(directory).child()}; len(waiting) > 0; waiting = waiting[1:] {
		if at := waiting[0]; int64(at) < int64(len(passed)) && !passed[at] {
			passed[at] = true
			e := entry(directory[at*entrySize:])
			found[e.name()] = e
			waiting = append(waiting, e.siblings()...)
		}
	}
	return found
}

// workbookStream returns as much of the workbook's records as the file holds.
func workbookStream(file []byte) ([]byte, error) {
	const directoryAt, miniTableAt = 48, 60
	v, err := openVolume(file)
	if err != nil {
		return nil, err
	}
	directory := v.chain(uint32At(file, directoryAt))
	if len(directory) < entrySize {
		return nil, ErrDamaged
	}
	entries := topEntries(directory)
	book := entries["workbook"]
	if book == nil {
		book = entries["book"] // its name up to Excel 95
	}
	switch {
	case entries["encryptedpackage"] != nil: // an .xlsx file with a password
		return nil, ErrPassword
	case book == nil:
		return nil, ErrDamaged
	case book.size() < miniStreamMax:
		v = volume{v.chain(entry(directory).firstSector()), miniSectorSize, v.chain(uint32At(file, miniTableAt))}
	}
	stream := v.chain(book.firstSector())
	return stream[:min(int64(len(stream)), book.size())], nil
}
