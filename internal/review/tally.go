package review

import "examtrack/exam"

const (
	// An exam's signal is weak if less than this share of its points is RTK fixed, or has a heading.
	soundShare = 0.9
	// So many weak exams are no chance.
	leastWeak = 3
	// A car stands out once its share of weak exams is this many times that of the other cars.
	timesTheRest = 3
)

// The shares of weak exams from which a car stands out. One day has few exams, and so needs more.
const (
	WeakShareOfPeriod = 0.25
	WeakShareOfDay    = 0.5
)

// IsVoid reports whether the exam does not count.
func (e *Exam) IsVoid() bool { return e.State == exam.Void }

// IsWeak reports whether the track looks as it does when an antenna, a cable or the corrections fail.
func (e *Exam) IsWeak() bool {
	return e.IsIncomplete || float64(min(e.FixedPoints, e.HeadedPoints)) < soundShare*float64(e.Points)
}

// Tally adds up exams. Only Flagged counts void ones too.
type Tally struct {
	Exams       int   `json:"exams"`
	Scored      int   `json:"scored"`
	Passed      *int  `json:"passed"` // nil with no pass mark
	Complete    int   `json:"complete"`
	Weak        int   `json:"weak"`
	Flagged     int   `json:"flagged"`
	Simulated   int   `json:"simulated"`
	Imported    int   `json:"imported"`
	Points      int64 `json:"points"`
	FixedPoints int64 `json:"rtk_fixed_points"`
}

// Add counts one exam.
func (t *Tally) Add(e *Exam, passMark int, isFlagged bool) {
	if passMark > 0 && t.Passed == nil {
		t.Passed = new(int)
	}
	t.Flagged += oneIf(isFlagged)
	if e.IsVoid() {
		return
	}
	t.Exams++
	t.Scored += oneIf(e.State == exam.Scored)
	if e.Passed(passMark) {
		*t.Passed++
	}
	t.Complete += oneIf(e.IsComplete)
	t.Weak += oneIf(e.IsWeak())
	t.Simulated += oneIf(e.IsSimulated)
	t.Imported += oneIf(e.IsImported)
	t.Points += int64(e.Points)
	t.FixedPoints += int64(e.FixedPoints)
}

func oneIf(holds bool) int {
	if holds {
		return 1
	}
	return 0
}

// StandsOut reports whether a car has at least that share of weak exams, and far more than the rest. all includes the car.
func (t Tally) StandsOut(all Tally, leastShare float64) bool {
	if t.Weak < leastWeak {
		return false
	}
	own, rest := float64(t.Weak)/float64(t.Exams), float64(all.Weak-t.Weak)/float64(max(all.Exams-t.Exams, 1))
	return own >= leastShare && own >= timesTheRest*rest
}
