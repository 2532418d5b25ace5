package roster

import (
	"errors"

	"examtrack/exam"
	"examtrack/internal/format/sheet"
)

// Why a file is refused.
var (
	errTooManyRows = exam.Errorf(exam.TooLarge, "roster_rows", "a roster holds at most %d rows", maxRows)
	errNoHeader    = exam.Errorf(exam.Invalid, "roster_header",
		"no row names an ID column (身份证明号码 or candidate_id); a serial column (考试流水号 or serial) may stand beside it")
)

// Why a sheet, or a part of it, is not loaded.
var (
	errSheetHidden = exam.Errorf(exam.Invalid, "sheet_hidden",
		"a hidden sheet may hold candidates, and was not loaded; unhide it to load them")
	errSheetHeader = exam.Errorf(exam.Invalid, "sheet_header",
		"this sheet may hold candidates, but no row of it names an ID column; give it the header of the others")
	errDamaged = exam.Errorf(exam.Invalid, "sheet_damaged",
		"the file is damaged here, and nothing from this row on was loaded; save or export it again")
	errRowUnread = exam.Errorf(exam.Invalid, "row_unread",
		"a part of this row is damaged, too long or not yet calculated; check it, and save the file again")
	errOutsideList = exam.Errorf(exam.Invalid, "outside_list",
		"this row holds an ID outside the ID column, which was not loaded; move that candidate under the header")
	errOtherName = exam.FieldErrorf("name", "other_name",
		"differs from that of an earlier row with the same ID and serial; only the earlier row was loaded")
)

func errMoreRejected(count int) *exam.Error {
	return exam.Errorf(exam.Invalid, "more_rejected", "%d more rows were not loaded; mend those above and upload again", count)
}

func errBecameNumber(field string) *exam.Error {
	return exam.FieldErrorf(field, "became_number",
		"was turned into a number by a spreadsheet and has lost digits; set the column to text and enter it again")
}

// refusal explains an error of package sheet.
func refusal(err error) *exam.Error {
	switch {
	case errors.Is(err, sheet.ErrPassword):
		return exam.Errorf(exam.Invalid, "roster_password", "%v; save it without one", err)
	case errors.Is(err, sheet.ErrTooOld):
		return exam.Errorf(exam.Invalid, "roster_xls", "%v; save it as .xlsx or CSV", err)
	}
	return exam.Errorf(exam.Invalid, "roster_unreadable", "%v; save the list alone as .xlsx or CSV", err)
}
