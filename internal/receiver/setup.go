package receiver

import (
	"fmt"
	"io"
	"slices"
	"time"
)

// betweenCommands gives a receiver time to act on one line before the next.
const betweenCommands = 50 * time.Millisecond

// SetUpCommands returns the lines that ask a maker's receiver for KSXT at a
// rate. None of them saves the receiver's configuration.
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
		return []string{fmt.Sprintf("SET OBSFREQ %d", rateHz), fmt.Sprintf("LOG KSXT ONTIME %g", period)}, nil
	}
	return nil, fmt.Errorf("unknown receiver %q: use unicore or bynav, or give --receiver-command", maker)
}

// send does not read the replies: only the rate that arrives can be trusted.
func send(w io.Writer, commands []string) error {
	for i, command := range commands {
		if i > 0 {
			time.Sleep(betweenCommands)
		}
		if _, err := io.WriteString(w, command+"\r\n"); err != nil {
			return fmt.Errorf("send %q to the receiver: %w", command, err)
		}
	}
	return nil
}
