package forward

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"testing"

	. "examtrack/internal/testkit"
)

func TestTheCRCIsCRC24Q(t *testing.T) {
	Equal(t, "its check value", crc24q([]byte("123456789")), 0xCDE703)
}

func randomBytes(random *rand.Rand, count int) (data []byte) {
	for range count {
		data = append(data, byte(random.Uint32()))
	}
	return data
}

func frameOf(payload []byte) []byte {
	frame := append([]byte{rtcmMark, byte(len(payload) >> 8), byte(len(payload))}, payload...)
	crc := crc24q(frame)
	return append(frame, byte(crc>>16), byte(crc>>8), byte(crc))
}

func TestOnlyWholeFramesWithARightCRCAreFoundHoweverTheBytesAreCut(t *testing.T) {
	for seed := range uint64(50) {
		random := rand.New(rand.NewPCG(seed, 3))
		var stream []byte
		var want, got [][]byte
		for range 20 {
			frame := frameOf(randomBytes(random, []int{0, 1023, random.IntN(300)}[random.IntN(3)]))
			spoiled := bytes.Clone(frame)
			spoiled[random.IntN(len(frame))] ^= 1 << random.IntN(8)
			others := [][]byte{nil, []byte("FRESET\r\n"), {rtcmMark, 3, 255}, frame[:2+random.IntN(len(frame)-4)], spoiled, randomBytes(random, 2000)}
			stream, want = slices.Concat(stream, others[random.IntN(len(others))], frame), append(want, frame)
		}
		finder := frameFinder{onFrame: func(frame []byte) { got = append(got, bytes.Clone(frame)) }}
		for _, piece := range Cut(random, stream, 1+random.IntN(3000)) {
			Must(finder.Write(piece))
			Equal(t, "memory is bounded", len(finder.tail) <= longestFrame, true)
		}
		Equal(t, "frames", got, want)
	}
}
