package recorder_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	"examtrack/internal/receiver/sim"
	. "examtrack/internal/testkit"
)

func TestASlowSubscriberIsDroppedAndDelaysNothing(t *testing.T) {
	withRig(t, sim.Config{}, func(r *rig) {
		points, cancel := r.Subscribe()
		defer cancel()
		r.start()
		r.send(Epochs(r.receiver, 0, 2000))
		Equal(r, "points", r.stored().Points, 2000)
		got := 0
		for range points {
			got++
		}
		Equal(r, "it got only the first", got > 0 && got < 2000, true)
	})
}

func TestTheStatusNamesWhatStandsInTheWay(t *testing.T) {
	for fault, want := range map[string]string{
		"gap@1h+1s":        "",
		"no-fix@0s+1h":     "no_fix",
		"float@0s+1h":      "not_rtk_fixed",
		"no-heading@0s+1h": "no_heading",
		"damage@1s+200ms":  "damaged_lines",
		"damage@0s+1h":     "wrong_checksums no_points",
	} {
		t.Run(fault, func(t *testing.T) {
			withRig(t, sim.Config{Faults: []sim.Fault{Must(sim.ParseFault(fault))}}, func(r *rig) {
				r.play(0, 15)
				Equal(r, "notices", strings.TrimSpace(r.alarms()+" "+r.warnings()), want)
			})
		})
	}
}

func TestAReceiverThatFallsTo1HzGivesOneSteadyWarning(t *testing.T) {
	withRig(t, sim.Config{}, func(r *rig) {
		r.play(0, 26)
		var notices []string
		for second := 6; second < 14; second++ {
			time.Sleep(time.Until(Start.Add(time.Duration(second) * time.Second)))
			r.send(r.receiver.AppendEpoch(nil, 5*second))
			for range 9 {
				time.Sleep(110 * time.Millisecond)
				notices = append(notices, r.alarms()+r.warnings())
			}
		}
		Equal(r, "notices", slices.Compact(notices), []string{"low_rate"})
	})
}
