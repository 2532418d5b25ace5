package review_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/uuid"

	"examtrack/exam"
	"examtrack/internal/review"
	. "examtrack/internal/testkit"
)

const passMark = 80

type change = func(*review.Stored)

// usual returns an exam that passed with 100 on 640 m, and took 60 s for its one item.
func usual(minute int, changes ...change) *review.Exam {
	start := Start.Add(time.Duration(minute) * time.Minute)
	s := review.Stored{
		Key: int64(minute), DistanceM: 640, Scores: 1, FirstScore: 100, Figures: &review.Figures{Points: 100, FixedPoints: 100, HeadedPoints: 100, ReachM: 50},
		Session: exam.Session{
			ID: uuid.New(), Vehicle: "01", State: exam.Scored, Score: new(100), Complete: new(true), Points: 100, StartedAt: start, StoppedAt: new(start.Add(5 * time.Minute)),
		},
	}
	for _, apply := range slices.Concat([]change{took("20100", 60)}, changes) {
		apply(&s)
	}
	return review.ExamOf(s)
}

func took(code string, seconds float64) change {
	return func(s *review.Stored) {
		at := s.Session.StartedAt
		s.Marks = []exam.Mark{{Kind: exam.ItemStart, Code: code, At: at}, {Kind: exam.ItemEnd, Code: code, At: at.Add(time.Duration(seconds * float64(time.Second)))}}
	}
}

func scored(score int, deductions ...int) change {
	return func(s *review.Stored) {
		s.Session.Score = &score
		for _, d := range deductions {
			s.Marks = append(s.Marks, exam.Mark{Kind: exam.Deduction, Deduction: d})
		}
	}
}

func drove(metres float64) change { return func(s *review.Stored) { s.DistanceM = metres } }
func inCar02(s *review.Stored)    { s.Session.Vehicle = "02" }
func unmarked(s *review.Stored)   { s.Marks = nil }
func stood(s *review.Stored)      { s.Figures.StillItems = []int64{s.Marks[0].At.UnixMilli()} }
func voided(s *review.Stored)     { s.Session.State = exam.Void }
func cancelled(s *review.Stored)  { s.Session.State, s.Session.Score, s.Scores = exam.Void, nil, 0 }

func broken(s *review.Stored) {
	s.Session.Complete, s.Findings = new(false), []exam.Finding{{Kind: exam.NotRTKFixed}, {Kind: exam.LowRate}, {Kind: exam.Gap}}
}

func several(count, firstMinute int, changes ...change) (exams []*review.Exam) {
	for i := range count {
		exams = append(exams, usual(firstMinute+i, changes...))
	}
	return exams
}

func flagsAmong(e *review.Exam, others []*review.Exam, passMark int) string {
	all := slices.SortedFunc(slices.Values(append(others, e)), review.ByStart)
	var flags []string
	for _, f := range e.Flags(review.Company{PassMark: passMark, Norms: review.NormsAround(review.DayOf(e), all, passMark)}) {
		flags = append(flags, strings.Join(strings.Fields(fmt.Sprint(f.Kind, " ", f.Detail, " ", f.Value, "/", f.Expected)), " "))
	}
	return strings.Join(flags, ", ")
}

