package demo

import (
	"context"
	"fmt"
	"math/rand/v2"
	"runtime"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"

	"examtrack/exam"
	"examtrack/internal/archive"
	"examtrack/internal/receiver/sim"
)

// PassMark is the fleet demo's, unless its visitor gives another.
const PassMark = 80

const (
	historyDays = 21
	// Only so many cars have a history, so that a large fleet starts as quickly as a small one.
	historyCars = 6
	// The last of those has had a loose antenna for so many days.
	failingDays = 11
)

// pastExam is a drive, and what was decided about it later.
type pastExam struct {
	drive
	later *exam.Revision
}

// AddHistory gives a centre the exams of the last three weeks. Most are plain. There is also one case
// of each flag, and a car whose antenna has begun to fail.
func AddHistory(ctx context.Context, a *archive.Archive, cars int) error {
	exams := plainHistory(time.Now().In(a.Zone), Vehicles(min(cars, historyCars)))
	plant(exams)
	work, ctx := errgroup.WithContext(ctx)
	work.SetLimit(runtime.GOMAXPROCS(0) + 1) // one of them waits for the disk
	// One candidate's exams are stored in order, because that numbers their attempts.
	for _, attempts := range byCandidate(exams) {
		work.Go(func() error {
			for _, e := range attempts {
				if err := e.store(ctx, a); err != nil {
					return err
				}
			}
			return nil
		})
	}
	return work.Wait()
}

func (e pastExam) store(ctx context.Context, a *archive.Archive) error {
	s, err := e.drive.store(ctx, a)
	if err != nil || e.later == nil {
		return err
	}
	e.later.Actor, e.later.At = byDemo, s.StoppedAt.Add(10*time.Minute)
	if err := a.DB.Revise(ctx, s.ID, *e.later); err != nil { // whether or not the visitor has locked the scores
		return err
	}
	_, err = a.Settle(ctx, s.ID)
	return err
}

// byCandidate also keeps a copied track behind its original, which could not be told if they were stored at once.
func byCandidate(exams []pastExam) (groups [][]pastExam) {
	for _, e := range exams {
		at := slices.IndexFunc(groups, func(group []pastExam) bool {
			return group[0].candidate == e.candidate || group[0].config.Seed == e.config.Seed
		})
		if at < 0 {
			at, groups = len(groups), append(groups, nil)
		}
		groups[at] = append(groups[at], e)
	}
	return groups
}

// plainHistory is the same for the same day. The centre rests at weekends.
func plainHistory(today time.Time, vehicles []string) (exams []pastExam) {
	random := rand.New(rand.NewPCG(1, 0))
	people := 0
	for daysAgo := historyDays; daysAgo > 0; daysAgo-- {
		morning := time.Date(today.Year(), today.Month(), today.Day()-daysAgo, 8, 30, 0, 0, today.Location())
		if morning.Weekday() == time.Saturday || morning.Weekday() == time.Sunday {
			continue
		}
		for i, vehicle := range vehicles {
			for turn := range 1 + random.IntN(2) + (historyCars-len(vehicles))/2 {
				people++
				start := morning.Add(time.Duration(turn)*time.Hour + time.Duration(random.IntN(1800))*time.Second)
				sat := []pastExam{lapOf(pastCandidate(people), vehicle, start, random)}
				if *sat[0].score < PassMark && random.IntN(2) == 0 {
					sat = append(sat, lapOf(pastCandidate(people), vehicle, start.Add(5*time.Minute), random))
				}
				if i == len(vehicles)-1 && daysAgo <= failingDays {
					loosenAntenna(sat, random)
				}
				exams = append(exams, sat...)
			}
		}
	}
	return exams
}

func pastCandidate(n int) exam.Candidate {
	surnames, names := []rune("王李张刘陈杨黄赵周吴徐"), []rune("甲乙丙丁戊己庚辛壬癸子丑寅卯辰巳午未申")
	return exam.Candidate{
		CandidateID: fmt.Sprintf("9999999%d0%d1%d%03d", n%10, 1+n%9, n%7, n), IDType: exam.Resident,
		Serial: fmt.Sprintf("02600%08d", 4000+n), Name: fmt.Sprintf("%c例%c", surnames[n%len(surnames)], names[n%len(names)]),
	}
}

