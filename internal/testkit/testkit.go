// Package testkit holds what the tests of several packages share. Only tests import it.
package testkit

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"

	"examtrack/exam"
	"examtrack/internal/receiver/sim"
	"examtrack/nmea"
)

// Start is 09:30 on 5 January 2026 in China.
var Start = time.Date(2026, time.January, 5, 1, 30, 0, 0, time.UTC)

// Made-up candidates: no region has the code 999999.
var (
	First  = exam.Candidate{CandidateID: "999999199001010016", IDType: exam.Resident, Serial: "0260105000001"}
	Second = exam.Candidate{CandidateID: "999999199502020028", IDType: exam.Resident, Serial: "0260105000002"}
)

// Must returns v, and panics on an error, which fails the test with its place.
func Must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// OK ends the test on an error.
func OK(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// Equal ends the test unless got and want are deeply equal.
func Equal[T any](t testing.TB, what string, got, want T) {
	t.Helper()
	if reflect.DeepEqual(got, want) {
		return
	}
	a, b, same := shown(got), shown(want), 0
	for same < min(len(a), len(b)) && a[same] == b[same] {
		same++
	}
	from := max(same-200, 0)
	t.Fatalf("%s, from byte %d:\n got %.500s\nwant %.500s", what, from, a[from:], b[from:])
}

func shown(v any) string {
	if b, ok := v.([]byte); ok {
		return string(b)
	}
	return fmt.Sprintf("%+v", v)
}

// Contains ends the test unless text holds each part.
func Contains(t testing.TB, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Fatalf("want %q in:\n%.2000s", part, text)
		}
	}
}

// Eventually waits for a condition, and ends the test if it does not come.
func Eventually(t testing.TB, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(60 * time.Second); !holds(); time.Sleep(5 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting until %s", what)
		}
	}
}

// Slow leaves a test out of a -short run, because it has to wait or work for a second or more.
func Slow(t testing.TB) {
	t.Helper()
	if testing.Short() {
		t.Skip("it is slow")
	}
}

// Receiver returns a simulated receiver that starts at Start unless told otherwise.
func Receiver(config sim.Config, faults ...string) *sim.Receiver {
	if config.Start.IsZero() {
		config.Start = Start
	}
	for _, text := range faults {
		config.Faults = append(config.Faults, Must(sim.ParseFault(text)))
	}
	return Must(sim.New(config))
}

// Epochs returns what a receiver sends from epoch from up to epoch to.
func Epochs(r *sim.Receiver, from, to int) (b []byte) {
	for n := from; n < to; n++ {
		b = r.AppendEpoch(b, n)
	}
	return b
}

// Assemble returns the points of a stream that comes in the given pieces.
func Assemble(pieces ...[]byte) (points []exam.Point) {
	assembler := nmea.NewAssembler(nmea.Options{OnEpoch: func(e nmea.Epoch) { points = append(points, e) }})
	for _, piece := range pieces {
		Must(assembler.Write(piece))
	}
	assembler.End()
	return points
}

// Cut cuts data at random places, into pieces of at most longest bytes.
func Cut(random *rand.Rand, data []byte, longest int) (pieces [][]byte) {
	for len(data) > 0 {
		n := min(1+random.IntN(longest), len(data))
		pieces, data = append(pieces, data[:n]), data[n:]
	}
	return pieces
}

// Kinds lists the kinds of a report's findings, in order.
func Kinds(r exam.Report) string {
	var kinds []string
	for _, f := range r.Findings {
		kinds = append(kinds, string(f.Kind))
	}
	return strings.Join(kinds, " ")
}

// Capture returns a real receiver's output. The captures belong to others and
// are not part of the project, so the test skips without them.
func Capture(t testing.TB, name string) []byte {
	t.Helper()
	dir := os.Getenv("EXAMTRACK_CAPTURES")
	if dir == "" {
		t.Skip("EXAMTRACK_CAPTURES does not name a folder of real captures")
	}
	return Must(os.ReadFile(filepath.Join(dir, name)))
}

// KSXTLines returns a stream's KSXT lines as a track file holds them.
func KSXTLines(stream []byte) string {
	var b strings.Builder
	for line := range strings.Lines(string(stream)) {
		if at := strings.Index(line, "$KSXT,"); at >= 0 {
			b.WriteString(strings.TrimSpace(line[at:]) + "\r\n")
		}
	}
	return b.String()
}
