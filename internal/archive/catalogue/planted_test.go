package catalogue_test

import (
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/google/uuid"

	"examtrack/exam"
	"examtrack/internal/archive"
	"examtrack/internal/receiver/sim"
	"examtrack/internal/review"
	. "examtrack/internal/testkit"
)

// A sitting is a constructed exam. Each item is one leg of its drive.
type sitting struct {
	candidate  int
	vehicle    string
	config     sim.Config
	subject    int
	items      int // that it drives to their end
	deductions []int
	score      *int
	later      *exam.Revision
}

// newSitting returns an honest exam. Drivers differ by about a fifth in pace, and by as much again from item to item.
func newSitting(random *rand.Rand, n int) sitting {
	s := sitting{candidate: n, vehicle: fmt.Sprint(1 + n%6), subject: 2, items: 3}
	stretch := 1.0
	if n%6 >= 4 { // two cars take the road test, which is three times as long
		s.subject, stretch = 3, 3
	}
	course := &sim.Course{Ground: func(sim.Pose) (float64, float64) { return 0, 0 }, WanderM: 0.3}
	pace := stretch * math.Exp(0.18*random.NormFloat64())
	for _, metres := range []float64{10, 16, 24} {
		length := metres * stretch * (0.85 + 0.3*random.Float64())
		course.Legs = append(course.Legs, sim.Leg{TopSpeed: 1.6 * pace * math.Exp(0.15*random.NormFloat64()), Arcs: []sim.Arc{sim.Straight(length / 2), sim.Left(20, 1.4*length)}})
	}
	s.config = sim.Config{Seed: random.Uint64(), Course: course, Start: Start.Add(time.Duration(n/18)*24*time.Hour + time.Duration(n%18)*10*time.Minute)}
	s.deductions = [][]int{nil, nil, nil, {10}, {10, 10}, {10, 10, 10}, {100}, {10, 100}}[random.IntN(8)]
	if slices.Contains(s.deductions, 100) {
		s.items = random.IntN(3) // a failure ends the exam in the middle of the next
	}
	s.score = new(100)
	for _, d := range s.deductions {
		*s.score = max(*s.score-d, 0)
	}
	if kind := []string{"float", "no-heading", "jump", "", "", "", "", ""}[random.IntN(8)]; kind != "" {
		s.config.Faults = []sim.Fault{{Kind: kind, From: 3 * time.Second, For: 2 * time.Second}}
	}
	return s
}

// marks returns the exam's marks, and how long it lasts. A leg ends where the car next stands.
func (s sitting) marks() (marks []exam.Mark, length time.Duration) {
	drive, epoch := Receiver(s.config), 0
	until := func(isMoving bool) time.Time {
		for (drive.State(epoch).SpeedMS > 0) != isMoving {
			epoch++
		}
		return drive.State(epoch).Time
	}
	for item := range min(s.items+1, 3) {
		code := fmt.Sprintf("%d0%d00", s.subject, item+1)
		marks = append(marks, exam.Mark{Kind: exam.ItemStart, Code: code, At: until(true)})
		if item == s.items {
			epoch += 10
			break
		}
		marks = append(marks, exam.Mark{Kind: exam.ItemEnd, Code: code, At: until(false)})
	}
	for i, d := range s.deductions {
		marks = append(marks, exam.Mark{Kind: exam.Deduction, Code: fmt.Sprint("D", i), Deduction: d, At: drive.State(epoch).Time})
	}
	return marks, time.Duration(epoch+1) * 200 * time.Millisecond
}

func (s sitting) store(t *testing.T, a *archive.Archive, marks []exam.Mark, length time.Duration) uuid.UUID {
	c := exam.Candidate{CandidateID: fmt.Sprintf("999999900101%03d", s.candidate), IDType: exam.Resident, Serial: fmt.Sprint(s.candidate)}
	id := Must(a.DB.Create(t.Context(), exam.Session{ID: uuid.New(), Candidate: c, Vehicle: s.vehicle, Origin: exam.FromSimulator, StartedAt: s.config.Start})).ID
	Must(a.DB.Append(t.Context(), &exam.Batch{
		Session: id, Points: Assemble(Receiver(s.config).Bytes(length)), Marks: marks, StoppedAt: s.config.Start.Add(length), Score: s.score,
	}))
	Must(a.Settle(t.Context(), id))
	if s.later != nil {
		Must(a.Revise(t.Context(), id, *s.later))
	}
	return id
}

func (s sitting) sit(t *testing.T, a *archive.Archive) uuid.UUID {
	marks, length := s.marks()
	return s.store(t, a, marks, length)
}

