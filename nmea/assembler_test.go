package nmea_test

import (
	"bytes"
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"examtrack/internal/receiver/sim"
	. "examtrack/internal/testkit"
	"examtrack/nmea"
)

func near(t *testing.T, what string, got nmea.Optional[float64], want, tolerance float64) {
	t.Helper()
	if !got.Valid || math.Abs(math.Remainder(got.Value-want, 360)) > tolerance {
		t.Fatalf("%s = %+v, want %v", what, got, want)
	}
}

func checkDrive(t *testing.T, dialect string, receiver *sim.Receiver, points []nmea.Epoch, count int) {
	t.Helper()
	Equal(t, dialect+": points", len(points), count)
	for n, p := range points {
		truth, at := receiver.State(n), fmt.Sprintf("%s, epoch %d: ", dialect, n)
		Equal(t, at+"time", p.Time.Value.UTC, truth.Time)
		near(t, at+"latitude", p.Latitude, truth.Latitude, 1e-8)
		near(t, at+"longitude", p.Longitude, truth.Longitude, 1e-8)
		near(t, at+"speed", p.SpeedKMH, truth.SpeedMS*3.6, 0.005)
		if truth.SpeedMS > 0.5 {
			near(t, at+"course", p.Course, truth.Course, 0.1)
		}
		if dialect == "rmc" {
			continue
		}
		near(t, at+"heading", p.Heading, truth.Heading, 0.001)
		if dialect != "gll" && dialect != "ybm" { // YBM's height is above the ellipsoid
			near(t, at+"height", p.HeightM, truth.HeightM, 0.001)
		}
		if p.Pitch.Valid {
			near(t, at+"pitch", p.Pitch, truth.Pitch, 0.006)
		}
		if p.Roll.Valid {
			near(t, at+"roll", p.Roll, truth.Roll, 0.006)
		}
	}
}

func TestEachFamilyGivesBackTheTrueDriveAcrossNewYear(t *testing.T) {
	newYear := time.Date(2027, time.January, 1, 0, 0, 0, 0, time.UTC)
	for _, dialect := range sim.Dialects() {
		for rate, seconds := range map[int]int{5: 30, 50: 2} {
			start := newYear.Add(-time.Duration(seconds) * time.Second / 2)
			receiver := Receiver(sim.Config{Dialect: dialect, RateHz: rate, Start: start})
			checkDrive(t, dialect, receiver, Assemble(Epochs(receiver, 0, seconds*rate)), seconds*rate)
		}
	}
}

func TestAnyOrderOfSentencesGivesTheSameDrive(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for _, dialect := range []string{"gga-hdt", "gga-pashr", "gga-hpd", "gll", "gsi", "logs", "nmea"} {
		receiver := Receiver(sim.Config{Dialect: dialect})
		for range 20 {
			var stream []byte
			var order []int
			for n := range 40 {
				lines := slices.Collect(bytes.Lines(receiver.AppendEpoch(nil, n)))
				if order == nil {
					order = random.Perm(len(lines))
				}
				for _, i := range order {
					stream = append(stream, lines[i]...)
				}
			}
			checkDrive(t, dialect, receiver, Assemble(stream), 40)
		}
	}
}

func TestAnyCuttingGivesTheSameTrack(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	for _, dialect := range sim.Dialects() {
		stream := Receiver(sim.Config{Dialect: dialect}, "damage@1s+1s", "noise@2s+2s", "no-fix@4s+1s").Bytes(6 * time.Second)
		whole := Assemble(stream)
		for _, longest := range []int{1, 7, 100, 2000} {
			Equal(t, dialect, Assemble(Cut(random, stream, longest)...), whole)
		}
	}
}