func TestTheFlagsOfOneExamAmongUsualOnes(t *testing.T) {
	for name, c := range map[string]struct {
		changes []change
		want    string
	}{
		"a usual one":                   {nil, ""},
		"a short pass":                  {[]change{drove(38)}, "too_short 38/640"},
		"half the distance":             {[]change{drove(320)}, ""},
		"a short pass with no marks":    {[]change{drove(319), unmarked}, "too_short 319/640"},
		"a short pass at the pass mark": {[]change{drove(38), scored(80, 20)}, "too_short 38/640"},
		"a short failure":               {[]change{drove(38), scored(79, 21)}, ""},
		"a short pass that was voided":  {[]change{drove(38), voided}, ""},

		"a score above its deductions":      {[]change{scored(90, 10, 10)}, "score_mismatch 90/80"},
		"a score below them":                {[]change{scored(90)}, "score_mismatch 90/100"},
		"deductions past 100":               {[]change{scored(0, 10, 100)}, ""},
		"a score with no marks":             {[]change{scored(90), unmarked}, ""},
		"a mismatch that a void would hide": {[]change{scored(90, 100), voided}, "score_mismatch 90/0"},

		"a quick item":           {[]change{took("20100", 29)}, "item_time short 29/60"},
		"half the time":          {[]change{took("20100", 30)}, ""},
		"twice the time":         {[]change{took("20100", 120)}, ""},
		"a slow item":            {[]change{took("20100", 121)}, "item_time long 121/60"},
		"an item of its own":     {[]change{took("20300", 1)}, ""},
		"standing through it":    {[]change{stood}, "item_time still 60/60"},
		"standing in a rare one": {[]change{took("20300", 9), stood}, "item_time still 9/9"},
		"an item with no end":    {[]change{func(s *review.Stored) { s.Marks = s.Marks[:1] }}, ""},

		"a correction":                   {[]change{func(s *review.Stored) { s.Scores, s.FirstScore = 2, 70 }}, "corrected 100/70"},
		"a broken track":                 {[]change{broken}, "incomplete gap 0/0"},
		"a cancel after a drive":         {[]change{cancelled, broken, took("20100", 1)}, "cancelled 640/0"},
		"a cancel after noise added up":  {[]change{cancelled, drove(30), func(s *review.Stored) { s.Figures.ReachM = 0.1 }}, ""},
		"a copy whose original has gone": {[]change{func(s *review.Stored) { s.Findings = []exam.Finding{{Kind: exam.ReplayedTrack}} }}, "replayed_track 0/0"},
		"the worst first":                {[]change{broken, scored(90), drove(38)}, "too_short 38/640, score_mismatch 90/100, incomplete gap 0/0"},
	} {
		t.Run(name, func(t *testing.T) {
			Equal(t, "flags", flagsAmong(usual(0, c.changes...), several(30, 1), passMark), c.want)
		})
	}
}

func TestWhatAnExamIsComparedWith(t *testing.T) {
	const day = 24 * 60
	short, quick := []change{drove(38)}, []change{took("20100", 10)}
	for name, c := range map[string]struct {
		changes []change
		others  []*review.Exam
		want    string
	}{
		"twenty passed exams":              {short, several(20, 1), "too_short 38/640"},
		"not nineteen":                     {short, several(19, 1), ""},
		"not failed ones":                  {short, several(40, 1, scored(0, 100)), ""},
		"twenty times of an item":          {quick, several(19, 1), "item_time short 10/60"},
		"not nineteen of those":            {quick, several(18, 1), ""},
		"also once it is void itself":      {append(quick, voided), several(20, day), "item_time short 10/60"},
		"nothing, if it is void and alone": {append(quick, voided), nil, ""},
		"not void ones":                    {quick, several(40, 1, voided), ""},
		"far exams if none is near":        {short, slices.Concat(several(10, -90*day), several(10, 200*day)), "too_short 38/640"},
		"not another season's course":      {nil, slices.Concat(several(20, day), several(200, 5*day, drove(3000))), ""},
		"the nearer of two seasons":        {nil, slices.Concat(several(200, -60*day, drove(3000)), several(20, 9*day)), ""},
		"a week, and not one bad day":      {short, slices.Concat(several(25, 1, short...), several(30, -2*day)), "too_short 38/640"},
		"not the other subject":            {nil, slices.Concat(several(20, 1), several(200, 30, drove(3000), took("30100", 20))), ""},
		"an item that is done standing":    {[]change{stood}, several(30, 1, stood), ""},
	} {
		t.Run(name, func(t *testing.T) { Equal(t, "flags", flagsAmong(usual(0, c.changes...), c.others, passMark), c.want) })
	}
	Equal(t, "with no pass mark", flagsAmong(usual(0, short...), several(30, 1), 0), "")
}

func TestWhichAttemptsOverlap(t *testing.T) {
	for name, c := range map[string]struct {
		later *review.Exam
		want  float64
	}{
		"in another car":              {usual(3, inCar02), 120},
		"voided with its score":       {usual(3, inCar02, voided), 120},
		"from the moment of the stop": {usual(5, inCar02), 0},
		"in the same car":             {usual(3), 0},
		"cancelled":                   {usual(3, inCar02, cancelled), 0},
	} {
		t.Run(name, func(t *testing.T) {
			pair := []*review.Exam{usual(0), c.later}
			overlaps := review.Overlaps(pair)
			for i, e := range pair {
				var want []review.Flag
				if other := pair[1-i]; c.want > 0 {
					want = []review.Flag{{Kind: review.TwoCars, Value: c.want, Other: other.ID, OtherVehicle: other.Vehicle}}
				}
				Equal(t, "flags", e.FlagsOf(review.TwoCars, review.Company{Overlapping: overlaps[e]}), want)
			}
		})
	}
}
