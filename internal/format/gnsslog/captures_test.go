package gnsslog_test

import (
	"fmt"
	"math"
	"strings"
	"testing"
	"time"

	"examtrack/exam"
	"examtrack/internal/format/gnsslog"
	. "examtrack/internal/testkit"
	"examtrack/nmea"
)

// The right results are those in the captures' own README.

type capture struct {
	data   []byte
	points []exam.Point
	report exam.Report
}

func read(t *testing.T, name string, options gnsslog.Options) capture {
	t.Helper()
	data := Capture(t, name)
	log := logOf(data, options)
	return capture{data, Must(pointsOf(log)), Must(log.Report())}
}

func (c capture) count(holds func(exam.Point) bool) (n int) {
	for _, p := range c.points {
		if holds(p) {
			n++
		}
	}
	return n
}

func (c capture) ofQuality(q nmea.Quality) int {
	return c.count(func(p exam.Point) bool { return p.Quality == q })
}

func (c capture) headings() int { return c.count(func(p exam.Point) bool { return p.Heading.Valid }) }

func (c capture) durations(kind exam.FindingKind) (seconds []float64) {
	for _, f := range c.report.Findings {
		if f.Kind == kind {
			seconds = append(seconds, f.DurationS)
		}
	}
	return seconds
}

func (c capture) received() (lines string) {
	for _, p := range c.points {
		if !p.Composed {
			lines += p.Line + "\r\n"
		}
	}
	return lines
}

func TestCapturesGiveTheirPoints(t *testing.T) {
	for name, want := range map[string]int{
		"ksxt_unicore_1hz_static.log": 15, "gga_hpd_5hz_car.dat": 1406, "oxts_pashr_25hz_moving.log": 40,
		"trimble_rtk_10hz.log": 122, "skytraq_hdt_ths_1hz.log": 9, "hemisphere_hdt_2hz_nofix.log": 21,
		"novatel_bestposa_1hz_car.txt": 357, "ublox_binary_mixed.log": 30, "ashtech_binary_pashr.log": 5,
	} {
		t.Run(name, func(t *testing.T) {
			c := read(t, name, gnsslog.Options{})
			Equal(t, name, len(c.points), want)
			Equal(t, name+" goes backwards", c.durations(exam.TimeBackwards), nil)
		})
	}
}

func TestCapturesWithNoTrackSayWhy(t *testing.T) {
	for name, want := range map[string]string{
		"ksxt_examcar_5hz_moving.txt": "--checksum lenient", "gga_hpd_5hz_slow_gaps.dat": "--date",
		"novatel_echo_binary_mixed.gps": "NovAtel", "ublox_rtcm3_only.log": "RTCM",
	} {
		t.Run(name, func(t *testing.T) {
			_, err := pointsOf(logOf(Capture(t, name), gnsslog.Options{}))
			Contains(t, fmt.Sprint(err), want)
		})
	}
}

func TestKSXTCaptures(t *testing.T) {
	car := read(t, "ksxt_examcar_5hz_moving.txt", gnsslog.Options{Checksums: nmea.Lenient})
	Equal(t, "lines", car.received(), string(car.data))
	Equal(t, "figures", fmt.Sprintf("%v %v %.1f", car.report.RateHz, car.report.DurationS, car.report.DistanceM), "5 10.8 32.0")
	Equal(t, "findings", Kinds(car.report), "unverified_checksum")

	static := read(t, "ksxt_unicore_1hz_static.log", gnsslog.Options{})
	Equal(t, "lines", static.received(), KSXTLines(static.data))
	Equal(t, "composed, headings, low_rate", []int{static.report.ComposedPoints, static.headings(), len(static.durations(exam.LowRate))}, []int{4, 0, 1})
}

func TestHPDCaptures(t *testing.T) {
	car := read(t, "gga_hpd_5hz_car.dat", gnsslog.Options{})
	Contains(t, car.points[0].Time.Value.String(), "2017-07-09")
	Equal(t, "fixed, float, none", []int{car.ofQuality(nmea.RTKFixed), car.ofQuality(nmea.RTKFloat), car.ofQuality(nmea.NoFix)}, []int{1336, 23, 42})
	lines := strings.Fields(string(car.data))
	for i, p := range car.points {
		if hpd := Must(nmea.Parse(lines[2*i+1])).(nmea.HPD); hpd.Quality != nmea.NoFix {
			Equal(t, "heading", p.Heading, hpd.Heading)
		}
	}

	slow := read(t, "gga_hpd_5hz_slow_gaps.dat", gnsslog.Options{Date: Start.Truncate(24 * time.Hour)})
	Equal(t, "points and headings", []int{len(slow.points), slow.headings()}, []int{2410, 2410})
	Equal(t, "gaps", slow.durations(exam.Gap), []float64{5.2, 51.6})

	dropped := read(t, "gga_hpd_5hz_dropped_bytes.dat", gnsslog.Options{})
	lines = strings.Fields(string(dropped.data))
	Equal(t, "findings", Kinds(dropped.report), "damaged_lines")
	Equal(t, "689 from GGA and 5 from HPD alone", len(dropped.points), 694)
	for i, p := range dropped.points {
		if gga, err := nmea.Parse(lines[2*i]); err == nil {
			Equal(t, "latitude", p.Latitude, gga.(nmea.GGA).Latitude)
		} else {
			Equal(t, "latitude", p.Latitude, Must(nmea.Parse(lines[2*i+1])).(nmea.HPD).Latitude)
		}
	}
}

func TestOtherCaptures(t *testing.T) {
	oxts := read(t, "oxts_pashr_25hz_moving.log", gnsslog.Options{})
	stamps := map[float64]time.Duration{}
	for line := range strings.FieldsSeq(string(oxts.data)) {
		if pashr, ok := Must(nmea.Parse(line)).(nmea.PASHR); ok {
			stamps[pashr.Heading.Value] = time.Duration(pashr.Time.Value)
		}
	}
	Equal(t, "headings within one step", oxts.count(func(p exam.Point) bool {
		at := p.Time.Value.UTC
		return (at.Sub(at.Truncate(24*time.Hour)) - stamps[p.Heading.Value]).Abs() <= 40*time.Millisecond
	}), 40)

	trimble := read(t, "trimble_rtk_10hz.log", gnsslog.Options{})
	Equal(t, "fixed", trimble.ofQuality(nmea.RTKFixed), 18)
	Equal(t, "gaps", trimble.durations(exam.Gap), []float64{629.9})

	skytraq := read(t, "skytraq_hdt_ths_1hz.log", gnsslog.Options{})
	Equal(t, "float", skytraq.ofQuality(nmea.RTKFloat), 9)
	Equal(t, "first heading", skytraq.points[0].Heading.Value, 244.28)

	hemisphere := read(t, "hemisphere_hdt_2hz_nofix.log", gnsslog.Options{})
	Equal(t, "headings", hemisphere.headings(), 4)
	Equal(t, "near 274°", hemisphere.count(func(p exam.Point) bool { return math.Abs(p.Heading.Value-274) < 1 }), 4)

	Equal(t, "first time", read(t, "novatel_bestposa_1hz_car.txt", gnsslog.Options{}).points[0].Time.Value.String(), "2018-03-14T20:25:39.000Z")
	Equal(t, "headings", read(t, "ashtech_binary_pashr.log", gnsslog.Options{}).headings(), 0)
	// Its one HPD is the main antenna's.
	Equal(t, "points", len(read(t, "unicore_second_antenna.log", gnsslog.Options{}).points), 1)
}
