//go:build linux

package e2e

import (
	"bytes"
	"fmt"
	"math"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"examtrack/exam"
	"examtrack/internal/receiver/sim"
	. "examtrack/internal/testkit"
)

// .ci/compare runs these. Each measures the released binary and today's, and reports both and their ratio.

// releases are the two binaries.
var releases = [2]func() string{releasedBinary, binary}

func reportPair(b *testing.B, unit string, values [2]float64) {
	b.ReportMetric(values[0], unit+"-released")
	b.ReportMetric(values[1], unit+"-now")
	b.ReportMetric(values[1]/values[0], unit+"-ratio")
}

// inTurns times each of several in turn, again and again, and returns the best time of each. Other work on the machine can only add to a time.
func inTurns(count, rounds int, measure func(which int) float64) []float64 {
	best := slices.Repeat([]float64{math.Inf(1)}, count)
	for range rounds {
		for which := range best {
			best[which] = min(best[which], measure(which))
		}
	}
	return best
}

// recording is a car with a running exam.
type recording struct {
	*server
	port    *Port
	session exam.Session
}

func startRecording(b *testing.B, program func() string) recording {
	p := NewPort(b)
	s := launchProgram(b, program, b.TempDir(), "serve", "--source", p.Path, "--vehicle", "01")
	s.waitConnected()
	return recording{s, p, s.start(First)}
}

// written returns the bytes that the process has handed to the kernel, and those that this has sent on to the disk.
func (s *server) written() (handed, onDisk float64) {
	counters := string(Must(os.ReadFile(fmt.Sprintf("/proc/%d/io", s.cmd.Process.Pid))))
	counter := func(name string) float64 {
		return Must(strconv.ParseFloat(regexp.MustCompile(`(?m)^` + name + `: (\d+)`).FindStringSubmatch(counters)[1], 64))
	}
	return counter("wchar"), counter("write_bytes")
}

// Both record KSXT at once, in real time, for long enough to include SQLite's checkpoints.
func BenchmarkAgainstTheReleaseRecording(b *testing.B) {
	for _, c := range []struct {
		name         string
		hz, seconds  int
		hasAnOpenTab bool
	}{{"20Hz", 20, 90, false}, {"20Hz-with-a-console", 20, 60, true}, {"5Hz", 5, 180, false}} {
		b.Run(c.name, func(b *testing.B) {
			var cpu, handed, onDisk [2]float64
			var both sync.WaitGroup
			cars := [2]recording{startRecording(b, releases[0]), startRecording(b, releases[1])}
			for i, r := range cars {
				if c.hasAnOpenTab {
					go r.watch(b.Context())
				}
				both.Go(func() {
					receiver, epochs := Receiver(sim.Config{RateHz: c.hz}), c.hz*c.seconds
					time.Sleep(time.Duration(i) * time.Second / time.Duration(2*c.hz)) // each wakes by itself, as it would alone
					pace(r.port, receiver, 0, 2*c.hz, c.hz)
					cpuBefore := r.cpuTime()
					handedBefore, onDiskBefore := r.written()
					pace(r.port, receiver, 2*c.hz, 2*c.hz+epochs, c.hz)
					cpu[i] = 100 * (r.cpuTime() - cpuBefore).Seconds() / float64(c.seconds)
					handed[i], onDisk[i] = r.written()
					handed[i], onDisk[i] = (handed[i]-handedBefore)/float64(epochs), (onDisk[i]-onDiskBefore)/float64(epochs)
				})
			}
			both.Wait()
			reportPair(b, "cpu%", cpu)
			if !c.hasAnOpenTab { // whose events count as written
				reportPair(b, "B-written", handed)
				reportPair(b, "B-to-disk", onDisk)
			}
		})
	}
}

// Half an hour at 20 Hz is sent at speed. The same bytes must give the same file.
func BenchmarkAgainstTheReleaseStop(b *testing.B) {
	const epochs = 30 * 60 * 20
	receiver := Receiver(sim.Config{RateHz: 20})
	best := inTurns(2, 5, func(which int) float64 {
		r := startRecording(b, releases[which])
		defer r.kill()
		r.want(http.StatusCreated, http.MethodPost, pathOf(r.session, "/marks"), `{"kind": "item_start"}`)
		pace(r.port, receiver, 0, epochs, 10_000)
		r.waitPoints(epochs)
		r.want(http.StatusCreated, http.MethodPost, pathOf(r.session, "/marks"), `{"kind": "item_end"}`)
		r.waitIdle()
		began := time.Now()
		stopped := r.stop(r.session, `{"score": 100}`)
		took := time.Since(began)
		Equal(b, "the file", Must(os.ReadFile(r.exported("2026-01-05", stopped.FileName))), Epochs(receiver, 0, epochs))
		return took.Seconds() * 1000
	})
	reportPair(b, "ms", [2]float64(best))
}