// sitHonestly stores 500 exams. Some are retakes in another car, begin as another is stopped, or are cancelled before the car moves.
func sitHonestly(t *testing.T, a *archive.Archive, random *rand.Rand) (honest []uuid.UUID) {
	var before sitting
	for n := range 500 {
		s := newSitting(random, n)
		marks, length := s.marks()
		switch {
		case n > 0 && before.score != nil && *before.score < 80 && random.IntN(2) == 0:
			_, lasted := before.marks()
			s.candidate, s.config.Start = before.candidate, before.config.Start.Add(lasted+time.Second).Truncate(time.Second)
			marks, length = s.marks()
		case n%40 == 7:
			marks, length, s.score, s.later = nil, time.Second, nil, &exam.Revision{At: Start, Reason: "started by mistake"}
		case n%25 == 3:
			marks = nil // the judging software sent none
		}
		honest, before = append(honest, s.store(t, a, marks, length)), s
	}
	return honest
}

// plant stores one exam of each kind, and the other exam of each pair.
func plant(t *testing.T, a *archive.Archive, random *rand.Rand) map[uuid.UUID]string {
	n := 600
	passing := func() sitting {
		n += 6
		s := newSitting(random, n)
		s.config.Start, s.config.Faults = Start.Add(time.Duration(n-600)*9*time.Hour+5*time.Minute), nil
		s.items, s.deductions, s.score = 3, nil, new(100)
		return s
	}
	planted := map[uuid.UUID]string{}
	changes := map[string]func(*sitting){
		"score_mismatch": func(s *sitting) { s.deductions = []int{100} },
		"too_short":      func(s *sitting) { s.items = 0 },
		"item_time long": func(s *sitting) { s.config.Course.Legs[1].TopSpeed = 0.4 },
		"incomplete gap": func(s *sitting) {
			s.config.Faults = []sim.Fault{{Kind: "gap", From: 5 * time.Second, For: time.Second}}
		},
		"corrected": func(s *sitting) {
			s.score, s.later = new(70), &exam.Revision{At: Start, Score: new(100), Reason: "appeal"}
		},
		"cancelled": func(s *sitting) { s.score, s.later = nil, &exam.Revision{At: Start, Reason: "started too late"} },
	}
	for _, want := range slices.Sorted(maps.Keys(changes)) {
		s := passing()
		changes[want](&s)
		planted[s.sit(t, a)] = want
	}

	original, copied, here, there := passing(), passing(), passing(), passing()
	copied.config.Seed, copied.config.Course = original.config.Seed, original.config.Course
	there.candidate, there.vehicle, there.config.Start = here.candidate, "2", here.config.Start.Add(10*time.Second)
	for want, pair := range map[string][]sitting{"replayed_track": {original, copied}, "two_cars": {here, there}} {
		planted[pair[0].sit(t, a)], planted[pair[1].sit(t, a)] = want, want
	}

	hurried, parked := passing(), passing()
	marks, length := hurried.marks()
	marks[5].At = marks[4].At.Add(3 * time.Second)
	planted[hurried.store(t, a, marks, length)] = "item_time short"
	marks, length = parked.marks()
	parked.config.Course.Legs[2].TopSpeed = 0.01
	planted[parked.store(t, a, marks, length)] = "item_time still"
	return planted
}

// The labels are constructed, and say nothing of how often real exams are flagged.
func TestAmongFiveHundredHonestExamsEachPlantedKindIsFlagged(t *testing.T) {
	Slow(t)
	t.Parallel()
	a := newArchive(t)
	honest, planted := sitHonestly(t, a, rand.New(rand.NewPCG(1, 0))), plant(t, a, rand.New(rand.NewPCG(2, 0)))
	flagsOf := func(id uuid.UUID) (flags []string) {
		for _, f := range Must(a.Catalogue.Flags(t.Context(), id)) {
			flags = append(flags, string(f.Kind), string(f.Kind)+" "+f.Detail)
		}
		return flags
	}
	kinds := map[string]bool{}
	for id, want := range planted {
		Equal(t, fmt.Sprint(want, " is among ", flagsOf(id)), slices.Contains(flagsOf(id), want), true)
		kinds[flagsOf(id)[0]] = true
	}
	Equal(t, "kinds", len(kinds), len(review.Kinds))

	flagged := slices.DeleteFunc(honest, func(id uuid.UUID) bool { return flagsOf(id) == nil })
	for _, id := range flagged {
		t.Log("an honest exam has ", Must(a.Catalogue.Flags(t.Context(), id)))
	}
	Equal(t, fmt.Sprint(len(flagged), " honest exams are at most 1%"), len(flagged) <= 5, true)
}
