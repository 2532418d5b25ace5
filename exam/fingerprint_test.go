package exam_test

import (
	"slices"
	"testing"
	"time"

	"examtrack/exam"
	"examtrack/internal/receiver/sim"
	. "examtrack/internal/testkit"
)

func TestOnlyAReplaySharesFingerprints(t *testing.T) {
	lap := func(config sim.Config) []exam.Point { return Assemble(Receiver(config).Bytes(2 * time.Minute)) }
	share := func(a, b []exam.Point) bool {
		prints := Must(exam.TrackOf(a).Fingerprints())
		return slices.ContainsFunc(Must(exam.TrackOf(b).Fingerprints()), func(p int64) bool { return slices.Contains(prints, p) })
	}
	original := lap(sim.Config{Seed: 1})
	shifted := lap(sim.Config{Seed: 1, Start: Start.Add(99 * time.Hour), Dialect: "gga-hdt"})
	Equal(t, "with other times and sentences", share(original, shifted), true)
	Equal(t, "a piece of it", share(original, shifted[401:441]), true)
	Equal(t, "a short one", share(original[20:40], shifted[20:40]), true)
	for seed := range uint64(30) {
		Equal(t, "an honest drive", share(original, lap(sim.Config{Seed: seed + 2})), false)
	}
	parked := slices.Repeat(original[:5], 100)
	Equal(t, "parked cars", share(parked, parked), false)
}