// An exam of 40 minutes at 20 Hz with a console open, its stop, and a look at its record. Today's binary also holds the last 30 minutes.
// Each figure is the highest of three runs.
func BenchmarkAgainstTheReleaseMemory(b *testing.B) {
	const epochs = 40 * 60 * 20
	var recorded, stopped, ofProgram [2]float64
	for run := range 2 * 3 {
		which := run % 2
		r := startRecording(b, releases[which])
		go r.watch(b.Context())
		pace(r.port, Receiver(sim.Config{RateHz: 20}), 0, epochs, 2000)
		r.waitPoints(epochs)
		recorded[which] = max(recorded[which], r.memoryMB("VmHWM"))
		r.stop(r.session, `{"score": 100}`)
		r.get("/records")
		stopped[which] = max(stopped[which], r.memoryMB("VmHWM"))
		ofProgram[which] = max(ofProgram[which], r.memoryMB("RssFile"))
		r.kill()
	}
	reportPair(b, "MB-recording", recorded)
	reportPair(b, "MB-stopping", stopped)
	reportPair(b, "MB-of-program", ofProgram)
}

// timeOf runs a whole process with its output in a file, and returns the milliseconds until it has ended, and that output.
func timeOf(b *testing.B, input, program string, args ...string) (ms float64, output []byte) {
	cmd, out := exec.CommandContext(b.Context(), program, args...), Must(os.Create(filepath.Join(b.TempDir(), "out")))
	defer os.Remove(out.Name())
	defer out.Close()
	if cmd.Stdout = out; input != "" {
		in := Must(os.Open(input))
		defer in.Close()
		cmd.Stdin = in
	}
	began := time.Now()
	OK(b, cmd.Run())
	return time.Since(began).Seconds() * 1000, Must(os.ReadFile(out.Name()))
}

// timeBoth also requires that both binaries print the same.
func timeBoth(b *testing.B, args ...string) [2]float64 {
	var outputs [2][]byte
	best := inTurns(2, 15, func(which int) (ms float64) {
		ms, outputs[which] = timeOf(b, "", releases[which](), args...)
		return ms
	})
	Equal(b, "the output", outputs[1], outputs[0])
	return [2]float64(best)
}

func BenchmarkAgainstTheReleaseCheck(b *testing.B) {
	b.Run("an-hour-at-20Hz", func(b *testing.B) {
		reportPair(b, "ms", timeBoth(b, "check", save(b, "track.txt", Receiver(sim.Config{RateHz: 20}).Bytes(time.Hour))))
	})
	b.Run("a-hundred-tracks", func(b *testing.B) {
		args := []string{"check"}
		for seed := range uint64(100) {
			args = append(args, save(b, "track.txt", Receiver(sim.Config{Seed: seed}).Bytes(10*time.Minute)))
		}
		reportPair(b, "ms", timeBoth(b, args...))
	})
}

// rtkLog returns 25,000 epochs of GGA, RMC, VTG, HDT, GSA, two GSV and ZDA, with eight decimals of minutes.
func rtkLog(b *testing.B) string {
	log := Receiver(sim.Config{Dialect: "nmea"}).Bytes(5000 * time.Second)
	Equal(b, "positions with eight decimals", len(regexp.MustCompile(`\.\d{8},N,\d{5}\.\d{8},E`).FindAll(log, -1)), 2*25_000)
	return save(b, "rtk.log", log)
}

func BenchmarkAgainstTheReleaseConvert(b *testing.B) {
	log := rtkLog(b)
	reportPair(b, "ms", timeBoth(b, "convert", log, "--format", "csv"))
	commands := [][]string{
		{binary(), "convert", log, "--format", "csv"},
		{need(b, "gpsbabel"), "-t", "-i", "nmea", "-f", log, "-o", "unicsv", "-F", "-"},
		{need(b, "gpsdecode")},
	}
	best := inTurns(len(commands), 5, func(which int) float64 {
		ms, output := timeOf(b, log, commands[which][0], commands[which][1:]...)
		Equal(b, "it gives a line for each epoch", bytes.Count(output, []byte("\n")) >= 25_000, true)
		return ms
	})
	b.ReportMetric(best[1], "ms-gpsbabel")
	b.ReportMetric(best[2], "ms-gpsdecode")
	b.ReportMetric(best[1]/best[0], "times-gpsbabel")
	b.ReportMetric(best[2]/best[0], "times-gpsdecode")
}

func BenchmarkAgainstTheReleaseDecode(b *testing.B) {
	const loop = "internal/e2e/testdata/decodeloop"
	log, released := rtkLog(b), filepath.Join(filepath.Dir(releasedBinary()), "released")
	OK(b, os.CopyFS(filepath.Join(released, loop), os.DirFS(filepath.Join(moduleRoot, loop))))
	defer os.RemoveAll(filepath.Join(released, loop))
	var programs [2]string
	for i, source := range []string{released, moduleRoot} {
		programs[i] = filepath.Join(b.TempDir(), "decodeloop")
		timeOf(b, "", "go", "build", "-C", source, "-o", programs[i], "./"+loop)
	}
	reportPair(b, "ns", [2]float64(inTurns(2, 15, func(which int) float64 {
		_, output := timeOf(b, "", programs[which], log)
		return Must(strconv.ParseFloat(strings.TrimSpace(string(output)), 64))
	})))
}
