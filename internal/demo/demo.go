// Package demo gives the demo its made-up candidates, exams and cars.
package demo

import (
	"context"
	"encoding/json"
	"errors"
	"math/rand/v2"
	"time"

	"github.com/google/uuid"

	"examtrack/exam"
	"examtrack/internal/archive"
	"examtrack/internal/format/site"
	"examtrack/internal/receiver/sim"
	"examtrack/nmea"
)

// Candidates are made up: no region has the code 999999.
var Candidates = []exam.Candidate{
	{CandidateID: "999999199001010016", IDType: exam.Resident, Serial: "0260105000001", Name: "示例甲"},
	{CandidateID: "999999199502020028", IDType: exam.Resident, Serial: "0260105000002", Name: "示例乙"},
	{CandidateID: "999999200003030032", IDType: exam.Resident, Serial: "0260105000003", Name: "示例丙"},
	{CandidateID: "999999198804040046", IDType: exam.Resident, Serial: "0260105000004", Name: "示例丁"},
}

// Furnish gives an archive the roster and the yard's lines, and reports whether
// it has no exam yet. It refuses an archive that holds real ones.
func Furnish(ctx context.Context, a *archive.Archive) (empty bool, err error) {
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
	yard := site.None()
	yard.Coordinates = sim.Kerbs()
	lines, err := json.Marshal(yard)
	return empty, errors.Join(err, a.DB.SetSite(ctx, string(lines)), a.DB.AddToRoster(ctx, time.Now().In(a.Zone).Format(time.DateOnly), Candidates))
}

// AddSample adds one finished lap of the yard.
func AddSample(ctx context.Context, a *archive.Archive, vehicle string, c exam.Candidate) error {
	start := time.Now().Add(-10 * time.Minute).Truncate(time.Second)
	receiver, err := sim.New(sim.Config{Seed: rand.Uint64(), RateHz: 10, Start: start,
		Faults: []sim.Fault{{Kind: "float", From: 70 * time.Second, For: 4 * time.Second}}})
	if err != nil {
		return err
	}
	s, err := a.DB.Create(ctx, exam.Session{ID: uuid.New(), Candidate: c, Vehicle: vehicle, Origin: exam.FromSimulator, StartedAt: start})
	if err != nil {
		return err
	}
	for _, m := range []exam.Mark{
		{Kind: exam.ItemStart, Code: "A1", Label: "倒车入库", At: start.Add(12 * time.Second)},
		{Kind: exam.ItemEnd, Code: "A1", Label: "倒车入库", At: start.Add(34 * time.Second)},
		{Kind: exam.Deduction, Code: "D7", Label: "停车位置偏差", Deduction: 10, At: start.Add(56 * time.Second)},
	} {
		if err := a.DB.AddMark(ctx, s.ID, m); err != nil {
			return err
		}
	}
	batch := exam.Batch{Session: s.ID, Raw: receiver.Bytes(receiver.Lap()), StoppedAt: start.Add(receiver.Lap()), Score: new(90), ScoredBy: "demo"}
	assembler := nmea.NewAssembler(nmea.Options{OnEpoch: func(e nmea.Epoch) { batch.Points = append(batch.Points, e) }})
	_, _ = assembler.Write(batch.Raw) // never fails
	assembler.End()
	if _, err := a.DB.Append(ctx, &batch); err != nil {
		return err
	}
	_, err = a.Settle(ctx, s.ID)
	return err
}
