package doctor_test

import (
	"context"
	"io"
	"regexp"
	"slices"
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

// without takes a type of sentence out of a recording, and ends each epoch with the bodies in its place.
func (pieces recording) without(kind string, bodies ...string) (changed recording) {
	for _, piece := range pieces {
		piece = regexp.MustCompile(`\$..`+kind+`.*\n`).ReplaceAll(piece, nil)
		for _, body := range bodies {
			piece = append(piece, sim.Line(body)...)
		}
		changed = append(changed, piece)
	}
	return changed
}

func aheadOfGGA() recording {
	pieces, ahead := drive("gga-hdt"), Receiver(sim.Config{Start: Start.Add(18 * time.Second)})
	for n := range pieces {
		pieces[n] = ahead.AppendEpoch(pieces[n], n)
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

func TestTheDoctorBlamesNoCableOrAntennaForAnotherCause(t *testing.T) {
	for name, c := range map[string]struct {
		source recording
		want   []string
	}{
		"no heading sentence": {drive("gga-hdt").without("HDT"), []string{"sends no heading sentence"}},
		"an unknown one":      {drive("gga-hdt").without("HDT", "PXYZ,17.2"), []string{"Unknown:   25 × PXYZ", "it does not know PXYZ"}},
		"an unread one":       {drive("gga-hdt").without("HDT", "GPHDT,east,T"), []string{`Unread:    25 × HDT (heading "east")`, "carries it cannot be read"}},
		"unread positions":    {drive("hpd").without("HPD", "GPHPD,2409"), []string{"in a form that cannot be read: 25 × HPD"}},
		"KSXT ahead of GGA":   {aheadOfGGA(), []string{"KSXT's time is +18 s from that of the other sentences"}},
		"a wrong date":        {drive("ksxt"), []string{"The receiver says 2026-01-05T01:30:04Z, and this computer 2000-01-01T00:00:05Z"}},
		"for a while":         {slices.Concat(drive("hpd")[:15], drive("hpd").without("HPD", "GPHPD,2409")[15:]), []string{"their lines cannot be read"}},
	} {
		t.Run(name, func(t *testing.T) {
			told, _ := examine(t, c.source)
			Contains(t, told, c.want...)
			Equal(t, "blamed", regexp.MustCompile("cable|antenna|baud").FindString(told), "")
		})
	}
}

// The advice needs to know which sentences can carry a heading, so each of the simulator's must be among them.
func TestTheDoctorBlamesTheAntennaWhereAHeadingSentenceHasNoHeading(t *testing.T) {
	for _, dialect := range slices.DeleteFunc(sim.Dialects(), func(d string) bool { return d == "rmc" }) {
		t.Run(dialect, func(t *testing.T) {
			told, _ := examine(t, drive(dialect, "no-heading@0s+1h"))
			Contains(t, told, "front antenna")
		})
	}
}
