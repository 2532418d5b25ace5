package recorder_test

import (
	"bytes"
	"slices"
	"strings"
	"testing"
	"time"

	"examtrack/exam"
	"examtrack/internal/receiver/sim"
	. "examtrack/internal/testkit"
)

const weeks1024 = 1024 * 7 * 24 * time.Hour

// stamped returns a receiver on the same drive, whose clock is off.
func stamped(dialect string, off time.Duration) *sim.Receiver {
	return Receiver(sim.Config{Dialect: dialect, Start: Start.Add(off)})
}

// playFrom is play for another receiver.
func (r *rig) playFrom(other *sim.Receiver, from, to int) []byte {
	own := r.receiver
	r.receiver = other
	defer func() { r.receiver = own }()
	return r.play(from, to)
}

func TestOneWrongStampChangesNothingButTheFindings(t *testing.T) {
	const epochs = 14
	for name, c := range map[string]struct {
		dialect string
		off     time.Duration
		at      int
	}{
		"the first is 8 hours behind":    {"ksxt", -8 * time.Hour, 0},
		"the first is a day behind":      {"ksxt", -24 * time.Hour, 0},
		"the first is 1024 weeks behind": {"ksxt", -weeks1024, 0},
		"the first says 2080":            {"ksxt", 54 * 366 * 24 * time.Hour, 0},
		"the first RMC is a day behind":  {"gga-hdt", -24 * time.Hour, 0},
		"one in the middle is ahead":     {"ksxt", 8 * time.Hour, 7},
		"the last is a day ahead":        {"ksxt", 24 * time.Hour, epochs - 1},
	} {
		t.Run(name, func(t *testing.T) {
			withRig(t, sim.Config{Dialect: c.dialect}, func(r *rig) {
				r.start()
				sent := r.play(0, c.at)
				sent = append(sent, r.playFrom(stamped(c.dialect, c.off), c.at, c.at+1)...)
				sent = append(sent, r.play(c.at+1, epochs)...)
				Equal(r, "state", r.stored().State, exam.Recording)
				r.stop()

				s, report := r.stored(), r.report()
				Equal(r, "start and stop", []time.Time{s.StartedAt, s.StoppedAt.Truncate(r.step)}, []time.Time{Start, Start.Add(epochs * r.step)})
				Equal(r, "findings", Kinds(report), "date_corrected")
				Equal(r, "points, and misdated ones", []int{report.Points, report.Findings[0].Count}, []int{epochs, 1})
				if c.dialect == "ksxt" {
					Equal(r, "file", r.file(), sent)
				}
			})
		})
	}
}

func TestKSXTThatRunsAheadOfGGAEndsNothing(t *testing.T) {
	for _, ahead := range []time.Duration{18 * time.Second, 8 * time.Hour} {
		t.Run(ahead.String(), func(t *testing.T) {
			withRig(t, sim.Config{Dialect: "gga-hdt"}, func(r *rig) {
				r.config.TimeLimit = time.Minute // which the steps add up to within a second
				r.reboot(0)
				r.start()
				ksxt := stamped("ksxt", ahead)
				for n := range 20 {
					r.send(ksxt.AppendEpoch(r.receiver.AppendEpoch(nil, n), n))
					time.Sleep(r.step)
				}
				Equal(r, "state", r.stored().State, exam.Recording)
				r.stop()
				for line := range bytes.Lines(Epochs(ksxt, 0, 20)) {
					Contains(r, string(r.file()), string(line))
				}
				Equal(r, "there is a finding", len(r.report().Findings) > 0, true)
				Equal(r, "start", r.stored().StartedAt, Start)
			})
		})
	}
}

func TestAMissedWeekRolloverIsCorrectedWhereTheComputerSaysSo(t *testing.T) {
	for name, c := range map[string]struct {
		dialect     string
		computerOff time.Duration
		start       time.Time
		findings    string
		lineDate    string
	}{
		"KSXT stays as it is":       {"ksxt", 0, Start, "date_corrected", "20060522"},
		"a composed line is mended": {"gga-hdt", 0, Start, "date_corrected", "20260105"},
		"a computer years off":      {"ksxt", 5 * 366 * 24 * time.Hour, Start.Add(-weeks1024), "clock_mismatch", "20060522"},
	} {
		t.Run(name, func(t *testing.T) {
			withRig(t, sim.Config{}, func(r *rig) {
				r.config.Clock = func() time.Time { return time.Now().Add(c.computerOff) }
				r.reboot(0)
				r.start()
				r.playFrom(stamped(c.dialect, -weeks1024), 0, 12)
				r.stop()
				Equal(r, "start", r.stored().StartedAt, c.start)
				Equal(r, "findings", Kinds(r.report()), c.findings)
				Equal(r, "lines with that date", strings.Count(string(r.file()), "$KSXT,"+c.lineDate), 12)
			})
		})
	}
}

func TestAWrongStampBesideARestartEndsNothingAndLeavesTheTrueGap(t *testing.T) {
	for name, c := range map[string]struct {
		at       int
		off      time.Duration
		findings string
	}{
		"the last before it":      {11, -24 * time.Hour, "gap date_corrected restart"},
		"the first after it":      {22, -24 * time.Hour, "gap restart date_corrected"},
		"one past the time limit": {22, 9 * time.Minute, "gap time_backwards restart"},
	} {
		t.Run(name, func(t *testing.T) {
			withRig(t, sim.Config{}, func(r *rig) {
				r.config.TimeLimit = 5 * time.Minute
				r.reboot(0)
				r.start()
				for n := 0; n < 34; n++ {
					if n == 12 {
						r.reboot(10 * r.step)
						n += 10
					}
					off := time.Duration(0)
					if n == c.at {
						off = c.off
					}
					r.playFrom(stamped("ksxt", off), n, n+1)
				}
				Equal(r, "state and points", []any{r.stored().State, r.stored().Points}, []any{exam.Recording, 24})
				Equal(r, "start", r.stored().StartedAt, Start)
				report := r.report()
				Equal(r, "findings", slices.Sorted(strings.FieldsSeq(Kinds(report))), slices.Sorted(strings.FieldsSeq(c.findings)))
				if c.off < 0 {
					gap := slices.IndexFunc(report.Findings, func(f exam.Finding) bool { return f.Kind == exam.Gap })
					Equal(r, "the gap", report.Findings[gap].DurationS, 2.2)
				}
			})
		})
	}
}
