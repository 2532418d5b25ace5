package roster

import (
	"fmt"
	"regexp"

	"examtrack/exam"
)

// verdict sorts the entries of a file into candidates and rejections.
type verdict struct {
	Roster
	needsSerials bool
	names        map[attempt]string
	unlisted     int // rejections over the limit

	sheet       string // its name, if that is needed
	onSheet     map[attempt]bool
	rejectedRow int // the last one on this sheet
}

type attempt struct{ id, serial string }

func judge(pages []page, needsSerials bool) Roster {
	v := verdict{Roster: Roster{[]exam.Candidate{}, []Rejection{}}, needsSerials: needsSerials, names: map[attempt]string{}}
	for _, p := range pages {
		if len(pages) > 1 {
			v.sheet = safeName(p.Name)
		}
		v.addPage(p)
		clear(p.entries) // so that their texts and the candidates are not all held at once
	}
	if v.unlisted > 0 {
		v.sheet = ""
		v.reject(0, errMoreRejected(v.unlisted))
	}
	return v.Roster
}

func (v *verdict) addPage(p page) {
	v.onSheet = map[attempt]bool{}
	v.rejectedRow = -1
	for _, e := range p.entries {
		switch {
		case e.note != nil:
			if e.row != v.rejectedRow { // otherwise the row is named already
				v.reject(e.row, e.note)
			}
		case v.needsSerials && e.lacksSerialColumn && !e.mayBePerson():
			// Beside the true list, this is a sheet of instructions or of choices.
		default:
			v.addEntry(e, p.keepsDigits)
		}
	}
	if p.DamagedAt > 0 {
		v.reject(p.DamagedAt, errDamaged)
	}
}

func (v *verdict) addEntry(e entry, keepsDigits bool) {
	c, wrong := e.candidate(v.needsSerials, keepsDigits)
	if wrong != nil {
		v.reject(e.row, wrong)
		return
	}
	key := attempt{c.CandidateID, c.Serial}
	switch earlier := v.names[key]; {
	case earlier == "":
		v.names[key] = c.Name
	case c.Name != "" && exam.Tidy(c.Name) != exam.Tidy(earlier):
		v.reject(e.row, errOtherName)
		return
	}
	if !v.onSheet[key] {
		v.onSheet[key] = true
		v.Candidates = append(v.Candidates, c)
	}
}

// reject only counts a row once the list is full. A whole sheet is always named.
func (v *verdict) reject(row int, why *exam.Error) {
	v.rejectedRow = row
	if row > 0 && why != errDamaged && len(v.Rejected) >= maxSheetRows {
		v.unlisted++
		return
	}
	v.Rejected = append(v.Rejected, Rejection{v.sheet, row, why.Message, why.Field, why.Reason})
}

var longDigits = regexp.MustCompile(`\d{15,}`)

// safeName shortens the name of a sheet to Excel's 31 characters, and masks an ID in it.
func safeName(name string) string {
	masked := longDigits.ReplaceAllStringFunc(fmt.Sprintf("%.64s", name), exam.MaskID)
	return fmt.Sprintf("%.31s", masked)
}
