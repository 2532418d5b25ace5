package sheet

import (
	"cmp"
	"math"
	"slices"
)

// cellRecord is where the record of a cell lies.
type cellRecord struct{ row, offset int32 }

// readRows reports whether the sheet was whole.
func (b *xlsBook) readRows(records []byte) (whole bool) {
	places, whole := findCells(records)
	// Excel writes row after row, but other programs write cells in any order.
	slices.SortFunc(places, func(a, b cellRecord) int { return cmp.Or(cmp.Compare(a.row, b.row), cmp.Compare(a.offset, b.offset)) })
	for i, p := range places {
		if b.out.err != nil {
			break
		}
		r, _ := firstRecord(records[p.offset:]) // findCells has read it before
		b.readCell(&r)
		if r.short {
			b.out.loseCell()
		}
		// The last row of a broken sheet may lack cells, so it is not ended.
		if last := i == len(places)-1; last && whole || !last && places[i+1].row != p.row {
			b.out.endRow(int(p.row) + 1)
		}
	}
	return whole
}

func findCells(records []byte) (places []cellRecord, whole bool) {
	r, ok := firstRecord(records)
	if r.kind != recordBOF {
		return nil, false
	}
	depth := 0 // a chart in a sheet has a BOF, an EOF and numbers of its own
	for offset := 0; ok; r, ok = r.next() {
		switch r.kind {
		case recordBOF:
			depth++
		case recordEOF:
			if depth--; depth == 0 {
				return places, !recordsFollow(r)
			}
		case recordLabelSST, recordLabel, recordRString, recordNumber, recordRK, recordMulRK, recordFormula, recordBoolErr:
			if len(r.body) < 2 {
				return places, false
			}
			if depth == 1 {
				places = append(places, cellRecord{int32(uint16At(r.body, 0)), int32(offset)})
			}
		}
		offset = len(records) - len(r.after)
	}
	return places, false
}

// recordsFollow tells an EOF that is only damage from the true one, after which comes padding or a BOF.
func recordsFollow(eof record) bool {
	next, ok := eof.next()
	return ok && next.kind != 0 && next.kind != recordBOF
}

func (b *xlsBook) readCell(r *record) {
	r.skip(2) // the row
	column, zeros := r.uint16(), b.styles.padding(r.uint16())
	switch r.kind {
	case recordLabelSST:
		b.readShared(r, column)
	case recordLabel, recordRString:
		b.out.add(column, b.text(r, r.uint16()), AsText)
	case recordNumber:
		b.out.add(column, zeros.show(math.Float64frombits(r.unsigned(8))), AsNumber)
	case recordRK, recordMulRK:
		b.readRKs(r, column, zeros)
	case recordFormula:
		b.readResult(r, column, zeros)
	case recordBoolErr:
		b.out.add(column, truthOrError(r.uint8(), r.uint8() != 0), AsText)
	}
}

func (b *xlsBook) readShared(r *record, column int) {
	if index := int32(r.uint32()); !r.short {
		b.out.addShared(column, int(index))
	}
}

// readRKs reads one number, or several side by side that each have a style.
func (b *xlsBook) readRKs(r *record, column int, zeros padding) {
	const styleAndNumber = 6
	b.out.add(column, zeros.show(r.rk()), AsNumber)
	for len(r.body) >= styleAndNumber && b.out.err == nil {
		column++
		zeros = b.styles.padding(r.uint16())
		b.out.add(column, zeros.show(r.rk()), AsNumber)
	}
}

// readResult reads what a formula gave when the file was saved.
func (b *xlsBook) readResult(r *record, column int, zeros padding) {
	const notANumber, isText, isTruth, isError = 0xFFFF, 0, 1, 2
	result := r.unsigned(8)
	switch kind := uint8(result); {
	case result>>48 != notANumber:
		b.out.add(column, zeros.show(math.Float64frombits(result)), AsNumber)
	case kind == isText:
		b.readTextResult(r, column)
	case kind == isTruth, kind == isError:
		b.out.add(column, truthOrError(int(uint8(result>>16)), kind == isError), AsText)
	}
}

// readTextResult finds the text in a record of its own, after the rest of the formula.
func (b *xlsBook) readTextResult(formula *record, column int) {
	r, ok := formula.next()
	for ok && slices.Contains([]int{recordContinue, recordShrFmla, recordArray, recordTable}, r.kind) {
		r, ok = r.next()
	}
	if r.kind == recordString {
		b.out.add(column, b.text(&r, r.uint16()), AsText)
	}
	if r.kind != recordString || r.short {
		b.out.loseCell()
	}
}

// truthOrError writes a truth value as .xlsx does, and every error alike.
func truthOrError(value int, isError bool) string {
	switch {
	case isError:
		return "#N/A"
	case value != 0:
		return "1"
	}
	return "0"
}
