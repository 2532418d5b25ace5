package demo

import (
	"context"
	"math/rand/v2"
	"time"

	"github.com/google/uuid"

	"examtrack/exam"
	"examtrack/internal/archive"
	"examtrack/internal/receiver/sim"
	"examtrack/nmea"
)

const sampleHz = 10

// AddSample adds one finished lap of the yard, with two deductions. The track bears out the one in the bay, and not the one in the curve.
func AddSample(ctx context.Context, a *archive.Archive, vehicle string, c exam.Candidate) error {
	course := Course()
	course.Start.North, course.WanderM = -0.22, 0 // this driver keeps a little to the south, and so reverses 7 cm too far
	config := sim.Config{Seed: rand.Uint64(), RateHz: sampleHz, Start: time.Now().Add(-10 * time.Minute).Truncate(time.Second), Course: course}
	truth, err := sim.New(config)
	if err != nil {
		return err
	}
	config.Faults = []sim.Fault{{Kind: "float", From: truth.Lap() - 12*time.Second, For: 4 * time.Second}}
	_, err = drive{candidate: c, vehicle: vehicle, config: config, length: truth.Lap(), marks: marksOf(truth), score: new(90)}.store(ctx, a)
	return err
}

// A drive is a made-up exam.
type drive struct {
	candidate exam.Candidate
	vehicle   string
	config    sim.Config
	length    time.Duration
	marks     []exam.Mark
	score     *int
}

// store takes it the way of a recorded exam, from the receiver's bytes to the sealed file.
func (d drive) store(ctx context.Context, a *archive.Archive) (exam.Session, error) {
	receiver, err := sim.New(d.config)
	if err != nil {
		return exam.Session{}, err
	}
	s := exam.Session{ID: uuid.New(), Candidate: d.candidate, Vehicle: d.vehicle, Origin: exam.FromSimulator, StartedAt: d.config.Start}
	if s, err = a.DB.Create(ctx, s); err != nil {
		return s, err
	}
	batch := exam.Batch{Session: s.ID, Raw: receiver.Bytes(d.length), Marks: d.marks, StoppedAt: s.StartedAt.Add(d.length), Score: d.score, ScoredBy: byDemo}
	assembler := nmea.NewAssembler(nmea.Options{OnEpoch: func(e nmea.Epoch) { batch.Points = append(batch.Points, e) }})
	_, _ = assembler.Write(batch.Raw) // never fails
	assembler.End()
	if _, err := a.DB.Append(ctx, &batch); err != nil {
		return s, err
	}
	return a.Settle(ctx, s.ID)
}

// marksOf plays the judging software, which makes each mark when the car gets to its place.
func marksOf(drive *sim.Receiver) (marks []exam.Mark) {
	epoch := 0
	mark := func(kind exam.MarkKind, code, label string, isThere func(sim.State) bool) {
		for epoch < drive.Epochs(drive.Lap()) && !isThere(drive.State(epoch)) {
			epoch++
		}
		m := exam.Mark{Kind: kind, Code: code, Label: label, At: drive.State(epoch).Time}
		if kind == exam.Deduction {
			m.Deduction = 5
		}
		marks = append(marks, m)
	}
	mark(exam.ItemStart, "20100", "倒车入库", func(s sim.State) bool { return s.Reversing })
	mark(exam.Deduction, "D1", "车身出线", func(s sim.State) bool { return s.NorthM < bayMouth && s.SpeedMS == 0 })
	mark(exam.ItemEnd, "20100", "倒车入库", func(s sim.State) bool { return s.EastM > bayEast+5 })
	mark(exam.ItemStart, "20300", "坡道定点停车和起步", func(s sim.State) bool { return s.NorthM > hillFoot-4 })
	mark(exam.ItemEnd, "20300", "坡道定点停车和起步", func(s sim.State) bool { return s.NorthM > hillFoot+2*rampLength+topSpan })
	mark(exam.ItemStart, "20600", "曲线行驶", func(s sim.State) bool { return s.EastM < curveEast+3 })
	mark(exam.Deduction, "D2", "车轮轧道路边缘线", func(s sim.State) bool { return s.Heading < 140 })
	mark(exam.ItemEnd, "20600", "曲线行驶", func(s sim.State) bool { return s.EastM < curveExit.East })
	return marks
}
