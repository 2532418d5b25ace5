package recorder_test

import (
	"bytes"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"examtrack/internal/receiver/sim"
	. "examtrack/internal/testkit"
	"examtrack/recorder"
)

func TestALineWithARightChecksumIsUnreadAndNeverDamaged(t *testing.T) {
	for name, c := range map[string]struct{ dialect, extra, alarms, findings string }{
		"beside a good track": {"ksxt", "GPHDT,1.0,M", "", "unread_lines"},
		"with no other":       {"", "GPGGA,013000", "no_readable_points", "unread_lines gap"},
	} {
		t.Run(name, func(t *testing.T) {
			withRig(t, sim.Config{}, func(r *rig) {
				r.start()
				for n := range 10 {
					if c.dialect != "" {
						r.send(r.receiver.AppendEpoch(nil, n))
					}
					r.send([]byte(sim.Line(c.extra)))
					time.Sleep(r.step)
				}
				heard := r.Status().Receiver
				Equal(r, "unread and damaged", []int64{heard.UnreadLines, heard.DamagedLines}, []int64{10, 0})
				Equal(r, "notices", []string{r.alarms(), r.warnings()}, []string{c.alarms, "unread_lines"})
				r.stop()
				report := r.report()
				Equal(r, "findings", Kinds(report), c.findings)
				Equal(r, "unread", report.Findings[0].Count, 10)
			})
		})
	}
}

// They come in one piece, as after a stall, so no silence shows the gap.
func TestDamagedLinesAtEitherEndAreAGapIfTheyWouldFillOverASecond(t *testing.T) {
	for fault, want := range map[string]string{
		"damage@0s+1200ms":     "gap",
		"damage@0s+1s":         "",
		"damage@2800ms+1200ms": "gap",
		"damage@3s+1s":         "",
	} {
		t.Run(fault, func(t *testing.T) {
			withRig(t, sim.Config{Faults: []sim.Fault{Must(sim.ParseFault(fault))}}, func(r *rig) {
				r.start()
				r.send(Epochs(r.receiver, 0, 20))
				r.stop()
				Equal(r, "findings", strings.TrimSpace(strings.Replace(Kinds(r.report()), "damaged_lines", "", 1)), want)
			})
		})
	}
}

func TestASecondSenderIsAnAlarmAndOneFinding(t *testing.T) {
	withRig(t, sim.Config{}, func(r *rig) {
		var second atomic.Bool
		r.config.CheckSource = func(n *recorder.Notices) {
			if second.Load() {
				n.Alarm("second_sender", "another car sends too")
			}
		}
		r.reboot(0)
		r.start()
		second.Store(true)
		r.play(0, 5)
		Equal(r, "alarms", r.alarms(), "second_sender")
		second.Store(false)
		r.play(5, 10)
		r.stop()
		report := r.report()
		Equal(r, "findings", Kinds(report), "second_sender")
		Equal(r, "complete", report.Complete, true)
	})
}

func TestAPortThatOpensBetweenAGGAAndItsHDTKeepsEachHeadingWithItsEpoch(t *testing.T) {
	withRig(t, sim.Config{Dialect: "gga-hdt"}, func(r *rig) {
		first := r.receiver.AppendEpoch(nil, 0)
		r.send(first[bytes.LastIndexByte(first, '$'):])
		time.Sleep(r.step)
		r.start()
		r.play(1, 10)
		r.stop()
		Equal(r, "findings", Kinds(r.report()), "")
		var want []byte
		for _, p := range Assemble(Epochs(r.receiver, 1, 10)) {
			want = append(p.AppendLine(want), "\r\n"...)
		}
		Equal(r, "file", r.file(), want)
	})
}

func TestASentenceThatIsAlwaysDamagedMakesABoundedNumberOfEvents(t *testing.T) {
	Slow(t)
	withRig(t, sim.Config{}, func(r *rig) {
		r.start()
		const epochs = 2500
		for n := range epochs {
			r.send(append([]byte("$GPHDT,1.0,T*00\r\n"), r.receiver.AppendEpoch(nil, n)...))
			time.Sleep(r.step)
		}
		r.stop()
		Equal(r, "there are few more than 1,000 events", len(Must(r.disk.Events(r.Context(), r.session.ID))) < 1010, true)
		Equal(r, "damaged lines", r.report().Findings[0].Count, epochs)
	})
}
