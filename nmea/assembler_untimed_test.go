package nmea_test

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"examtrack/internal/receiver/sim"
	. "examtrack/internal/testkit"
	"examtrack/nmea"
)

// A piece is what one read gives, and when.
type piece struct {
	bytes []byte
	at    time.Time
}

// onTheWire sends each epoch as one burst at 115200 baud, with its lines in the same shuffled order, and in pieces of any size.
func onTheWire(random *rand.Rand, receiver *sim.Receiver, first, epochs int) (pieces []piece) {
	const perByte = time.Second / 11520
	order := random.Uint64()
	for n := first; n < first+epochs; n++ {
		lines := slices.Collect(bytes.Lines(receiver.AppendEpoch(nil, n)))
		rand.New(rand.NewPCG(order, 0)).Shuffle(len(lines), func(i, j int) { lines[i], lines[j] = lines[j], lines[i] })
		at := receiver.State(n).Time.Add(time.Duration(random.IntN(8)) * time.Millisecond)
		for _, part := range Cut(random, slices.Concat(lines...), 120) {
			at = at.Add(time.Duration(len(part)) * perByte)
			pieces = append(pieces, piece{part, at})
		}
	}
	return pieces
}

func joinAt(pieces []piece, skip int) (epochs []nmea.Epoch, stats nmea.Stats) {
	assembler := nmea.NewAssembler(nmea.Options{Near: Start, OnEpoch: func(e nmea.Epoch) { epochs = append(epochs, e) }})
	for _, p := range pieces {
		if skip < len(p.bytes) {
			assembler.Arrival(p.at)
			Must(assembler.Write(p.bytes[skip:]))
		}
		skip = max(skip-len(p.bytes), 0)
	}
	assembler.End()
	return epochs, assembler.Stats()
}

// turning returns the first epoch of a bend, in which each epoch has a heading of its own.
func turning(receiver *sim.Receiver, epochs int) int {
	straight := 0
	for n := 1; n-straight <= epochs; n++ {
		if turn := receiver.State(n).Heading - receiver.State(n-1).Heading; turn > -0.1 && turn < 0.1 {
			straight = n
		}
	}
	return straight + 1
}

func TestJoiningALiveStreamAtAnyByteChangesNoHeading(t *testing.T) {
	const epochs, settling = 9, 3
	seeds := uint64(8)
	if testing.Short() {
		seeds = 1
	}
	for _, dialect := range []string{"gga-hdt", "gga-ths", "gll", "gsi", "nmea", "gga-uniheading", "ksxt-nmea"} {
		for seed := range seeds {
			t.Run(fmt.Sprint(dialect, " seed ", seed), func(t *testing.T) {
				random := rand.New(rand.NewPCG(seed, 5))
				receiver := Receiver(sim.Config{Dialect: dialect, RateHz: 5})
				first := turning(receiver, epochs)
				if dialect == "ksxt-nmea" { // whose once-a-second lines would change the shuffle
					first, receiver = 1, Receiver(sim.Config{Dialect: dialect, RateHz: 10})
				}
				pieces := onTheWire(random, receiver, first, epochs)
				for skip := range len(receiver.AppendEpoch(nil, first)) {
					got, stats := joinAt(pieces, skip)
					Equal(t, "assumed order", stats.AssumedOrder, false)
					for i, e := range got[len(got)-(epochs-settling):] {
						truth := receiver.State(first + settling + i)
						Equal(t, "time", e.Time.Value.UTC, truth.Time)
						near(t, fmt.Sprint("heading, joined at byte ", skip), e.Heading, truth.Heading, 0.01)
					}
				}
			})
		}
	}
}

// A link that has stalled delivers its queue in pieces that end anywhere.
func TestAPauseWithinABacklogChangesNoHeading(t *testing.T) {
	const epochs = 16
	receiver := Receiver(sim.Config{Dialect: "gga-hdt", RateHz: 10})
	first := turning(receiver, epochs)
	stream := Epochs(receiver, first, first+epochs)
	want, _ := joinAt([]piece{{stream, Start}}, 0)
	for cut := len(stream) / 2; cut < len(stream); cut++ {
		got, _ := joinAt([]piece{{stream[:cut], Start}, {stream[cut:], Start.Add(30 * time.Millisecond)}}, 0)
		if !slices.Equal(got, want) {
			t.Fatalf("a pause before %.20q changes the track", stream[cut:])
		}
	}
}

func TestWithNoTimesOfArrivalAnOrderIsAssumedOnlyIfTheStreamBeginsUntimed(t *testing.T) {
	stream := Epochs(Receiver(sim.Config{Dialect: "gga-hdt"}), 0, 5)
	for start, assumed := range map[string]bool{"GGA,": false, "HDT,": true} {
		t.Run(start, func(t *testing.T) {
			_, stats := joinAt([]piece{{bytes: stream}}, bytes.Index(stream, []byte(start))-3)
			Equal(t, "assumed", stats.AssumedOrder, assumed)
		})
	}
}
