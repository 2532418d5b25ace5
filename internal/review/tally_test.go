package review_test

import (
	"testing"

	"examtrack/exam"
	"examtrack/internal/review"
	. "examtrack/internal/testkit"
)

func TestATallyCountsAVoidExamOnlyAsFlagged(t *testing.T) {
	floating := func(s *review.Stored) { s.Figures.FixedPoints = 89 }
	unread := func(s *review.Stored) {
		s.Figures, s.Findings = nil, []exam.Finding{{Kind: exam.NotRTKFixed, Count: 4}, {Kind: exam.NoHeading, Count: 11}}
	}
	waiting := func(s *review.Stored) {
		s.Session.State, s.Session.Score, s.Session.Origin = exam.Stopped, nil, exam.FromImport
	}
	var with, without review.Tally
	for _, e := range []*review.Exam{usual(0), usual(1, scored(79)), usual(2, floating), usual(3, unread), usual(4, broken), usual(5, waiting), usual(6, voided)} {
		with.Add(e, passMark, e.IsVoid())
		without.Add(e, 0, false)
	}
	Equal(t, "tally", with, review.Tally{Exams: 6, Scored: 5, Passed: new(4), Complete: 5, Weak: 3, Flagged: 1, Imported: 1, Points: 600, FixedPoints: 585})
	Equal(t, "passed with no pass mark", without.Passed, nil)
}

func TestWhichCarStandsOut(t *testing.T) {
	for name, c := range map[string]struct {
		weak, exams, otherWeak, otherExams int
		want                               bool
	}{
		"a quarter among sound cars":    {10, 40, 4, 200, true},
		"less":                          {9, 40, 0, 200, false},
		"two exams":                     {2, 2, 0, 200, false},
		"when the base station is down": {30, 40, 140, 200, false},
		"a car that is alone":           {3, 4, 0, 0, true},
	} {
		t.Run(name, func(t *testing.T) {
			all := review.Tally{Weak: c.weak + c.otherWeak, Exams: c.exams + c.otherExams}
			Equal(t, "stands out", review.Tally{Weak: c.weak, Exams: c.exams}.StandsOut(all, review.WeakShareOfPeriod), c.want)
		})
	}
}