func TestAComposedLineDecodesToItsEpoch(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	value := func(low, high, unit float64) nmea.Optional[float64] {
		if random.IntN(5) == 0 {
			return nmea.Optional[float64]{}
		}
		return nmea.Some(math.Round((low+random.Float64()*(high-low))*unit)/unit + 0)
	}
	qualities := []nmea.Quality{nmea.Single, nmea.RTKFloat, nmea.RTKFixed}
	for range 2000 {
		s := nmea.Solution{
			Time:     nmea.Some(nmea.Instant{UTC: Start.Add(time.Duration(random.Int64N(1e10)) * 10 * time.Millisecond)}),
			Position: nmea.Position{value(-90, 90, 1e8), value(-180, 180, 1e8), value(-400, 6000, 1e4), qualities[random.IntN(3)], nmea.Some(random.IntN(60))},
			Attitude: nmea.Attitude{value(0, 359.99, 100), value(-90, 90, 100), value(-90, 90, 100), qualities[random.IntN(3)], nmea.Optional[int]{}},
			Motion:   nmea.Motion{value(0, 200, 1e3), value(0, 359.99, 100), value(-99, 99, 1e3), value(-99, 99, 1e3), value(-9, 9, 1e3)},
			Offset:   nmea.Offset{value(-1e4, 1e4, 1e3), value(-1e4, 1e4, 1e3), value(-99, 99, 1e3)},
		}
		line := string(s.AppendKSXT(nil))
		Equal(t, "fields", strings.Count(line, ","), 21)
		Equal(t, line, Must(nmea.Parse(line)).(nmea.KSXT).Solution, s)
	}
}

// script writes a stream in short: "gga 0.2" is a GGA 0.2 s after 23:59:00,
// "hdt 10" a heading, and a leading ! damages the line.
func script(text string) (stream []byte) {
	for step := range strings.SplitSeq(text, ";") {
		words := append(strings.Fields(step), "", "")
		var seconds float64
		_, _ = fmt.Sscan(words[1], &seconds)
		at := time.Date(2026, time.January, 5, 23, 59, 0, 0, time.UTC).Add(time.Duration(seconds*1000+0.5) * time.Millisecond)
		clock, extra := at.Format("150405.000"), words[2]
		line := sim.Line(map[string]string{
			"gga":   "GPGGA," + clock + ",3148.0,N,11712.0,E," + cmp.Or(extra, "4") + ",20,1.0,30.0,M,0,M,,",
			"gngga": "GNGGA," + clock + ",3148.0,N,11712.0,E,4,20,1.0,30.0,M,0,M,,",
			"rmc":   "GPRMC," + clock + ",A,3148.0,N,11712.0,E,1.0,90.0," + at.Format("020106") + ",,,A",
			"rmcv":  "GPRMC," + clock + ",V,,,,,,,010117,,,N",
			"zda":   "GPZDA," + clock + "," + at.Format("02,01,2006") + ",,",
			"ksxt":  "KSXT," + at.Format("20060102150405.00") + ",117.2,31.8,30,77,0,0,0,,3,3,1,1,,,,,,,,",
			"cold":  "KSXT,0.00,0,0,0,0,0,0,0,,0,0,0,0,,,,,,,,",
			"hdt":   "GPHDT," + words[1] + ",T",
			"hdm":   "HCHDM," + words[1] + ",M",
			"thsv":  "GPTHS," + words[1] + ",V",
			"tra":   "GPTRA," + clock + "," + extra + ",0,0,4,20,0,0",
			"tra0":  "GPTRA," + clock + ",0,0,0,0,20,0,0",
		}[strings.TrimPrefix(words[0], "!")])
		if words[0][0] == '!' {
			line = strings.Replace(line, "0", "", 1)
		}
		stream = append(stream, line...)
	}
	return stream
}

// summarise gives each point as its seconds after 23:59:00, then its heading or -, then k if it is the receiver's KSXT.
func summarise(points []nmea.Epoch) string {
	var out []string
	for _, p := range points {
		at, heading := "?", "-"
		if p.Time.Valid {
			at = fmt.Sprint(p.Time.Value.UTC.Sub(time.Date(2026, time.January, 5, 23, 59, 0, 0, time.UTC)).Seconds())
		}
		if p.Heading.Valid {
			heading = fmt.Sprint(p.Heading.Value)
		}
		if !p.Composed {
			heading += "k"
		}
		out = append(out, at+":"+heading)
	}
	return strings.Join(out, " ")
}

