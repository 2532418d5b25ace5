package receiver

import (
	"context"
	"fmt"
	"slices"
	"time"

	"examtrack/internal/clock"
)

const (
	// measureFor is long enough to count a rate, and is the first pause between two askings.
	measureFor = 2 * time.Second
	// longestPause bounds the wait for a receiver that is switched on late.
	longestPause = 16 * time.Second
	// maxObservationHz is the most that Bynav's SET OBSFREQ is reported to take.
	maxObservationHz = 10
)

// SetUpCommands returns the lines that ask a maker's receiver for KSXT at a rate. None of them
// is the command that saves the configuration, but a Bynav M20 is reported to keep OBSFREQ regardless.
func SetUpCommands(maker string, rateHz int) ([]string, error) {
	if !slices.Contains([]int{5, 10, 20, 25, 50}, rateHz) {
		return nil, fmt.Errorf("the rate must be 5, 10, 20, 25 or 50 Hz, not %d", rateHz)
	}
	period := 1 / float64(rateHz)
	switch maker {
	case "":
		return nil, nil
	case "unicore":
		return []string{fmt.Sprintf("KSXT %g", period)}, nil
	case "bynav":
		// Without OBSFREQ an M20 answers OK and stays at 1 Hz.
		return []string{fmt.Sprintf("SET OBSFREQ %d", min(rateHz, maxObservationHz)), fmt.Sprintf("LOG KSXT ONTIME %g", period)}, nil
	}
	return nil, fmt.Errorf("unknown receiver %q: use unicore or bynav, or give --receiver-command", maker)
}

// KeepAsking calls ask, ever more seldom, for as long as the count of what has arrived grows by less
// than rateHz. A receiver that is booting misses its commands, and then sends what it had saved.
func KeepAsking(ctx context.Context, ask func() error, rateHz int, arrived func() int64) {
	enough := int64(0.75 * float64(rateHz) * measureFor.Seconds())
	pause, waited := measureFor, time.Duration(0)
	before := arrived()
	for clock.Wait(ctx, measureFor) {
		now := arrived()
		waited += measureFor
		switch {
		case now-before >= enough:
			pause, waited = measureFor, 0
		case waited >= pause:
			pause, waited = min(2*pause, longestPause), 0
			if err := ask(); err != nil {
				pause = measureFor // nothing was sent, so there is nothing to back off from
			}
		}
		before = now
	}
}
