package nmea_test

import (
	"bytes"
	"encoding/json"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"examtrack/internal/receiver/sim"
	. "examtrack/internal/testkit"
	"examtrack/nmea"
)

func seedStreams(add func([]byte)) {
	for _, dialect := range sim.Dialects() {
		add(Epochs(Receiver(sim.Config{Dialect: dialect}, "damage@200ms+200ms", "no-fix@400ms+200ms"), 0, 3))
	}
}

func FuzzFramer(f *testing.F) {
	seedStreams(func(stream []byte) { f.Add(stream, uint64(1)) })
	f.Add(append(bytes.Repeat([]byte("#A,"), 700), "#TESTA,1*00\n"...), uint64(2))
	f.Fuzz(func(t *testing.T, stream []byte, seed uint64) {
		whole := frames(stream)
		Equal(t, "frames of the cut stream", frames(Cut(rand.New(rand.NewPCG(seed, 0)), stream, 40)...), whole)
		for _, frame := range whole {
			Contains(t, string(stream), frame.Text)
		}
	})
}

// Lenient lets the fuzzer's lines past the checksum, into the decoders.
func FuzzDecode(f *testing.F) {
	seedStreams(func(stream []byte) {
		for line := range strings.FieldsSeq(string(stream)) {
			f.Add(line)
		}
	})
	f.Fuzz(func(t *testing.T, line string) {
		sentence, err := nmea.Frame{Text: line}.Decode(nmea.Lenient)
		Equal(t, "a sentence or an error", sentence == nil, err != nil)
		_, err = json.Marshal(sentence)
		OK(t, err)
	})
}

func FuzzAssembler(f *testing.F) {
	seedStreams(func(stream []byte) { f.Add(stream) })
	f.Fuzz(func(t *testing.T, stream []byte) {
		last := -1
		assembler := nmea.NewAssembler(nmea.Options{Checksums: nmea.Lenient, Near: Start, OnEpoch: func(e nmea.Epoch) {
			Equal(t, "the index rises", e.Index > last, true)
			last = e.Index
			_, err := nmea.Frame{Text: string(e.AppendLine(nil))}.Decode(nmea.Lenient)
			OK(t, err) // storage reads every line back
		}})
		Must(assembler.Write(stream))
		assembler.End()
	})
}

// One operation is one sentence: framed, checked and decoded.
func BenchmarkSentence(b *testing.B) {
	for _, dialect := range []string{"nmea", "ksxt", "logs"} {
		b.Run(dialect, func(b *testing.B) {
			lines := bytes.SplitAfter(Receiver(sim.Config{Dialect: dialect}).Bytes(time.Minute), []byte("\n"))
			lines = lines[:len(lines)-1]
			var framer nmea.Framer
			decode := func(f nmea.Frame) { Must(f.Decode(nmea.Strict)) }
			b.ReportAllocs()
			for i := 0; b.Loop(); i++ {
				framer.Push(lines[i%len(lines)], decode)
			}
		})
	}
}

func BenchmarkAssembler(b *testing.B) {
	stream := Receiver(sim.Config{Dialect: "nmea"}).Bytes(10 * time.Minute)
	b.SetBytes(int64(len(stream)))
	for b.Loop() {
		Must(nmea.NewAssembler(nmea.Options{}).Write(stream))
	}
}