func TestEpochRules(t *testing.T) {
	for name, c := range map[string][2]string{
		"KSXT wins in any order":                {"gga 0; ksxt 0; ksxt 0.2; gga 0.2", "0:77k 0.2:77k"},
		"a damaged KSXT is composed":            {"ksxt 0; hdt 1; gga 0; !ksxt 0.2; hdt 2; gga 0.2", "0:77k 0.2:2"},
		"a repeated KSXT stands":                {"ksxt 0; ksxt 0; ksxt 0.4; ksxt 0.2", "0:77k 0:77k 0.4:77k 0.2:77k"},
		"KSXT with no time stands":              {"cold; cold; ksxt 0", "?:-k ?:-k 0:77k"},
		"and shares its epoch with GGA":         {"gga 0 0; cold; gga 0.2 0; cold", "?:-k ?:-k"},
		"two talkers make one point":            {"zda 0; gga 0; gngga 0; gga 0.2; gngga 0.2", "0:- 0.2:-"},
		"a stamp of .39 is .40":                 {"ksxt 0.39; gga 0.4", "0.39:77k"},
		"one type runs behind":                  {"gga 0; gga 0.2; rmc 0; gga 0.4; rmc 0.2", "0:- 0.2:- 0.4:-"},
		"and is the only one for its epoch":     {"ksxt 0.6; gga 1; ksxt 0.8; ksxt 1", "0.6:77k 0.8:77k 1:77k"},
		"time that goes back stays so":          {"zda 5; gga 5; gga 5.2; gga 1; gga 1.2", "5:- 5.2:- 1:- 1.2:-"},
		"a heading is not carried on":           {"zda 0; gga 0; hdt 1; gga 0.2; gga 0.4; hdt 3", "0:1 0.2:- 0.4:3"},
		"nor a timed one":                       {"zda 0; gga 0; tra 0 1; gga 0.02; gga 0.04", "0:1 0.02:- 0.04:-"},
		"the nearest timed heading serves":      {"zda 0; gga 0; tra 0.17 1; gga 0.2; tra 0.21 2; tra 0.25 3", "0:- 0.2:2"},
		"but only within 50 ms":                 {"zda 0; gga 0; tra 0.05 1; gga 0.2; tra 0.26 2", "0:1 0.2:-"},
		"a heading ahead of its position":       {"hdt 1; gga 0; rmc 0; hdt 2; gga 0.2", "0:1 0.2:2"},
		"a lost epoch's heading is dropped":     {"zda 0; gga 0; !gga 0.2; hdt 2; gga 0.4", "0:- 0.4:-"},
		"also when it comes first":              {"hdt 1; gga 0; zda 0; hdt 2; !gga 0.2; gga 0.4", "0:1 0.4:-"},
		"an empty heading is none":              {"zda 0; gga 0; hdt; hdt 5", "0:-"},
		"an invalid heading overrules HDT":      {"zda 0; gga 0; hdt 1; thsv 1; gga 0.2; hdt 2; tra0 0.2", "0:- 0.2:-"},
		"a magnetic heading is none":            {"zda 0; gga 0; hdm 1", "0:-"},
		"the day turns with the time":           {"gga 59.8; rmc 59.8; gga 60; gga 60.2", "59.8:- 60:- 60.2:-"},
		"a date reaches back over midnight":     {"gga 59; gga 59.2; gga 59.4; gga 59.6; gga 59.8; gga 60; gga 60.2; zda 60.2", "59:- 59.2:- 59.4:- 59.6:- 59.8:- 60:- 60.2:-"},
		"a factory date is not taken":           {"gga 0 0; rmcv 0; gga 0.2; rmc 0.2", "0:- 0.2:-"},
		"nor one from a ZDA before the fix":     {"zda 90000; gga 0; gga 0.2; zda 0.2", "0:- 0.2:-"},
		"KSXT far behind makes no second point": {"gga 0; gga 0.1; gga 0.2; gga 0.3; gga 0.4; gga 0.5; ksxt 0; ksxt 0.1", "0:77k 0.1:77k 0.2:- 0.3:- 0.4:- 0.5:-"},
		"the tail of an epoch is no point":      {"rmc 0; gga 0.2; rmc 0.2", "0.2:-"},
		"but a damaged first GGA is made up":    {"!gga 0; rmc 0; gga 0.2", "0:- 0.2:-"},
	} {
		t.Run(name, func(t *testing.T) { Equal(t, "points", summarise(Assemble(script(c[0]))), c[1]) })
	}
}

