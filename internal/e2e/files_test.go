//go:build linux

package e2e

import (
	"encoding/json"
	"strings"
	"testing"

	"examtrack/exam"
	"examtrack/internal/receiver/sim"
	. "examtrack/internal/testkit"
)

func TestDecode(t *testing.T) {
	t.Parallel()
	r := command(t, []byte(sim.Line("GPHDT,,T")+sim.Line("GPROT,1,A")+"$GPHDT,1,T*00\n$CCGPQ,GGA\n"+sim.Line("PGRME,1")), "decode", "-")
	Equal(t, "output", r.stdout, `{"type":"HDT","talker":"GP","heading":null}
{"type":"ROT","talker":"GP","data":"1,A","unknown":true}
{"type":"HDT","error":"HDT: wrong or missing checksum","line":"$GPHDT,1,T*00"}
{"type":"Q","talker":"CC","unverified":true,"listener":"GP","wanted":"GGA","query":true}
{"type":"PGRME","maker":"GRM","data":"1","proprietary":true,"unknown":true}
`)
	Contains(t, r.stderr, "1 damaged")
}

func TestCheckExitsByTheExamRule(t *testing.T) {
	t.Parallel()
	good := command(t, []byte(succeed(t, "simulate", "--dialect", "logs")), "check", "-")
	Equal(t, "exit", good.exit, 0)
	Contains(t, good.stdout, "-: complete", "5 Hz")

	bad := command(t, []byte(succeed(t, "simulate", "--fault", "gap@10s+3s")), "check", "--json", "-")
	var report exam.Report
	OK(t, json.Unmarshal([]byte(bad.stdout), &report))
	Equal(t, "exit and findings", []any{bad.exit, Kinds(report), report.Findings[0].DurationS}, []any{1, "gap", 3.2})
}

func TestCheckOfManyFilesSaysWhatItSaysOfEachInTheirOrder(t *testing.T) {
	t.Parallel()
	files := []string{
		save(t, "long.txt", []byte(succeed(t, "simulate", "--rate", "20", "--duration", "10m", "--fault", "damage@1s+1s"))),
		"missing.txt",
		save(t, "empty.txt", nil),
		save(t, "gap.txt", []byte(succeed(t, "simulate", "--fault", "damage@10s+3s"))),
		save(t, "good.txt", []byte(succeed(t, "simulate"))),
	}
	want := result{exit: 1}
	for _, file := range files {
		alone := command(t, nil, "check", file)
		want.stdout, want.stderr = want.stdout+alone.stdout, want.stderr+alone.stderr
	}
	Equal(t, "all at once", command(t, nil, append([]string{"check"}, files...)...), want)
}

func TestASliverWritesNothing(t *testing.T) {
	t.Parallel()
	r := command(t, []byte(succeed(t, "simulate", "--fault", "damage@1s+1h")), "convert", "-", "--format", "csv")
	Equal(t, "exit and output", []any{r.exit, r.stdout}, []any{1, ""})
	Contains(t, r.stderr, "sliver", "checksum", "skipped lines")
}

func TestWrongUsageExitsWith2(t *testing.T) {
	t.Parallel()
	for args, want := range map[string]string{
		"frobnicate":                          "unknown command",
		"convert":                             "1 arg",
		"convert x --format pdf":              "use txt, csv",
		"check x --date 5/1/2026":             "YYYY-MM-DD",
		"serve --vehicle 01":                  "source",
		"serve --source sim --vehicle A-1":    "hyphen",
		"serve --source ftp://x --vehicle 01": "tcp://HOST:PORT",
		"simulate --rate 4":                   "5 to 50",
		"simulate --fault gap":                "KIND@FROM+LENGTH",
	} {
		r := command(t, nil, strings.Fields(args)...)
		Equal(t, args, r.exit, 2)
		Contains(t, r.stderr, want)
	}
	Equal(t, "a missing file", command(t, nil, "convert", "missing.log").exit, 1)
}
