package doctor_test

import (
	"context"
	"io"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"examtrack/internal/receiver/doctor"
	"examtrack/internal/receiver/sim"
	. "examtrack/internal/testkit"
	"examtrack/nmea"
)

// recording is a receiver that sends its pieces 0.2 s apart, and then falls silent.
type recording [][]byte

func (recording) String() string { return "recording" }

func (pieces recording) Open(context.Context) (io.ReadCloser, error) {
	r, w := io.Pipe()
	go func() {
		for _, piece := range pieces {
			if _, err := w.Write(piece); err != nil {
				return
			}
			time.Sleep(200 * time.Millisecond)
		}
	}()
	return r, nil
}

func drive(dialect string, faults ...string) (pieces recording) {
	receiver := Receiver(sim.Config{Dialect: dialect}, faults...)
	for n := range 25 {
		pieces = append(pieces, receiver.AppendEpoch(nil, n))
	}
	return pieces
}

// examine listens for five seconds of synctest's virtual time.
func examine(t *testing.T, source recording) (told string, meets bool) {
	synctest.Test(t, func(t *testing.T) {
		var out strings.Builder
		meets = Must(doctor.Listen(t.Context(), source, nmea.Strict, 5*time.Second)).Tell(&out)
		told = out.String()
		time.Sleep(time.Second) // lets the recording end
	})
	return told, meets
}

func TestTheDoctorSaysWhatItHearsAndWhatToDo(t *testing.T) {
	for name, c := range map[string]struct {
		source recording
		meets  bool
		want   []string
	}{
		"Unicore":        {drive("ksxt"), true, []string{"21 fields and an XOR, like Unicore's", "5 Hz", "RTK fixed, 26 satellites", "This meets"}},
		"Bynav":          {drive("ksxt-bynav"), true, []string{"22 fields and a CRC-32, like Bynav's"}},
		"a terminal":     {drive("ksxt-terminal"), true, []string{"an exam terminal's"}},
		"no checksum":    {drive("ksxt-document"), true, []string{"the protocol document's", "damage to them cannot be seen"}},
		"no KSXT":        {drive("gga-hdt"), true, []string{"GGA, RMC, HDT", "composed from the other sentences"}},
		"float":          {drive("ksxt", "float@0s+1h"), true, []string{"RTK float", "corrections arrive"}},
		"no heading":     {drive("ksxt", "no-heading@0s+1h"), true, []string{"Heading:   none", "front antenna"}},
		"no fix":         {drive("ksxt", "no-fix@0s+1h"), false, []string{"does NOT meet", "into the open"}},
		"a damaged line": {drive("ksxt", "damage@1s+200ms"), false, []string{"(1 of 25 lines)", "shielding", "Points are missing"}},
		"falls silent":   {drive("ksxt")[:10], false, []string{"Points are missing"}},
		"silent":         {nil, false, []string{"sends nothing"}},
	} {
		t.Run(name, func(t *testing.T) {
			told, meets := examine(t, c.source)
			Contains(t, told, c.want...)
			Equal(t, "meets the rule", meets, c.meets)
		})
	}
}
