package gnsslog_test

import (
	"bytes"
	"fmt"
	"io"
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/unicode"

	"examtrack/exam"
	"examtrack/internal/format/gnsslog"
	"examtrack/internal/receiver/sim"
	. "examtrack/internal/testkit"
	"examtrack/nmea"
)

func logOf(data []byte, options gnsslog.Options) *gnsslog.Log {
	return gnsslog.New(func() (io.Reader, error) { return bytes.NewReader(data), nil }, options)
}

func pointsOf(log *gnsslog.Log) (points []exam.Point, err error) {
	err = log.Track(func(p *exam.Point) error { points = append(points, *p); return nil })
	return points, err
}

func TestSavedFilesReadAsTheCleanOne(t *testing.T) {
	for _, dialect := range []string{"ksxt-document", "nmea", "logs"} {
		clean := string(Receiver(sim.Config{Dialect: dialect}).Bytes(2 * time.Second))
		utf16 := func(order unicode.Endianness, bom unicode.BOMPolicy) string {
			return Must(unicode.UTF16(order, bom).NewEncoder().String("考试轨迹\r\n" + clean))
		}
		want := Must(pointsOf(logOf([]byte(clean), gnsslog.Options{})))
		for name, saved := range map[string]string{
			"BOM":             "\uFEFF" + clean,
			"UTF-16 LE":       utf16(unicode.LittleEndian, unicode.UseBOM),
			"UTF-16 BE":       utf16(unicode.BigEndian, unicode.UseBOM),
			"UTF-16, no BOM":  utf16(unicode.LittleEndian, unicode.IgnoreBOM),
			"GBK title":       Must(simplifiedchinese.GBK.NewEncoder().String("# 考试轨迹, 1号车\r\n")) + clean,
			"LF":              strings.ReplaceAll(clean, "\r\n", "\n"),
			"CR":              strings.ReplaceAll(clean, "\r\n", "\r"),
			"blank lines":     strings.ReplaceAll(clean, "\r\n", " \t\r\n\r\n"),
			"no last newline": strings.TrimSpace(clean),
			"time stamps":     regexp.MustCompile(`(?m)^([$#])`).ReplaceAllString(clean, "[2026-01-05 09:30:00,120]收←◆ $1"),
		} {
			t.Run(dialect+" with "+name, func(t *testing.T) {
				log := logOf([]byte(saved), gnsslog.Options{})
				Equal(t, dialect+" with "+name, Must(pointsOf(log)), want)
				Equal(t, name+" skipped", log.Survey.Skipped(), "")
			})
		}
	}
}

func TestNoTrackNamesItsCause(t *testing.T) {
	ksxt := Receiver(sim.Config{}).Bytes(10 * time.Second)
	wrong := bytes.ReplaceAll(ksxt, []byte(",24,26,"), []byte(",24,27,"))
	noise := make([]byte, 20_000)
	Must(rand.NewChaCha8([32]byte{}).Read(noise))
	for want, data := range map[string][]byte{
		"no bytes":           nil,
		"--checksum lenient": wrong,
		"sliver":             append(Epochs(Receiver(sim.Config{}), 0, 2), wrong...),
		"--date":             []byte(sim.Line("GPGGA,013000,3148.0,N,11712.0,E,4,20,1.0,30.0,M,0,M,,")),
		"wrong baud rate":    noise,
		"RTCM 3":             bytes.Repeat([]byte("\xd3\x00\x02\x01\x02\x03\x04\x05"), 20),
		"compressed":         append([]byte("PK\x03\x04"), noise...),
		"there are only HDT": []byte(sim.Line("GPHDT,1.0,T")),
		"does not know PXYZ": []byte(sim.Line("PXYZ,31.8,117.2")),
		`cannot be read: 1 × GGA (count of fields "1")`: []byte(sim.Line("GPGGA,013000")),
		"text with no NMEA": []byte("name,score\nsomebody,90\n"),
	} {
		t.Run(want, func(t *testing.T) {
			_, err := pointsOf(logOf(data, gnsslog.Options{}))
			Contains(t, fmt.Sprint(err), want)
		})
	}
}

func TestTheGivenDateServesALogWithoutOneAndChangesNoRightOne(t *testing.T) {
	options := gnsslog.Options{Date: time.Date(2020, time.May, 1, 0, 0, 0, 0, time.UTC)}
	for _, clock := range []string{"000000.00", "235959.80"} {
		undated := sim.Line("GPGGA," + clock + ",3148.0,N,11712.0,E,4,20,1.0,30.0,M,0,M,,")
		Contains(t, Must(pointsOf(logOf([]byte(undated), options)))[0].Time.Value.String(), "2020-05-01T")
	}
	dated := Receiver(sim.Config{Dialect: "gll"}).Bytes(time.Second)
	Equal(t, "time", Must(pointsOf(logOf(dated, options)))[0].Time.Value, nmea.Instant{UTC: Start})
}

func TestOverThreeDamagedLinesToAPointLeaveOnlyASliver(t *testing.T) {
	for fault, sliver := range map[string]bool{"damage@2s+6s": false, "damage@2s+6200ms": true} {
		t.Run(fault, func(t *testing.T) {
			length := Must(sim.ParseFault(fault)).For + 2*time.Second
			_, err := pointsOf(logOf(Receiver(sim.Config{}, fault).Bytes(length), gnsslog.Options{}))
			Equal(t, "refused", err != nil, sliver)
		})
	}
}

func TestDamagedLinesAtEitherEndAreAGapIfTheyWouldFillOverASecond(t *testing.T) {
	for _, dialect := range []string{"ksxt", "gga-hpr"} {
		for fault, complete := range map[string]bool{"0s+1s": true, "0s+1200ms": false, "3s+1s": true, "2800ms+1200ms": false} {
			t.Run(dialect+" "+fault, func(t *testing.T) {
				stream := Receiver(sim.Config{Dialect: dialect}, "damage@"+fault).Bytes(4 * time.Second)
				stream = regexp.MustCompile(`(?m)^\$G.RMC.*\n`).ReplaceAll(stream, nil) // which would stand in for a damaged GGA
				Equal(t, "complete", Must(logOf(stream, gnsslog.Options{Date: Start}).Report()).Complete, complete)
			})
		}
	}
}

func TestUnreadLinesAreCountedAndNamedApartFromDamage(t *testing.T) {
	stream := append(Receiver(sim.Config{}).Bytes(time.Second), strings.Repeat(sim.Line("GPHDT,1.0,M"), 2)...)
	const want = `unread lines, with a right checksum and a layout or code that is not known: 2 × HDT (reference "M")`
	log := logOf(stream, gnsslog.Options{})
	Equal(t, "findings", Kinds(Must(log.Report())), "unread_lines")
	Equal(t, "skipped", log.Survey.Skipped(), want)

	var decoded strings.Builder
	log = logOf(stream, gnsslog.Options{})
	OK(t, log.WriteSentences(&decoded))
	Equal(t, "marked as unread", strings.Count(decoded.String(), `"unread":true`), 2)
	Equal(t, "skipped by decode", log.Survey.Skipped(), want)
}
