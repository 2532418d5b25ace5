package car_test

import (
	"context"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"
	"testing/synctest"
	"time"

	"examtrack/exam"
	"examtrack/internal/archive"
	"examtrack/internal/archive/datadir"
	"examtrack/internal/receiver/sim"
	. "examtrack/internal/testkit"
	"examtrack/internal/testkit/rig"
)

const (
	day  = 24 * time.Hour
	step = 200 * time.Millisecond
)

// anyError returns a usual error of a clock half of the time, and otherwise anything from seconds to decades.
func anyError(random *rand.Rand) time.Duration {
	usual := []time.Duration{18 * time.Second, -8 * time.Hour, 8 * time.Hour, -day, day, -1024 * 7 * day, 54 * 366 * day, -time.Duration(Start.UnixNano())}
	if random.IntN(2) == 0 {
		return usual[random.IntN(len(usual))]
	}
	seconds := random.Int64N(1 << (1 + random.IntN(30)))
	return time.Duration(seconds*int64(1-2*random.IntN(2))) * time.Second
}

// mistimed is a car with a retention of one day, whose clocks cannot be trusted.
type mistimed struct {
	*rig.Car
	random   *rand.Rand
	computer *Clock
	stop     func()
}

func bootMistimed(t *testing.T, data datadir.Dir, random *rand.Rand) *mistimed {
	m := &mistimed{random: random, computer: NewClock(Start.Add(anyError(random)))}
	intervals := archive.DefaultIntervals
	intervals.Upkeep, intervals.Retain = step, 5*step
	m.Car = rig.NewCar(t, rig.ArchiveIn(t, data, archive.Config{Clock: m.computer, Intervals: intervals}), "01")
	m.stop = rig.Run(t, func(ctx context.Context) { m.Archive.Retain(ctx, day, m.ReadClocks) })
	return m
}

// drive sends epochs at 5 Hz, of which up to four have a wrong time. Now and then the computer's clock is set anew.
func (m *mistimed) drive(from, to int) (sent []byte) {
	spoiled := map[int]bool{}
	for range 1 + m.random.IntN(4) {
		spoiled[[]int{from, from + 1, to - 1, from + m.random.IntN(to-from)}[m.random.IntN(4)]] = true
	}
	for n := from; n < to; n++ {
		start := Start
		if spoiled[n] {
			start = Start.Add(anyError(m.random))
		}
		if m.random.IntN(20) == 0 {
			m.computer.Set(Start.Add(anyError(m.random)))
		}
		line := Receiver(sim.Config{Start: start}).AppendEpoch(nil, n)
		due := time.Now().Add(step)
		m.Send(line)
		time.Sleep(time.Until(due))
		m.computer.Pass(step)
		sent = append(sent, line...)
	}
	return sent
}

func TestNoFewWrongTimesAndNoComputersClockCostAnExam(t *testing.T) {
	trials := uint64(60)
	if testing.Short() {
		trials = 3
	}
	for seed := range trials {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			t.Parallel()
			data, random := datadir.Dir(QuickDir(t)), rand.New(rand.NewPCG(seed, 12))
			var s exam.Session
			var sent []byte
			synctest.Test(t, func(t *testing.T) {
				m := bootMistimed(t, data, random)
				id := start(t, m.Car)
				sent = m.drive(0, 25)
				Equal(t, "state before the stop", Must(m.Session(t.Context(), id)).State, exam.Recording)
				s = Must(m.Stop(t.Context(), id, new(90), "li"))
				m.drive(25, 40)
			})
			synctest.Test(t, func(t *testing.T) {
				m := bootMistimed(t, data, random)
				m.drive(40, 65)
				Equal(t, "retention has run", Must(m.Archive.DB.Age(t.Context())).Counted > 0, true)
				Must(m.Session(t.Context(), s.ID))
			})

			Equal(t, "file", Must(os.ReadFile(filepath.Join(data.Exports(), "2026-01-05", s.FileName))), sent)
			const slip = 10 * time.Second // a stamp that is no further off is not told from a delay
			if s.StartedAt.Sub(Start).Abs() > slip || s.StoppedAt.Sub(Start.Add(25*step)).Abs() > slip {
				t.Errorf("the exam is from %v to %v", s.StartedAt, s.StoppedAt)
			}
		})
	}
}
