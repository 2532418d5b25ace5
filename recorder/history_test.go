package recorder

import (
	"math"
	"math/rand/v2"
	"reflect"
	"testing"
	"time"

	"examtrack/exam"
	"examtrack/internal/receiver/sim"
	. "examtrack/internal/testkit"
	"examtrack/nmea"
)

// fill gives every field a value of its own, so that one which is added to a point later cannot be left out of the history.
func fill(v reflect.Value, random *rand.Rand) {
	switch v.Interface().(type) {
	case time.Time:
		v.Set(reflect.ValueOf(Start.Add(time.Duration(random.Int64N(1e15))).UTC()))
		return
	case bool:
		v.SetBool(true)
	case string:
		v.SetString("no KSXT")
	case float64:
		v.SetFloat([]float64{random.NormFloat64(), math.Copysign(0, -1)}[random.IntN(2)])
	case int:
		v.SetInt(1 + random.Int64N(1e6))
	case nmea.Quality:
		v.SetUint(1 + random.Uint64N(6))
	default:
		for _, field := range v.Fields() {
			fill(field, random)
		}
	}
}

func TestTheHistoryGivesBackEveryValueOfAPoint(t *testing.T) {
	random, h := rand.New(rand.NewPCG(1, 1)), newHistory()
	want := Assemble(Epochs(Receiver(sim.Config{}), 0, 5))
	for range 20 {
		var p exam.Point
		fill(reflect.ValueOf(&p).Elem(), random)
		want = append(want, p)
	}
	for _, p := range want {
		h.add(&input{kind: inputPoint, moment: moment{time.Now(), time.Now()}, point: arrived{Point: p, at: time.Now()}})
	}
	blocks, _ := h.snapshot()
	var got []exam.Point
	for in := range blocks[0].inputs {
		got = append(got, in.point.Point)
	}
	Equal(t, "points", got, want)
	for i := range want {
		Equal(t, "line", string(got[i].AppendKSXT(nil)), string(want[i].AppendKSXT(nil)))
	}
}

func TestTheHistoryIsBoundedWhateverComes(t *testing.T) {
	h, noise, random := newHistory(), make([]byte, 64<<10), rand.NewChaCha8([32]byte{})
	for range 2 * maxHistory / len(noise) {
		Must(random.Read(noise))
		h.add(&input{kind: inputRaw, moment: moment{monotonic: time.Now()}, raw: noise})
	}
	Equal(t, "it is nearly full, and no more", h.size > maxHistory*9/10 && h.size <= maxHistory, true)
}

// The decoder is shared, so its channels must not belong to the virtual time of whichever test uses it first.
func init() { unpacker() }
