// Package demo gives the demo its made-up candidates, yard, exams and cars.
package demo

import (
	"context"
	"errors"
	"slices"
	"time"

	"examtrack/exam"
	"examtrack/internal/archive"
)

// byDemo is the actor of all that the demo makes up.
const byDemo = "demo"

// Candidates are made up: no region has the code 999999.
var Candidates = []exam.Candidate{
	{CandidateID: "999999199001010016", IDType: exam.Resident, Serial: "0260105000001", Name: "示例甲"},
	{CandidateID: "999999199502020028", IDType: exam.Resident, Serial: "0260105000002", Name: "示例乙"},
	{CandidateID: "999999200003030032", IDType: exam.Resident, Serial: "0260105000003", Name: "示例丙"},
	{CandidateID: "999999198804040046", IDType: exam.Resident, Serial: "0260105000004", Name: "示例丁"},
}

// Furnish gives an archive the roster, the yard's lines and the vehicles' model, and reports whether
// it has no exam yet. It refuses an archive that holds real ones.
func Furnish(ctx context.Context, a *archive.Archive, vehicles ...string) (empty bool, err error) {
	empty = true
	err = a.DB.EachSession(ctx, exam.Filter{}, func(s exam.Session) error {
		empty = false
		if s.Origin == exam.FromReceiver {
			return errors.New("this data folder holds real exams; the demo needs one of its own")
		}
		return nil
	})
	if err != nil {
		return false, err
	}
	return empty, errors.Join(survey(ctx, a, vehicles...), a.DB.AddToRoster(ctx, time.Now().In(a.Zone).Format(time.DateOnly), Candidates))
}

// survey leaves an archive alone whose visitor has uploaded drawings of their own, or that has the demo's.
func survey(ctx context.Context, a *archive.Archive, vehicles ...string) error {
	versions, err := a.DB.DrawingVersions(ctx)
	if err != nil || slices.ContainsFunc(versions, func(v exam.DrawingVersion) bool { return v.Kind == exam.ModelDrawing }) {
		return err
	}
	put := func(kind exam.DrawingKind, vehicle string, file []byte) error {
		_, err := a.PutInForce(ctx, exam.DrawingVersion{Kind: kind, Vehicle: vehicle, At: time.Now(), Actor: byDemo}, file)
		return err
	}
	err = put(exam.SiteDrawing, "", Site().File())
	for _, vehicle := range vehicles {
		err = errors.Join(err, put(exam.ModelDrawing, vehicle, Model().File()))
	}
	return err
}
