package gnsslog_test

import (
	"bytes"
	"fmt"
	"io"
	"testing"
	"testing/iotest"
	"time"

	"examtrack/internal/format/gnsslog"
	"examtrack/internal/receiver/sim"
	. "examtrack/internal/testkit"
)

func TestATerminalsStampsShowWhichEpochAHeadingBelongsTo(t *testing.T) {
	const first = 100 // in a bend
	receiver := Receiver(sim.Config{Dialect: "gga-hdt"})
	for name, c := range map[string]struct {
		stamp    func(time.Time) string
		eachLine bool
		findings string
	}{
		"before each line":   {func(at time.Time) string { return at.Format("[2006-01-02 15:04:05,000] ") }, true, ""},
		"before each burst":  {func(at time.Time) string { return at.Format("[15:04:05.000]收←◆") }, false, ""},
		"on a line above it": {func(at time.Time) string { return at.Format("[2006-01-02 15:04:05.000]# RECV ASCII>\r\n") }, false, ""},
		"seconds since 1970": {func(at time.Time) string { return fmt.Sprintf("%.6f ", float64(at.UnixMilli())/1000) }, true, ""},
		"whole seconds":      {func(at time.Time) string { return at.Format("15:04:05 ") }, true, "assumed_order"},
		"none":               {func(time.Time) string { return "" }, true, "assumed_order"},
	} {
		t.Run(name, func(t *testing.T) {
			var saved []byte
			for n := first; n < first+8; n++ {
				for i, line := range bytes.SplitAfter(receiver.AppendEpoch(nil, n), []byte("\n"))[:3] {
					if n == first && i < 2 {
						continue // the log begins with the HDT
					}
					if c.eachLine || i == 0 || n == first {
						saved = append(saved, c.stamp(receiver.State(n).Time.Add(time.Duration(7*i)*time.Millisecond))...)
					}
					saved = append(saved, line...)
				}
			}
			log := gnsslog.New(func() (io.Reader, error) { return iotest.OneByteReader(bytes.NewReader(saved)), nil }, gnsslog.Options{})
			Equal(t, "findings", Kinds(Must(log.Report())), c.findings)
			want := Assemble(Epochs(receiver, first+1, first+8))
			Equal(t, "each heading is its own epoch's", Must(pointsOf(log))[3].Heading == want[3].Heading, c.findings == "")
		})
	}
}
