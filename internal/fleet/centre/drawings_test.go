package centre

import (
	"testing"

	"examtrack/exam"
	. "examtrack/internal/testkit"
)

func TestACarIsOfferedOnlyWhatWasUploadedForIt(t *testing.T) {
	adopted, uploaded := exam.DrawingVersion{SHA256: "adopted", Actor: "(archive)"}, exam.DrawingVersion{SHA256: "uploaded", Actor: "admin"}
	earlier, own, another := exam.DrawingVersion{Vehicle: "01", SHA256: "earlier"}, exam.DrawingVersion{Vehicle: "01"}, exam.DrawingVersion{Vehicle: "02"}
	Equal(t, "the first release's background", newestOf([]exam.DrawingVersion{adopted, another}).forCar("01"), nil)
	Equal(t, "uploads", newestOf([]exam.DrawingVersion{adopted, earlier, uploaded, own, another}).forCar("01"), []exam.DrawingVersion{own, uploaded})
}
