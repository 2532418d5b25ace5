package receiver_test

import (
	"context"
	"errors"
	"fmt"
	"testing"
	"testing/synctest"
	"time"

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
		"bynav at 20 Hz":   {"bynav", 20, []string{"SET OBSFREQ 10", "LOG KSXT ONTIME 0.05"}},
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

func TestCommandsAreRepeatedEverMoreSeldomUntilTheirRateArrives(t *testing.T) {
	// The receiver sends 1 Hz, except from 50 s to 60 s. From 70 s it is unplugged.
	synctest.Test(t, func(t *testing.T) {
		began := time.Now()
		second := func() int64 { return int64(time.Since(began).Seconds()) }
		var askedAt []int64
		ask := func() error {
			askedAt = append(askedAt, second())
			if second() >= 70 {
				return errors.New("unplugged")
			}
			return nil
		}
		ctx, cancel := context.WithTimeout(t.Context(), 79*time.Second)
		defer cancel()
		receiver.KeepAsking(ctx, ask, 5, func() int64 { return second() + 4*(min(max(second(), 50), 60)-50) })
		Equal(t, "asked at", askedAt, []int64{2, 6, 14, 30, 46, 62, 66, 74, 76, 78})
	})
}
