package nmea

import "slices"

// loss counts the position sentences that could not be used since the last that could.
type loss struct {
	ofType   [positionSources]int
	nameless int
}

// epochs returns how many epochs they would have filled. An epoch has one sentence of each type.
func (l *loss) epochs() int { return max(slices.Max(l.ofType[:]), l.nameless) }
