package measure_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"examtrack/exam"
	"examtrack/internal/measure"
	. "examtrack/internal/testkit"
	"examtrack/nmea"
)

// standing adds that many seconds at y.
func standing(y, seconds float64) []stance {
	return slices.Repeat([]stance{{y: y}}, int(math.Round(seconds/step.Seconds())))
}

// moving starts and ends gently, and leaves out its first stance.
func moving(from, to, seconds float64) []stance {
	return along(int(seconds/step.Seconds()), func(share float64) stance { return stance{y: from + (to-from)*(1-math.Cos(share*math.Pi))/2} })[1:]
}

func describe(stops []measure.Stop) (words string) {
	for _, s := range stops {
		rollback := "?"
		if s.RollbackM != nil {
			rollback = fmt.Sprintf("%.2f", *s.RollbackM)
		}
		words += fmt.Sprintf("[%.1f s, rolled %s, reversed %.1f]", s.DurationS, rollback, s.ReversedM)
	}
	return words
}

func TestStopsAndRollback(t *testing.T) {
	arrive := moving(0, 5, 4)
	gap := each(standing(5, 2), func(s *stance) { s.isMissing = true })
	for name, c := range map[string]struct {
		stances []stance
		want    string
	}{
		"a clean start":     {slices.Concat(arrive, standing(5, 4.2), moving(5, 10, 4)), "[4.2 s, rolled 0.00, reversed 0.0]"},
		"one second":        {slices.Concat(arrive, standing(5, 1), moving(5, 10, 4)), "[1.0 s, rolled 0.00, reversed 0.0]"},
		"under a second":    {slices.Concat(arrive, standing(5, 0.6), moving(5, 10, 4)), ""},
		"a creep at 4 cm/s": {along(100, func(share float64) stance { return stance{y: 0.8 * share} }), ""},
		"a rollback":        {slices.Concat(arrive, standing(5, 3), moving(5, 4.65, 1), moving(4.65, 10, 4)), "[3.0 s, rolled 0.35, reversed 0.0]"},
		"a rollback that is braked": {slices.Concat(arrive, standing(5, 3), moving(5, 4.82, 1), standing(4.82, 2), moving(4.82, 10, 4)),
			"[3.0 s, rolled 0.18, reversed 0.0][2.0 s, rolled 0.00, reversed 0.0]"},
		"a rollback that ends the exam": {slices.Concat(arrive, standing(5, 3), moving(5, 4.4, 1)), "[3.0 s, rolled 0.60, reversed 0.0]"},
		"driving off in reverse": {slices.Concat(arrive, standing(5, 2), moving(5, 0, 4), standing(0, 2), moving(0, 5, 4)),
			"[2.0 s, rolled 0.00, reversed 5.0][2.0 s, rolled 0.00, reversed 0.0]"},
		"a long roll down the hill": {onHill(slices.Concat(arrive, standing(5, 2), moving(5, 3.2, 2), moving(3.2, 10, 4)), 1), "[2.0 s, rolled 1.80, reversed 0.0]"},
		"a pause in reversing":      {slices.Concat(moving(5, 1, 4), standing(1, 2), moving(1, 0.5, 1), moving(0.5, 5, 4)), "[2.0 s, rolled 0.00, reversed 0.5]"},
		"a gap in a standstill": {slices.Concat(arrive, standing(5, 2), gap, standing(5, 3), moving(5, 10, 4)),
			"[2.0 s, rolled ?, reversed 0.0][2.8 s, rolled 0.00, reversed 0.0]"},
		"RTK float": {each(slices.Concat(arrive, standing(5, 3), moving(5, 10, 4)), func(s *stance) { s.edit = inFloat }), "[2.8 s, rolled ?, reversed 0.0]"},
	} {
		t.Run(name, func(t *testing.T) { Equal(t, "stops", describe(yards[0].measure(saloon(), c.stances).Stops), c.want) })
	}
}

func TestNoiseNeitherSplitsAStopNorMakesARollback(t *testing.T) {
	for seed := range uint64(50) {
		noise := rand.New(rand.NewPCG(seed, 0)).NormFloat64
		stances := each(slices.Concat(moving(0, 5, 4), standing(5, 30), moving(5, 10, 4)), func(s *stance) {
			s.x, s.y = s.x+0.004*noise(), s.y+0.004*noise()
		})
		stops := yards[1].measure(saloon(), stances).Stops
		Equal(t, fmt.Sprint("stops with seed ", seed), len(stops), 1)
		near(t, "duration", stops[0].DurationS, 30, 0.41)
		Equal(t, "rollback", *stops[0].RollbackM, 0)
	}
}

func TestEachItemRunsFromItsStartToItsEnd(t *testing.T) {
	mark := func(kind exam.MarkKind, code string, seconds float64) exam.Mark {
		return exam.Mark{Kind: kind, Code: code, At: Start.Add(time.Duration(seconds * float64(time.Second)))}
	}
	item := func(code string, seconds time.Duration, duration *float64) exam.Item {
		return exam.Item{Code: code, Start: nmea.Instant{UTC: Start.Add(seconds * time.Second)}, DurationS: duration}
	}
	m := Must(measure.Scene{}.Measure(exam.TrackOf(nil), []exam.Mark{
		mark(exam.ItemEnd, "never begun", 1),
		mark(exam.ItemStart, "20100", 2), mark(exam.ItemStart, "20300", 3), mark(exam.Deduction, "20100", 4),
		mark(exam.ItemEnd, "20100", 98.4), mark(exam.ItemEnd, "20100", 99),
		mark(exam.ItemStart, "20600", 100), mark(exam.ItemEnd, "", 120),
	}))
	Equal(t, "items", m.Items, []exam.Item{item("20100", 2, new(96.4)), item("20300", 3, nil), item("20600", 100, new(20.0))})
}

func TestANoisyReceiverStillShowsOneStop(t *testing.T) {
	for seed := range uint64(20) {
		noise := rand.New(rand.NewPCG(seed, 2)).NormFloat64
		stances := each(slices.Concat(moving(0, 5, 4), standing(5, 10), moving(5, 4.7, 1), moving(4.7, 10, 4)), func(s *stance) {
			s.x, s.y = s.x+0.015*noise(), s.y+0.015*noise()
		})
		stops := yards[1].measure(saloon(), stances).Stops
		Equal(t, fmt.Sprint("stops with seed ", seed), len(stops), 1)
		near(t, "rollback", *stops[0].RollbackM, 0.3, 0.05)
	}
}

func TestARollThatIsSlowerThanAStandstillStillCounts(t *testing.T) {
	creep := along(125, func(share float64) stance { return stance{y: 5 - 0.35*share} })
	stops := yards[0].measure(saloon(), slices.Concat(moving(0, 5, 4), standing(5, 2), creep, moving(4.65, 10, 4))).Stops
	near(t, "rollback", *stops[0].RollbackM, 0.35, 0.01)
}
