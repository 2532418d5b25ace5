package archive_test

import (
	"testing"

	"examtrack/internal/archive"
	. "examtrack/internal/testkit"
	"examtrack/internal/testkit/rig"
)

// From a stop with a score to the sealed file, for as many points as 30 minutes at 20 Hz have.
func BenchmarkSettle(b *testing.B) {
	for b.Loop() {
		b.StopTimer()
		a := rig.Archive(b, archive.Config{})
		s := rig.Stored(b, a, rig.Exam{Epochs: 36_000, Score: new(100)})
		b.StartTimer()
		Equal(b, "complete", *Must(a.Settle(b.Context(), s.ID)).Complete, true)
	}
}
