package web

import (
	"testing"

	"examtrack/exam"
	. "examtrack/internal/testkit"
	"examtrack/internal/testkit/rig"
)

func TestMarksAreListedAsGivenUntilTheScore(t *testing.T) {
	t.Parallel()
	f := inCar(t)
	s := f.stored(t, rig.Exam{})
	post := func(body string) answer { return f.send(t, "POST "+pathOf(s)+"/marks", body, asOperator) }
	want := exam.Mark{Kind: exam.Deduction, Code: "D7", Label: "停车位置偏差", Deduction: 10, At: Start}

	Equal(t, "mark", decode[exam.Mark](t, post(`{"kind": "deduction", "code": "D7", "label": "停车位置偏差", "deduction": 10}`).is(t, "201")), want)
	post(`{"kind": "praise"}`).is(t, "400 mark_kind kind")
	post(`{"kind": "item_end", "at": "2026-01-05T01:30:00Z"}`).is(t, "400 unknown_field at")
	f.send(t, "PUT "+pathOf(s)+"/score", `{"score": 90}`, asOperator).is(t, "200")
	post(`{"kind": "item_end"}`).is(t, "409 closed")
	Equal(t, "marks", decode[struct{ Marks []exam.Mark }](t, f.get(t, pathOf(s)+"/marks", asAuditor).is(t, "200")).Marks, []exam.Mark{want})
}
