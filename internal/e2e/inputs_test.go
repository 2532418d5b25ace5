//go:build linux

package e2e

import (
	"encoding/csv"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"examtrack/exam"
	"examtrack/internal/car"
	"examtrack/internal/receiver/sim"
	. "examtrack/internal/testkit"
)

const inputsDate = "2026-03-09"

// quirks says what each file in testdata/inputs must give, beside its expected track.
var quirks = map[string]struct {
	needsDate bool
	qualities string // of each point's position and heading
	findings  string
}{
	"rmc_status_d.log":   {false, "rtk_fixed single", ""},
	"week_rollover.log":  {true, "rtk_fixed single", "date_corrected"},
	"hpd_status_03.log":  {false, "single none", "not_rtk_fixed no_heading"},
	"hpd_status_04.log":  {false, "single single", "not_rtk_fixed"},
	"hpd_status_0B.log":  {false, "differential differential", "not_rtk_fixed"},
	"fpd_status_4B.log":  {false, "rtk_fixed differential", ""},
	"uniheadinga.log":    {false, "rtk_fixed rtk_fixed", ""},
	"heading3a.log":      {false, "rtk_fixed rtk_fixed", ""},
	"pqtmtar.log":        {false, "rtk_fixed rtk_fixed", ""},
	"gpchc.log":          {false, "rtk_fixed rtk_fixed", ""},
	"gpybm.log":          {true, "rtk_fixed rtk_fixed", "assumed_date"},
	"cut_before_hdt.log": {false, "rtk_fixed single", "assumed_order"},
	"damaged_tail.txt":   {false, "rtk_fixed rtk_fixed", "damaged_lines gap"},
}

func inputPath(name string) string { return Must(filepath.Abs(filepath.Join("testdata/inputs", name))) }
func readInput(name string) string { return string(Must(os.ReadFile(inputPath(name)))) }

// qualitiesIn returns the pairs of qualities in a track's CSV, once for each stretch.
func qualitiesIn(track string) []string {
	rows := Must(csv.NewReader(strings.NewReader(track)).ReadAll())
	column := slices.Index(rows[0], "quality")
	var pairs []string
	for _, row := range rows[1:] {
		pairs = append(pairs, row[column]+" "+row[column+1])
	}
	return slices.Compact(pairs)
}

func TestEachQuirkyInputThroughConvert(t *testing.T) {
	t.Parallel()
	Equal(t, "inputs", len(Must(filepath.Glob(inputPath("*.want")))), len(quirks))
	for name, want := range quirks {
		t.Run(name, func(t *testing.T) {
			run := func(args ...string) result {
				if want.needsDate {
					args = append(args, "--date", inputsDate)
				}
				return command(t, nil, append(args, inputPath(name))...)
			}
			Equal(t, "track", run("convert").stdout, readInput(name+".want"))
			Equal(t, "qualities", qualitiesIn(run("convert", "--format", "csv").stdout), []string{want.qualities})

			checked := run("check", "--json")
			var report exam.Report
			OK(t, json.Unmarshal([]byte(checked.stdout), &report))
			Equal(t, "findings", Kinds(report), want.findings)
			Equal(t, "it fails", checked.exit != 0, strings.Contains(want.findings, "gap"))
		})
	}
}

// inBursts cuts a log into what a receiver sends at each epoch, which begins with its position.
func inBursts(log string) (bursts []string) {
	position := regexp.MustCompile(`^\$(KSXT|..(GGA|HPD|FPD|CHC|YBM))`)
	for line := range strings.Lines(log) {
		if position.MatchString(line) || bursts == nil {
			bursts = append(bursts, "")
		}
		bursts[len(bursts)-1] += line
	}
	return bursts
}

// missingARollover dates each RMC 1024 weeks before today, where a live recorder's computer stands.
func missingARollover(log string) string {
	date := time.Now().UTC().AddDate(0, 0, -1024*7).Format("020106")
	return regexp.MustCompile(`\$GNRMC.*\n`).ReplaceAllStringFunc(log, func(line string) string {
		body, _, _ := strings.Cut(line[1:], "*")
		return sim.Line(strings.Replace(body, "240706", date, 1))
	})
}

func TestEachQuirkyInputThroughAPty(t *testing.T) {
	t.Parallel()
	for name, want := range quirks {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			log, track := readInput(name), readInput(name+".want")
			switch name {
			case "week_rollover.log":
				log = missingARollover(log)
			case "cut_before_hdt.log": // live, the pauses show the order, so it gives the whole drive from its second point
				_, track, _ = strings.Cut(readInput("week_rollover.log.want"), "\n")
				want.findings = ""
			}
			p := NewPort(t)
			s := serve(t, p.Path)
			s.waitConnected()
			session := s.start(First)
			for _, burst := range inBursts(log) {
				Must(p.WriteString(burst))
				time.Sleep(200 * time.Millisecond) // the receiver's pace
			}
			s.waitFor("all is read", func(st car.Status) bool { return st.Receiver.Bytes == int64(len(log)) })
			session = s.stop(session, "")

			got := string(s.get(pathOf(session, "/track.txt")).body)
			if want.needsDate { // which the computer gives
				Equal(t, "the exam is of today", time.Since(session.StartedAt).Abs() < 48*time.Hour, true)
				dateAndChecksum := regexp.MustCompile(`KSXT,\d{8}|\*..`)
				got, track = dateAndChecksum.ReplaceAllString(got, ""), dateAndChecksum.ReplaceAllString(track, "")
			}
			Equal(t, "track", got, track)
			Equal(t, "qualities", qualitiesIn(string(s.get(pathOf(session, "/track.csv")).body)), []string{want.qualities})
			Equal(t, "findings", kindsOfTheBytes(s.report(session), want.findings), slices.Sorted(strings.FieldsSeq(want.findings)))
		})
	}
}

// kindsOfTheBytes leaves out the computer's clock, and any silence at the ends that only a busy machine has made.
func kindsOfTheBytes(report exam.Report, wanted string) (kinds []string) {
	for _, f := range report.Findings {
		ofTheMachine := f.Kind == exam.ClockMismatch || strings.HasPrefix(f.Detail, "silent_") && !strings.Contains(wanted, "gap")
		if !ofTheMachine {
			kinds = append(kinds, fmt.Sprint(f.Kind))
		}
	}
	slices.Sort(kinds)
	return slices.Compact(kinds)
}
