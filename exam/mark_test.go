package exam_test

import (
	"cmp"
	"strings"
	"testing"

	"examtrack/exam"
	. "examtrack/internal/testkit"
)

func TestAWrongMarkNamesItsField(t *testing.T) {
	for want, mark := range map[string]exam.Mark{
		"":                        {Kind: exam.Deduction, Code: "0a-01 甲", Deduction: 100},
		"kind mark_kind":          {Kind: "note"},
		"deduction score_range":   {Kind: exam.Deduction, Deduction: -1},
		"code too_long":           {Kind: exam.ItemStart, Code: strings.Repeat("x", 65)},
		"label control_character": {Kind: exam.ItemEnd, Label: "two\nlines"},
	} {
		t.Run(cmp.Or(want, "a good one"), func(t *testing.T) { Equal(t, "refusal", reasonOf(mark.Check()), want) })
	}
}
