package seal

import (
	"cmp"
	"slices"
)

// Ranges are numbers of seals in one chain, as runs from a first to a last. A whole chain is one run.
type Ranges [][2]int64

// Add adds a number that is above all others.
func (r *Ranges) Add(number int64) {
	if last := len(*r) - 1; last >= 0 && (*r)[last][1] == number-1 {
		(*r)[last][1] = number
		return
	}
	*r = append(*r, [2]int64{number, number})
}

// Has reports whether the number is in one of the runs.
func (r Ranges) Has(number int64) bool {
	at, _ := slices.BinarySearchFunc(r, number, func(run [2]int64, number int64) int { return cmp.Compare(run[1], number) })
	return at < len(r) && r[at][0] <= number
}

// All yields the numbers in order.
func (r Ranges) All(yield func(int64) bool) {
	for _, run := range r {
		for number := run[0]; number <= run[1]; number++ {
			if !yield(number) {
				return
			}
		}
	}
}
