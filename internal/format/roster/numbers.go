package roster

import (
	"regexp"
	"strings"

	"examtrack/internal/format/sheet"
)

// All of these take text that went through exam.Tidy.
var (
	scientific = regexp.MustCompile(`^\d([.,]\d+E\+?|E\+)\d+$`)
	// A passport or permit, a resident ID of 15 digits, or one that a spreadsheet has ruined.
	otherPapers = regexp.MustCompile(`^([A-Z]{1,3}\d{6,10}(\(\w\))?|\p{Han}{1,4}字第?\d{6,8}号?|\d{15}|\d[.,]\d+E\+?1[47])$`)
	code        = regexp.MustCompile(`^[A-Z\d]{6,32}$`)
	date        = regexp.MustCompile(`^20\d\d[01]\d[0-3]\d$`)
)

const residentDigits = 17 // before the check character

func isDigit(r rune) bool    { return r >= '0' && r <= '9' }
func isNotDigit(r rune) bool { return !isDigit(r) }

// hasNumber reports whether text has as many digits as the shortest papers. No header has.
func hasNumber(text string) bool {
	const fewest = 6
	digits := 0
	for i := 0; i < len(text) && digits < fewest; i++ {
		if isDigit(rune(text[i])) {
			digits++
		}
	}
	return digits == fewest
}

// holdsResidentID goes by the date of birth, so that it also finds an ID that is mistyped.
func holdsResidentID(text string) bool {
	for digits := range strings.FieldsFuncSeq(text, isNotDigit) {
		// Tidy may have joined it to a number before or after it.
		if len(digits) >= residentDigits && (hasBirthDate(digits) || hasBirthDate(digits[max(0, len(digits)-residentDigits-1):])) {
			return true
		}
	}
	return false
}

func hasBirthDate(id string) bool {
	century, month, day := id[6:8], id[10:12], id[12:14]
	return (century == "19" || century == "20") && month >= "01" && month <= "12" && day >= "01" && day <= "31"
}

func isLongNumber(text string) bool {
	return len(text) > 15 && !strings.ContainsFunc(text, isNotDigit)
}

// lostDigits knows that a spreadsheet keeps 15 digits of a number and writes zeros
// for the rest. One such ID in eleven still has a right check character.
func lostDigits(text string, stored sheet.Stored, columnKeepsDigits bool) bool {
	switch {
	case isLongNumber(text):
		return stored == sheet.AsNumber || stored == sheet.Unknown && !columnKeepsDigits && strings.Trim(text[15:], "0") == ""
	case strings.Contains(text, "E"):
		return scientific.MatchString(text)
	}
	return false
}

// isCode reports whether a cell could be any ID or serial at all.
func (c cell) isCode() bool {
	return c.hasNumber && code.MatchString(c.tidy) && !date.MatchString(c.tidy)
}

// keptDigits reports whether a cell proves that its column is one of text.
func (c cell) keptDigits() bool {
	return c.stored == sheet.Unknown && isLongNumber(c.tidy) && !strings.HasSuffix(c.tidy, "000")
}
