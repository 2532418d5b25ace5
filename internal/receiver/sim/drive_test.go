package sim_test

import (
	"math"
	"testing"
	"time"

	"examtrack/internal/receiver/sim"
	. "examtrack/internal/testkit"
)

func TestTheDriveIsPhysicallyConsistent(t *testing.T) {
	receiver := Receiver(sim.Config{Seed: 7, RateHz: 10})
	var reversed, climbed bool
	for n := 1; n < receiver.Epochs(2*receiver.Lap()); n++ {
		a, b := receiver.State(n-1), receiver.State(n)
		miss := math.Hypot(b.EastM-a.EastM-(a.EastMS+b.EastMS)/20, b.NorthM-a.NorthM-(a.NorthMS+b.NorthMS)/20)
		if miss > 0.025 || math.Abs(b.UpM-a.UpM-(a.UpMS+b.UpMS)/20) > 0.05 {
			t.Fatalf("epoch %d: the move does not match the velocity", n)
		}
		slip := math.Abs(math.Remainder(b.Course-b.Heading, 360))
		if b.SpeedMS > 0 && (b.Reversing && slip < 179 || !b.Reversing && slip > 1) {
			t.Fatalf("epoch %d: course %v with heading %v", n, b.Course, b.Heading)
		}
		reversed, climbed = reversed || b.Reversing, climbed || b.Pitch > 5 && b.UpMS > 0
	}
	Equal(t, "reversed and climbed", reversed && climbed, true)
}

func TestTheSeedDecidesTheBytes(t *testing.T) {
	drive := func(seed uint64) string { return string(Receiver(sim.Config{Seed: seed}).Bytes(5 * time.Second)) }
	Equal(t, "same seed", drive(1), drive(1))
	Equal(t, "another seed is the same", drive(1) == drive(2), false)
}
