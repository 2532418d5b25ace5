package demo_test

import (
	"fmt"
	"testing"

	"examtrack/exam"
	"examtrack/internal/archive"
	"examtrack/internal/demo"
	"examtrack/internal/format/site"
	"examtrack/internal/receiver/sim"
	. "examtrack/internal/testkit"
	"examtrack/internal/testkit/rig"
)

func TestEveryCandidateIsValidAndMadeUp(t *testing.T) {
	for _, c := range demo.Candidates {
		t.Run(c.Serial, func(t *testing.T) {
			Equal(t, "tidied", Must(c.Tidy()), c)
			Equal(t, "region", c.CandidateID[:6], "999999")
		})
	}
}

func TestANewArchiveGetsTheRosterAndTheYard(t *testing.T) {
	t.Parallel()
	a := rig.Archive(t, archive.Config{})
	Equal(t, "empty", Must(demo.Furnish(t.Context(), a)), true)

	var listed []exam.Candidate
	for _, entry := range Must(a.DB.Roster(t.Context(), a.Zone)) {
		listed = append(listed, entry.Candidate)
	}
	Equal(t, "roster", listed, demo.Candidates)
	Equal(t, "yard", Must(site.Parse([]byte(Must(a.DB.Site(t.Context()))))).Coordinates, sim.Kerbs())
}

func TestAnArchiveOfRealExamsIsRefusedAndLeftAlone(t *testing.T) {
	t.Parallel()
	a := rig.Archive(t, archive.Config{})
	rig.Stored(t, a, rig.Exam{})
	_, err := demo.Furnish(t.Context(), a)
	Contains(t, fmt.Sprint(err), "holds real exams")
	Equal(t, "site", Must(a.DB.Site(t.Context())), "")
	Equal(t, "roster", len(Must(a.DB.Roster(t.Context(), a.Zone))), 0)
}

func TestTheSampleIsASealedLapThatSaysItIsSimulated(t *testing.T) {
	t.Parallel()
	a := rig.Archive(t, archive.Config{})
	OK(t, demo.AddSample(t.Context(), a, "01", First))

	s := Must(a.DB.Sessions(t.Context(), exam.Filter{})).Sessions[0]
	Equal(t, "origin", s.Origin, exam.FromSimulator)
	Equal(t, "file", s.FileName, First.CandidateID+"-"+First.Serial+"-01-90.txt")
	Equal(t, "complete", s.Complete, new(true))
	Equal(t, "findings", Kinds(Must(a.Report(t.Context(), s.ID))), string(exam.NotRTKFixed))

	deducted := 0
	for _, mark := range Must(a.DB.Marks(t.Context(), s.ID)) {
		deducted += mark.Deduction
	}
	Equal(t, "100 less the deductions", 100-deducted, *s.Score)
	Equal(t, "empty at the next start", Must(demo.Furnish(t.Context(), a)), false)
}
