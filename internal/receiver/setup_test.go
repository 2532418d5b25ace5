package receiver_test

import (
	"fmt"
	"testing"

	"examtrack/internal/receiver"
	. "examtrack/internal/testkit"
)

func TestEachMakerIsAskedInItsOwnWords(t *testing.T) {
	for name, c := range map[string]struct {
		maker  string
		rateHz int
		want   []string
	}{
		"none":             {"", 5, nil},
		"unicore at 5 Hz":  {"unicore", 5, []string{"KSXT 0.2"}},
		"unicore at 50 Hz": {"unicore", 50, []string{"KSXT 0.02"}},
		"bynav at 10 Hz":   {"bynav", 10, []string{"SET OBSFREQ 10", "LOG KSXT ONTIME 0.1"}},
	} {
		t.Run(name, func(t *testing.T) { Equal(t, "commands", Must(receiver.SetUpCommands(c.maker, c.rateHz)), c.want) })
	}
}

func TestAnUnknownMakerOrRateIsRefused(t *testing.T) {
	_, err := receiver.SetUpCommands("trimble", 5)
	Contains(t, fmt.Sprint(err), "--receiver-command")
	_, err = receiver.SetUpCommands("unicore", 4)
	Contains(t, fmt.Sprint(err), "must be 5, 10")
}