func TestAQualityNeverRises(t *testing.T) {
	for digit, want := range map[string]string{"0": ",,,,,,,,,0,0", "2": ",1,1", "4": ",3,1", "5": ",2,1", "6": ",,,,,,,,,0,0", "7": ",,,,,,,,,0,0", "8": ",,,,,,,,,0,0"} {
		text := "zda 0; gga 0 " + digit
		if !strings.HasSuffix(want, "0") {
			text += "; hdt 1"
		}
		Contains(t, string(Assemble(script(text))[0].AppendLine(nil)), want+",,20,")
	}
}

func TestALeapSecondKeepsItsNameAndLength(t *testing.T) {
	var stream string
	for _, clock := range []string{"235959.80", "235960.00", "235960.80", "000000.00"} {
		stream += sim.Line("GPGGA," + clock + ",3148.0,N,11712.0,E,4,20,1.0,30.0,M,0,M,,")
	}
	points := Assemble([]byte(sim.Line("GPZDA,235959.00,31,12,2016,,") + stream))
	Contains(t, string(points[2].AppendLine(nil)), "$KSXT,20161231235960.80,")
	Contains(t, string(points[3].AppendLine(nil)), "$KSXT,20170101000000.00,")
	Equal(t, "step", points[3].Time.Value.Sub(points[2].Time.Value), 200*time.Millisecond)
}

func TestHPDStampedOneEpochLateJoinsItsGGA(t *testing.T) {
	receiver := Receiver(sim.Config{Dialect: "gga-hpd"})
	early := Receiver(sim.Config{Dialect: "hpd"})
	var stream []byte
	for n := 1; n < 60; n++ {
		lines := strings.Fields(string(receiver.AppendEpoch(nil, n)))
		fields := strings.Split(lines[1][1:len(lines[1])-3], ",")
		fields[2] = strings.Split(string(early.AppendEpoch(nil, n-1)), ",")[2]
		if n != 40 {
			stream = append(stream, lines[0]+"\r\n"...)
		}
		stream = append(stream, sim.Line(strings.Join(fields, ","))...)
	}
	first := Assemble(receiver.AppendEpoch(nil, 0))
	checkDrive(t, "gga-hpd", receiver, append(first, Assemble(stream)...), 60)
}

func TestUndatedEpochsWaitOnlySoLong(t *testing.T) {
	var assumed int
	assembler := nmea.NewAssembler(nmea.Options{Near: Start, MaxUndated: 3, OnEpoch: func(e nmea.Epoch) {
		if e.DateAssumed {
			assumed++
		}
	}})
	Must(assembler.Write(script("gga 0; gga 1; gga 2; gga 3; gga 4; gga 5; gga 6; gga 7; zda 7")))
	assembler.End()
	Equal(t, "epochs that left before the date came", assumed, 4)
}

func TestALineDatedByAClockOf1970CanBeReadBack(t *testing.T) {
	var line string
	assembler := nmea.NewAssembler(nmea.Options{Near: time.Unix(5, 0), OnEpoch: func(e nmea.Epoch) { line = string(e.AppendLine(nil)) }})
	Must(assembler.Write(script("gga 0")))
	assembler.End()
	Equal(t, "time", Must(nmea.ParseKSXT(line)).Time.Value.String(), "1970-01-01T23:59:00.000Z")
}

func TestALineAcrossASilenceIsTrustedLessTheLongerItLasts(t *testing.T) {
	for _, c := range []struct {
		dialect string
		silence time.Duration
		points  int
	}{
		{"ksxt-document", 250 * time.Millisecond, 1}, {"ksxt-document", 400 * time.Millisecond, 0},
		{"ksxt", 400 * time.Millisecond, 1}, {"ksxt", time.Second, 0},
	} {
		line, assembler := Epochs(Receiver(sim.Config{Dialect: c.dialect}), 0, 1), nmea.NewAssembler(nmea.Options{})
		Must(assembler.Write(line[:40]))
		assembler.Silence(c.silence)
		Must(assembler.Write(line[40:]))
		Equal(t, fmt.Sprint(c), []int{assembler.NextIndex(), assembler.Stats().Damaged}, []int{c.points, 1 - c.points})
	}
}
