package roster

import (
	"errors"
	"regexp"
	"strings"

	"examtrack/exam"
)

// entry is one row of one list, or else a note about a row. It is judged only at the
// end, when it is known whether the file has serials and whether its IDs kept their digits.
type entry struct {
	row                      int
	id, serial, name, idType value
	lacksSerialColumn        bool
	note                     *exam.Error
}

func (l list) entry(number int, r row) entry {
	return entry{
		row: number, lacksSerialColumn: l.serial == absent,
		id: r.at(l.id).value, serial: r.at(l.serial).value, name: r.at(l.name).value, idType: r.at(l.idType).value,
	}
}

func (e entry) isBlank() bool { return e.id.text == "" && e.serial.text == "" && e.name.text == "" }

// mayBePerson tells a candidate from a line of instructions under the word 身份证.
func (e entry) mayBePerson() bool {
	return e.note != nil || e.name.text != "" || hasNumber(exam.Tidy(e.id.text)) || hasNumber(exam.Tidy(e.serial.text))
}

func (e entry) candidate(needsSerial, columnKeepsDigits bool) (exam.Candidate, *exam.Error) {
	id, serial := exam.Tidy(e.id.text), exam.Tidy(e.serial.text)
	// Offices that must fill the column and have no serial yet copy the ID into it.
	serialComesLater := !needsSerial || serial == id
	if serialComesLater {
		serial = "0" // so that the other fields can be checked
	}
	c, err := exam.Candidate{CandidateID: id, Serial: serial, Name: e.name.text, IDType: idType(e.idType.text)}.Tidy()
	if serialComesLater {
		c.Serial = ""
	}
	wrong, _ := errors.AsType[*exam.Error](err)
	// Zeros under a wrong check character tell the same story in any column.
	zeroed := wrong != nil && wrong.Reason == "check_character" && strings.HasSuffix(id, "000")
	switch {
	case lostDigits(id, e.id.stored, columnKeepsDigits), zeroed:
		return c, errBecameNumber("candidate_id")
	case lostDigits(serial, e.serial.stored, true):
		return c, errBecameNumber("serial")
	}
	return c, wrong
}

// residentCard lists what may qualify the word, since 香港身份证 and 军人身份证件 follow other rules.
var residentCard = regexp.MustCompile(`^[A\d]*(中华人民共和国|中国|大陆|内地|国内|公民|居民|临时|第?[一二12]代)*` +
	`(身[份分][证證](号码?)?|[一二12]代证|SFZ)(第?[一二12]代证?|1[58]位|临时)?$` +
	`|^(CHINESE|CHINA|PRC|NATIONAL)?(RESIDENT)?(ID|IDENTITY)(CARD)?$`)

func idType(text string) exam.IDType {
	const longestName = 100 // bytes
	switch text = exam.Tidy(text); {
	case text == "", text == "A", strings.Contains(text, "居民身份证"), strings.HasPrefix(text, "RESIDENT"),
		len(text) <= longestName && residentCard.MatchString(lettersAndDigits(text)):
		return exam.Resident
	}
	return exam.Other
}
