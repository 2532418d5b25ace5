package exam_test

import (
	"slices"
	"testing"
	"time"

	"examtrack/exam"
	"examtrack/internal/receiver/sim"
	. "examtrack/internal/testkit"
	"examtrack/nmea"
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

func straightDrive(count int) []exam.Point {
	points := make([]exam.Point, count)
	for i := range points {
		points[i].Latitude = nmea.Some(float64(3180000000+500*i) / 1e8)
		points[i].Longitude = nmea.Some(float64(11720000000+i*i) / 1e8)
	}
	return points
}

func TestWinnowingBeginsAt31Points(t *testing.T) {
	Equal(t, "of 30, every run", len(Must(exam.TrackOf(straightDrive(30)).Fingerprints())), 23)
	Equal(t, "of 31, the least", len(Must(exam.TrackOf(straightDrive(31)).Fingerprints())), 1)
}

// Stored fingerprints are compared with new ones for as long as an archive lives.
func TestFingerprintsAreThoseOfTheFirstRelease(t *testing.T) {
	for name, c := range map[string]struct {
		points int
		want   []int64
	}{
		"one run":  {8, []int64{4218833302194447557}},
		"winnowed": {80, []int64{6164890138689894, 85702045395188206, 678791310224758384, 1207646220586758829, 1043957221266767354}},
	} {
		t.Run(name, func(t *testing.T) {
			Equal(t, "fingerprints", Must(exam.TrackOf(straightDrive(c.points)).Fingerprints()), c.want)
		})
	}
}
