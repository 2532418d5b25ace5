package storage_test

import (
	"testing"
	"time"

	"github.com/google/uuid"

	"examtrack/exam"
	. "examtrack/internal/testkit"
)

var (
	itemStart = exam.Mark{Kind: exam.ItemStart, Code: "20100", Label: "倒车入库", At: Start.Add(time.Second)}
	deduction = exam.Mark{Kind: exam.Deduction, Code: "10110", Label: "熄火", Deduction: 10, At: Start}
)

func TestMarksAreTakenInOrderUntilTheScore(t *testing.T) {
	t.Parallel()
	db := newDB(t)
	id := create(t, db, First, Start).ID
	OK(t, db.AddMark(t.Context(), id, itemStart))
	Must(db.Append(t.Context(), &exam.Batch{Session: id, StoppedAt: Start}))
	OK(t, db.AddMark(t.Context(), id, deduction))
	OK(t, db.AddMark(t.Context(), id, deduction))
	Equal(t, "marks", Must(db.Marks(t.Context(), id)), []exam.Mark{itemStart, deduction, deduction})
}

func TestAMarkIsRefusedWithItsCause(t *testing.T) {
	t.Parallel()
	path := newPath(t)
	db := open(t, path)
	full, scored, void := stopped(t, db, First, Start).ID, stopped(t, db, First, Start).ID, stopped(t, db, First, Start).ID
	OK(t, db.Revise(t.Context(), scored, exam.Revision{Score: new(70), At: Start}))
	OK(t, db.Revise(t.Context(), void, exam.Revision{Reason: "wrong person", At: Start}))
	execute(t, path, `WITH RECURSIVE counter(n) AS (SELECT 0 UNION ALL SELECT n + 1 FROM counter WHERE n < 998)
		INSERT INTO marks SELECT 1, n, 0, 'item_end', '', '', 0 FROM counter`)
	OK(t, db.AddMark(t.Context(), full, deduction))
	for _, c := range []struct {
		name string
		id   uuid.UUID
		mark exam.Mark
		want string
	}{
		{"an unknown kind", full, exam.Mark{Kind: "praise", At: Start}, "invalid mark_kind"},
		{"after the score", scored, deduction, "conflict closed"},
		{"after a void", void, deduction, "conflict closed"},
		{"after the thousandth", full, deduction, "conflict too_many_marks"},
		{"an unknown session", uuid.New(), deduction, "not_found no_session"},
	} {
		t.Run(c.name, func(t *testing.T) { Equal(t, "failure", cause(db.AddMark(t.Context(), c.id, c.mark)), c.want) })
	}
}

func TestMarksInABatchAreStoredOnceAndUntilTheScore(t *testing.T) {
	t.Parallel()
	db := newDB(t)
	s := stopped(t, db, First, Start)
	for range 2 { // as after a commit that reported failure but held
		Must(db.Append(t.Context(), &exam.Batch{Session: s.ID, Marks: []exam.Mark{itemStart}}))
	}
	OK(t, db.Revise(t.Context(), s.ID, exam.Revision{Score: new(90), At: Start}))
	Must(db.Append(t.Context(), &exam.Batch{Session: s.ID, Marks: []exam.Mark{deduction}}))
	Equal(t, "marks", Must(db.Marks(t.Context(), s.ID)), []exam.Mark{itemStart})
	Must(db.Append(t.Context(), &exam.Batch{Session: uuid.New(), Marks: []exam.Mark{deduction}})) // or the recorder would try it for ever
}
