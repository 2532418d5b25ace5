//go:build linux

package e2e

import (
	"context"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"examtrack/internal/archive"
	"examtrack/internal/archive/datadir"
	"examtrack/internal/car"
	"examtrack/internal/clock"
	"examtrack/internal/fleet"
	"examtrack/internal/fleet/centre"
	"examtrack/internal/fleet/uplink"
	"examtrack/internal/receiver/sim"
	. "examtrack/internal/testkit"
	"examtrack/recorder"
)

// docs/performance.md has the command and the figures of each benchmark.

// memoryMB reads a line of /proc/PID/status, such as VmRSS or VmHWM.
func (s *server) memoryMB(name string) float64 {
	_, rest, _ := strings.Cut(string(Must(os.ReadFile(fmt.Sprintf("/proc/%d/status", s.cmd.Process.Pid)))), name+":")
	return Must(strconv.ParseFloat(strings.Fields(rest)[0], 64)) / 1000
}

func (s *server) cpuTime() time.Duration {
	stat := strings.Fields(string(Must(os.ReadFile(fmt.Sprintf("/proc/%d/stat", s.cmd.Process.Pid)))))
	return time.Duration(Must(strconv.Atoi(stat[13]))+Must(strconv.Atoi(stat[14]))) * 10 * time.Millisecond
}

// watch reads the event stream as the console does, until ctx ends.
func (s *server) watch(ctx context.Context) {
	for range 1000 {
		response, err := http.DefaultClient.Do(Must(http.NewRequestWithContext(ctx, http.MethodGet, s.url+"/api/v1/live", nil)))
		if err != nil {
			return
		}
		_, _ = io.Copy(io.Discard, response.Body)
		response.Body.Close()
	}
}

// pace sends epochs at a rate of their own, whatever their time stamps say.
func pace(w io.Writer, receiver *sim.Receiver, from, to, perSecond int) {
	burst, began := max(perSecond/100, 1), time.Now()
	for n := from; n < to; n += burst {
		time.Sleep(time.Until(began.Add(time.Duration(n-from) * time.Second / time.Duration(perSecond))))
		Must(w.Write(Epochs(receiver, n, min(n+burst, to))))
	}
}

// Half a minute in real time, eight hours of data at speed, a rest, and half a minute more.
func BenchmarkRecordingAt20Hz(b *testing.B) {
	const halfMinute, eightHours = 600, 8 * 3600 * 20
	for b.Loop() {
		p, receiver := NewPort(b), Receiver(sim.Config{RateHz: 20})
		s := serve(b, p.Path, "--time-limit", "9h")
		go s.watch(b.Context())
		s.waitConnected()
		s.start(First)
		measure := func(from int, when string) {
			before := s.cpuTime()
			pace(p, receiver, from, from+halfMinute, 20)
			b.ReportMetric(100*(s.cpuTime()-before).Seconds()/30, "cpu-%-"+when)
			b.ReportMetric(s.memoryMB("VmRSS"), "MB-"+when)
		}
		measure(0, "first")
		pace(p, receiver, halfMinute, eightHours/8, 10_000)
		b.ReportMetric(s.memoryMB("VmRSS"), "MB-at-1h")
		pace(p, receiver, eightHours/8, eightHours, 10_000)
		s.waitPoints(eightHours)
		// Points at that speed have outrun the watch on the track, which then reads all of it twice to be sure.
		pace(p, receiver, eightHours, eightHours+3*halfMinute, 20)
		measure(eightHours+3*halfMinute, "last")
		b.ReportMetric(s.memoryMB("VmHWM"), "MB-peak")
	}
}

func BenchmarkPtyUnderLoad(b *testing.B) {
	const rate, epochs = 5000, 100_000
	for b.Loop() {
		p, receiver := NewPort(b), Receiver(sim.Config{RateHz: 50, Seed: 1})
		s := serve(b, p.Path)
		earlier := s.record(Second, p, drive(2, 12_000), 12_000, `{"score": 90}`)
		ctx, cancel := context.WithCancel(b.Context())
		var load sync.WaitGroup
		load.Go(func() {
			for i := 0; i < 10_000 && ctx.Err() == nil; i++ {
				_, _ = s.try(http.MethodGet, pathOf(earlier, "/track.gpx"), "")
			}
		})
		for _, path := range []string{"live", "live", pathOf(earlier, "/track.csv")} { // clients that never read
			conn := Dial(b, "tcp", strings.TrimPrefix(s.url, "http://"))
			Must(fmt.Fprintf(conn, "GET /api/v1/%s HTTP/1.1\r\nHost: localhost\r\n\r\n", path))
		}

		session, began := s.start(First), time.Now()
		pace(p, receiver, 0, epochs, rate)
		s.waitPoints(epochs)
		b.ReportMetric(epochs/time.Since(began).Seconds(), "epochs/s")
		cancel()
		load.Wait()
		Equal(b, "track", s.get(pathOf(session, "/track.txt")).body, Epochs(receiver, 0, epochs))
	}
}