// lapOf returns a whole lap, whose score is what its deductions leave.
func lapOf(c exam.Candidate, vehicle string, start time.Time, random *rand.Rand) pastExam {
	e := pastExam{drive: drive{candidate: c, vehicle: vehicle, config: sim.Config{Seed: random.Uint64(), Start: start, Course: Course()}}}
	deductions := [][]int{{0, 0}, {0, 0}, {0, 0}, {10, 0}, {0, 10}, {10, 10}, {100, 0}, {0, 100}}
	e.judge(deductions[random.IntN(len(deductions))])
	if random.IntN(6) == 0 {
		e.config.Faults = []sim.Fault{{Kind: "float", From: time.Duration(10+random.IntN(70)) * time.Second, For: 4 * time.Second}}
	}
	return e
}

// judge drives the lap, and takes that much off at each of the two places where the sample has a deduction.
func (e *pastExam) judge(deductions []int) {
	truth, _ := sim.New(e.config) // the rate and the dialect are the default ones
	e.length, e.marks, e.score = truth.Lap(), nil, new(100)
	for _, m := range marksOf(truth) {
		if m.Kind == exam.Deduction {
			m.Deduction, deductions = deductions[0], deductions[1:]
			*e.score = max(*e.score-m.Deduction, 0)
		}
		if m.Kind != exam.Deduction || m.Deduction > 0 {
			e.marks = append(e.marks, m)
		}
	}
}

func loosenAntenna(exams []pastExam, random *rand.Rand) {
	for i := range exams {
		seconds := func(least, more int) time.Duration { return time.Duration(least+random.IntN(more)) * time.Second }
		exams[i].config.Faults = []sim.Fault{{Kind: "float", From: seconds(5, 30), For: seconds(25, 40)}, {Kind: "no-heading", From: seconds(40, 30), For: seconds(5, 15)}}
	}
}

// plant turns some of the exams into one case of each flag, spread over the last two weeks.
func plant(exams []pastExam) {
	var firsts []*pastExam // of candidates who have no other
	for i, e := range exams {
		isRetaken := i+1 < len(exams) && exams[i+1].candidate == e.candidate
		if i >= len(exams)/3 && !isRetaken && exams[i-1].candidate != e.candidate {
			firsts = append(firsts, &exams[i])
		}
	}
	clean := []int{0, 0}
	cases := []func(e, before *pastExam){
		func(e, before *pastExam) { e.config.Seed = before.config.Seed; e.judge(clean) },
		func(e, _ *pastExam) { e.length, e.marks, e.score = 18*time.Second, nil, new(100) },
		func(e, _ *pastExam) { e.judge([]int{0, 100}); e.score = new(90) },
		func(e, _ *pastExam) { e.config.Course.Legs[1].TopSpeed /= 6; e.judge(clean) },
		func(e, _ *pastExam) {
			e.config.Faults = []sim.Fault{{Kind: "gap", From: 40 * time.Second, For: 6 * time.Second}}
		},
		func(e, _ *pastExam) {
			e.judge(clean)
			e.score, e.later = new(10), &exam.Revision{Score: new(100), Reason: "成绩误录"}
		},
		func(e, _ *pastExam) {
			e.judge([]int{100, 0})
			e.score, e.later = nil, &exam.Revision{Reason: "车辆或设备故障"}
		},
		func(e, before *pastExam) {
			if e.vehicle != before.vehicle {
				e.candidate, e.config.Start = before.candidate, before.config.Start.Add(50*time.Second)
				e.judge(clean)
			}
		},
	}
	step := len(firsts) / len(cases)
	for i, change := range cases {
		at := (i+1)*step - 1
		for at > i*step+1 && firsts[at].vehicle == firsts[at-1].vehicle { // the last case needs two cars
			at--
		}
		change(firsts[at], firsts[at-1])
	}
}
