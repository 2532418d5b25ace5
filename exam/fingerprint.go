package exam

import (
	"encoding/binary"
	"hash/fnv"
	"math"
	"slices"

	"examtrack/nmea"
)

const (
	// runLength positions in a row, equal to the millimetre, do not happen twice by chance.
	runLength = 8
	// leastMoveM over a run leaves out a parked car, whose receiver may repeat itself.
	leastMoveM = 0.15
	// One run in about every dozen is kept: the least hash of each 24 in a row.
	// Two tracks that share 31 moving points therefore share a fingerprint.
	winnowing = 24
)

// Fingerprints returns hashes of the track's positions, without their times.
func (t Track) Fingerprints() ([]int64, error) {
	var run []nmea.Position
	var recent, prints []int64
	err := t(func(p *Point) error {
		if !p.HasFix() {
			return nil
		}
		run = append(run[max(len(run)-runLength+1, 0):], p.Position)
		if len(run) < runLength || DistanceM(&run[0], &p.Position) < leastMoveM {
			return nil
		}
		recent = append(recent[max(len(recent)-winnowing+1, 0):], hashRun(run))
		if len(recent) == winnowing {
			prints = appendNew(prints, slices.Min(recent))
		}
		return nil
	})
	if len(prints) == 0 {
		prints = recent // too short to winnow
	}
	return prints, err
}

func appendNew(prints []int64, hash int64) []int64 {
	if len(prints) > 0 && prints[len(prints)-1] == hash {
		return prints
	}
	return append(prints, hash)
}

// hashRun rounds to KSXT's eight decimals, so that a log and its track file agree.
// Stored fingerprints depend on it: it must never change.
func hashRun(run []nmea.Position) int64 {
	hash := fnv.New64a()
	b := make([]byte, 0, runLength*2*binary.MaxVarintLen64)
	for _, p := range run {
		b = binary.AppendVarint(b, int64(math.Round(p.Latitude.Value*1e8)))
		b = binary.AppendVarint(b, int64(math.Round(p.Longitude.Value*1e8)))
	}
	hash.Write(b)
	return int64(hash.Sum64() >> 1)
}
