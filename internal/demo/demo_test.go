package demo_test

import (
	"fmt"
	"testing"
	"time"

	"examtrack/exam"
	"examtrack/internal/archive"
	"examtrack/internal/demo"
	"examtrack/internal/format/site"
	"examtrack/internal/measure"
	. "examtrack/internal/testkit"
	"examtrack/internal/testkit/rig"
	"examtrack/nmea"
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
	Equal(t, "empty", Must(demo.Furnish(t.Context(), a, "01")), true)

	var listed []exam.Candidate
	for _, entry := range Must(a.DB.Roster(t.Context(), a.Zone)) {
		listed = append(listed, entry.Candidate)
	}
	Equal(t, "roster", listed, demo.Candidates)
	Must(demo.Furnish(t.Context(), a, "01"))
	Equal(t, "versions after a second start", len(Must(a.DB.DrawingVersions(t.Context()))), 2)
	Equal(t, "warnings", append(Must(site.Parse(demo.Site().File())).Warnings, demo.Model().Warnings()...), nil)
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

func TestTheTrackBearsOutOneOfTheSamplesDeductionsAndNotTheOther(t *testing.T) {
	t.Parallel()
	a := rig.Archive(t, archive.Config{})
	Must(demo.Furnish(t.Context(), a, "01"))
	OK(t, demo.AddSample(t.Context(), a, "01", First))
	s := Must(a.DB.Sessions(t.Context(), exam.Filter{})).Sessions[0]
	scene, _, err := a.SceneOf(t.Context(), s)
	OK(t, err)
	measures := Must(scene.Measure(a.DB.Track(t.Context(), s.ID), Must(a.DB.Marks(t.Context(), s.ID))))

	var touched []string
	for _, each := range measures.Approaches {
		if each.Verdict != measure.Clear && !each.Crossed {
			touched = append(touched, fmt.Sprint(each.Line, " ", each.Part, " ", each.Verdict))
		}
	}
	Equal(t, "lines that are touched", touched, []string{"库位底线 body over"})
	Equal(t, "items", len(measures.Items), 3)
}

func TestTheItemsHaveTheStandardSizes(t *testing.T) {
	lines := map[string]site.Line{}
	for _, line := range demo.Site().Lines {
		lines[line.Name] = line
	}
	for between, want := range map[[2]string]string{
		{"库位左线", "库位右线"}: "2.30", {"车道边线（库左）", "车道边线（对侧）"}: "6.70", {"坡道左边线", "坡道右边线"}: "3.20", {"曲线左边线", "曲线右边线"}: "3.50",
	} {
		from := lines[between[0]].Points[1]
		middles := measure.DistanceM([]site.Line{lines[between[1]]}, []nmea.Position{{Longitude: nmea.Some(from[0]), Latitude: nmea.Some(from[1])}})
		Equal(t, fmt.Sprint(between), fmt.Sprintf("%.2f", middles-lines[between[0]].WidthM), want)
	}
}

func TestTheHistoryHasEachFlagAndAFailingAntenna(t *testing.T) {
	Slow(t)
	t.Parallel()
	a := rig.Archive(t, archive.Config{OwnRules: archive.Rules{PassMark: demo.PassMark, LockScores: true}})
	OK(t, demo.AddHistory(t.Context(), a, 6))
	o := Must(a.Catalogue.Overview(t.Context(), time.Time{}, time.Time{}))
	Equal(t, "flags", fmt.Sprint(o.Flags), "map[cancelled:1 corrected:1 incomplete:1 item_time:1 replayed_track:2 score_mismatch:1 too_short:1 two_cars:2]")
	Equal(t, "working days", len(o.Days), 15)
	Equal(t, "simulated", o.Total.Simulated, o.Total.Exams)
	for _, v := range o.Vehicles {
		Equal(t, v.Vehicle+" stands out", v.StandsOut, v.Vehicle == "06")
	}
}
