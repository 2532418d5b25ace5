package exam

import (
	"cmp"
	"time"
)

// MarkKind says what the judging software reports.
type MarkKind string

// The kinds of mark.
const (
	ItemStart MarkKind = "item_start"
	ItemEnd   MarkKind = "item_end"
	Deduction MarkKind = "deduction"
)

// MaxMarks is how many marks one session takes.
const MaxMarks = 1000

// Mark is a moment that the judging software reports. Codes differ by province, and are kept as given.
type Mark struct {
	Kind      MarkKind  `json:"kind"`
	Code      string    `json:"code"`
	Label     string    `json:"label"`
	Deduction int       `json:"deduction"`
	At        time.Time `json:"at"` // when it arrived, by satellite time
}

// Check returns an [Error] that names the first wrong field.
func (m Mark) Check() error {
	switch {
	case m.Kind != ItemStart && m.Kind != ItemEnd && m.Kind != Deduction:
		return FieldErrorf("kind", "mark_kind", "must be item_start, item_end or deduction")
	case m.Deduction < 0 || m.Deduction > 100:
		return FieldErrorf("deduction", "score_range", "must be a whole number from 0 to 100")
	}
	return cmp.Or(CheckText("code", m.Code, 64), CheckText("label", m.Label, 200))
}

// CheckOpenToMarks returns a [Conflict] unless a session in this state, which has that many marks, takes another.
func (s State) CheckOpenToMarks(count int) error {
	switch {
	case s != Recording && s != Stopped:
		return Errorf(Conflict, "closed", "the session is %s, and takes no more marks", s)
	case count >= MaxMarks:
		return Errorf(Conflict, "too_many_marks", "a session takes at most %d marks", MaxMarks)
	}
	return nil
}
