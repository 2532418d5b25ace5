// Package review compares finished exams with each other, and flags those that are worth a look.
// It is pure. No public source gives thresholds, so they are relative to the archive's own exams.
package review

import (
	"cmp"
	"slices"
	"unique"

	"github.com/google/uuid"

	"examtrack/exam"
)

// Exam is the little that lists and flags need of an exam. A whole archive of them is kept in memory, hence the small types.
type Exam struct {
	Key                 int64
	ID                  uuid.UUID
	CandidateID, Serial string
	Name, Vehicle       string
	State               exam.State
	StartMS, StopMS     int64 // StopMS is StartMS while it records
	Items               []Item
	Repeats             []uuid.UUID // the exams whose positions its track has

	DistanceM, ReachM                 float32
	Points, FixedPoints, HeadedPoints int32
	Deducted                          int32
	findings                          uint32 // a bit for each of FindingKinds
	Score, FirstScore                 int8

	HasScore, IsCorrected, HasMarks     bool
	IsSimulated, IsImported             bool
	IsComplete, IsIncomplete            bool // neither until it has its report
	HasFindings, HasFigures, Unreadable bool
}

// Item is a part of an exam whose start and end were both marked.
type Item struct {
	Name    unique.Handle[string] // its code, or its label if it has none
	Label   unique.Handle[string]
	Seconds float32
	IsStill bool
}

// FindingKinds are all kinds of finding, the worst first.
var FindingKinds = []exam.FindingKind{
	exam.ReplayedTrack, exam.Gap, exam.NoFix, exam.LowRate, exam.TimeBackwards,
	exam.CandidateChanged, exam.PositionJump, exam.SecondSender, exam.Restart, exam.TimeLimit, exam.LateStart, exam.DateCorrected,
	exam.NotRTKFixed, exam.NoHeading, exam.DamagedLines, exam.UnreadLines, exam.UnverifiedChecksum,
	exam.AssumedDate, exam.AssumedOrder, exam.ClockMismatch,
}

// ExamOf boils a stored exam down.
func ExamOf(stored Stored) *Exam {
	s := stored.Session
	e := &Exam{
		Key: stored.Key, ID: s.ID, CandidateID: s.CandidateID, Serial: s.Serial, Name: s.Name,
		Vehicle: unique.Make(s.Vehicle).Value(), State: unique.Make(s.State).Value(),
		StartMS: s.StartedAt.UnixMilli(), StopMS: cmp.Or(s.StoppedAt, &s.StartedAt).UnixMilli(),
		DistanceM: float32(stored.DistanceM), FirstScore: int8(stored.FirstScore), IsCorrected: stored.Scores > 1,
		IsSimulated: s.Origin == exam.FromSimulator, IsImported: s.Origin == exam.FromImport, HasFindings: s.Findings > 0, Unreadable: stored.Unreadable,
	}
	if s.Score != nil {
		e.Score, e.HasScore = int8(*s.Score), true
	}
	if s.Complete != nil && !stored.Unreadable {
		e.Points = int32(s.Points)
	}
	if s.Complete != nil {
		e.IsComplete, e.IsIncomplete = *s.Complete, !*s.Complete
	}
	e.takeFindings(stored.Findings)
	e.takeMarks(stored.Marks, cmp.Or(stored.Figures, &Figures{}).StillItems)
	if f := stored.Figures; f != nil && f.Points == int(e.Points) {
		e.HasFigures, e.FixedPoints, e.HeadedPoints, e.ReachM = true, int32(f.FixedPoints), int32(f.HeadedPoints), float32(f.ReachM)
	}
	return e
}

// takeFindings also counts the good points, which is too many for a report that omits findings. The figures put that right.
func (e *Exam) takeFindings(findings []exam.Finding) {
	e.FixedPoints, e.HeadedPoints = e.Points, e.Points
	for _, f := range findings {
		e.findings |= bitOf(f.Kind)
		switch f.Kind {
		case exam.NotRTKFixed, exam.NoFix:
			e.FixedPoints = max(e.FixedPoints-int32(f.Count), 0)
		case exam.NoHeading:
			e.HeadedPoints = max(e.HeadedPoints-int32(f.Count), 0)
		case exam.ReplayedTrack:
			other, _ := uuid.Parse(f.Detail) // the flag then names no other exam
			e.Repeats = append(e.Repeats, other)
		}
	}
}

func (e *Exam) takeMarks(marks []exam.Mark, stillItems []int64) {
	e.HasMarks = len(marks) > 0
	for _, m := range marks {
		if m.Kind == exam.Deduction {
			e.Deducted += int32(m.Deduction)
		}
	}
	ended := slices.DeleteFunc(exam.ItemsOf(marks), func(item exam.Item) bool { return item.DurationS == nil })
	e.Items = make([]Item, len(ended))
	for i, item := range ended {
		e.Items[i] = Item{
			Name: unique.Make(cmp.Or(item.Code, item.Label)), Label: unique.Make(cmp.Or(item.Label, item.Code)),
			Seconds: float32(*item.DurationS), IsStill: slices.Contains(stillItems, item.Start.UTC.UnixMilli()),
		}
	}
}

func bitOf(kind exam.FindingKind) uint32 {
	at := slices.Index(FindingKinds, kind)
	if at < 0 {
		return 0
	}
	return 1 << at
}

// HasFinding returns a test for findings of one kind.
func HasFinding(kind exam.FindingKind) func(*Exam) bool {
	bit := bitOf(kind)
	return func(e *Exam) bool { return e.findings&bit != 0 }
}

// Findings returns the kinds that the exam has, the worst first.
func (e *Exam) Findings() []exam.FindingKind {
	return slices.DeleteFunc(slices.Clone(FindingKinds), func(kind exam.FindingKind) bool { return !HasFinding(kind)(e) })
}

// IsCancelled reports whether the exam was made void before it had a score.
func (e *Exam) IsCancelled() bool { return e.State == exam.Void && !e.HasScore }

// Passed is false for every exam if the pass mark is zero, which means that there is none.
func (e *Exam) Passed(passMark int) bool {
	return passMark > 0 && e.State == exam.Scored && int(e.Score) >= passMark
}

// ByStart orders exams by when they were driven.
func ByStart(a, b *Exam) int {
	return cmp.Or(cmp.Compare(a.StartMS, b.StartMS), cmp.Compare(a.Key, b.Key))
}