// A thousand ten-minute exams: their ZIP streams while an exam records at 20 Hz, and is then verified.
func BenchmarkThousandExams(b *testing.B) {
	need(b, "sha256sum")
	data := b.TempDir()
	importExams(b, data, "01", 0, 1000)
	p := NewPort(b)
	s := launch(b, data, "serve", "--source", p.Path, "--vehicle", "01")
	s.waitConnected()
	s.start(Second)
	for b.Loop() {
		began := time.Now()
		var zip []byte
		delays := s.recordWhile(p, 0, func() { zip = Must(s.try(http.MethodGet, "archive.zip", "")).body })
		slices.Sort(delays)
		b.ReportMetric(time.Since(began).Seconds(), "s-zip")
		b.ReportMetric(s.memoryMB("VmHWM"), "MB-peak")
		b.ReportMetric(delays[len(delays)*99/100].Seconds()*1000, "ms-p99-until-counted")
		b.ReportMetric(slices.Max(delays).Seconds()*1000, "ms-worst-until-counted")
		Contains(b, succeed(b, "verify", save(b, "all.zip", zip), "--whole"), "1000 ok")

		began = time.Now()
		succeed(b, "verify", s.exported())
		b.ReportMetric(time.Since(began).Seconds(), "s-verify")
		began = time.Now()
		OK(b, exec.CommandContext(b.Context(), "sha256sum", Must(filepath.Glob(s.exported("*", "*")))...).Run())
		b.ReportMetric(time.Since(began).Seconds(), "s-sha256sum")
	}
}

// runLightCar runs a recorder and its link in this process, with no exam: a
// small machine cannot carry two hundred that write to disk as well as the centre.
func runLightCar(b *testing.B, number, joinFile string) {
	ctx, dir, logger := b.Context(), datadir.Dir(b.TempDir()), slog.New(slog.DiscardHandler)
	db := Must(dir.Open(ctx))
	c := &car.Car{
		Clock:    clock.System(),
		Archive:  Must(archive.New(b.Context(), db, dir, archive.Config{Zone: time.UTC, Logger: logger})),
		Recorder: Must(recorder.New(ctx, recorder.Config{Source: Must(sim.NewLive(sim.Config{RateHz: 5})), Store: db, Vehicle: number, Logger: logger})),
	}
	link := uplink.New(c, uplink.Config{Join: Must(fleet.ReadJoin(joinFile, number))})
	var tasks sync.WaitGroup
	tasks.Go(func() { link.Run(ctx) })
	tasks.Go(func() { _ = c.Recorder.Run(ctx) }) // a car that fails shows as an old position
	b.Cleanup(func() {
		tasks.Wait()
		OK(b, db.Close())
	})
}

// Two hundred cars, each with its own connection, read a simulator at 5 Hz. A position's
// age is the centre's time less its satellite time, which the simulator takes from the same clock.
func BenchmarkFleetLive(b *testing.B) {
	c := newCentre(b)
	for i := range 200 {
		number := fmt.Sprintf("%03d", i)
		runLightCar(b, number, c.joinFile(number))
	}
	c.waitCar("199", "is heard", func(st centre.CarStatus) bool { return !st.Stale && st.Status.Receiver.Point != nil })
	go c.watch(b.Context())
	for b.Loop() {
		var ages []time.Duration
		for range 120 {
			time.Sleep(497 * time.Millisecond)
			status := c.fleet()
			for _, each := range status.Cars {
				age := time.Hour
				if each.Status != nil && each.Status.Receiver.Point != nil {
					age = status.Time.Sub(each.Status.Receiver.Point.Time.Value.UTC)
				}
				ages = append(ages, age)
			}
		}
		slices.Sort(ages)
		b.ReportMetric(ages[len(ages)*99/100].Seconds(), "s-age-p99")
		b.ReportMetric(ages[len(ages)-1].Seconds(), "s-age-max")
		b.ReportMetric(c.memoryMB("VmHWM"), "MB-peak")
	}
}

// Twenty cars come back with a hundred ten-minute exams each.
func BenchmarkFleetBacklog(b *testing.B) {
	const cars, each = 20, 100
	for b.Loop() {
		c, folders := newCentre(b), make([]string, cars)
		var filling sync.WaitGroup
		for i := range folders {
			folders[i] = b.TempDir()
			filling.Go(func() { importExams(b, folders[i], fmt.Sprint(i), i*each, each) })
		}
		filling.Wait()

		var all []*server
		began := time.Now()
		for i, data := range folders {
			all = append(all, launch(b, data, "serve", "--source", "sim", "--vehicle", fmt.Sprint(i), "--join", c.joinFile(fmt.Sprint(i))))
		}
		for _, s := range all {
			for st := s.status().Centre; (!st.Connected || st.Backlog > 0) && time.Since(began) < 20*time.Minute; st = s.status().Centre {
				time.Sleep(time.Second)
			}
		}
		b.ReportMetric(time.Since(began).Seconds(), "s-drain")
		b.ReportMetric(c.memoryMB("VmHWM"), "MB-peak")
		c.waitSameFiles(2*cars*each, all...)
		var sessions, points, size int
		OK(b, c.database().QueryRowContext(b.Context(), `SELECT count(*), (SELECT count(*) FROM points),
			(SELECT page_count * page_size FROM pragma_page_count, pragma_page_size) FROM sessions`).Scan(&sessions, &points, &size))
		Equal(b, "sessions and points", []int{sessions, points}, []int{cars * each, cars * each * 3000})
		for _, content := range tree(c.exported()) {
			size += len(content)
		}
		b.ReportMetric(float64(size)/cars/each/1e6, "MB-disk/exam")
	}
}

// importExams fills a data folder with ten-minute exams at 5 Hz.
func importExams(b *testing.B, data, vehicle string, firstSeed, count int) {
	args, dir := []string{"import", "--data", data}, b.TempDir()
	for seed := firstSeed; seed < firstSeed+count; seed++ {
		args = append(args, filepath.Join(dir, fmt.Sprintf("%s-%d-%s-90.txt", First.CandidateID, seed, vehicle)))
		OK(b, os.WriteFile(args[len(args)-1], drive(uint64(seed), 3000), 0o600))
	}
	succeed(b, args...)
}
