//go:build linux

package e2e

import (
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"examtrack/exam"
	"examtrack/internal/receiver/sim"
	. "examtrack/internal/testkit"
)

// manyExams stores ?1 exams, 300 a day in 50 cars. Each has a report, a score, five items and two deductions, but no points
// or seals. Every fifth candidate has two attempts, and every tenth exam has three findings.
const manyExams = `
	WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < ?1)
	INSERT INTO sessions (key, id, candidate_id, id_type, serial, name, vehicle, attempt, state, origin, score, started_ms, stopped_ms, points, complete, findings)
	SELECT i, printf('%08x-0000-4000-8000-%012x', i * 2654435761 % 4294967296, i), printf('999999%012d', (i - (i % 5 = 0)) * 7919), 'resident', printf('026%010d', i),
		char(0x4e00 + i % 97, 0x4f00 + i % 89, 0x5000 + i % 83), printf('%02d', i % 50), 1, 'scored', 'receiver', 70 + i % 3 * 10,
		1700000000000 + i / 300 * 86400000 + i % 300 * 100000, 1700000090000 + i / 300 * 86400000 + i % 300 * 100000, 3000, i % 100 > 0, 3 * (i % 10 = 0) FROM n;
	INSERT INTO summaries SELECT key, json_object('points', 3000, 'rate_hz', 5, 'duration_s', 600, 'distance_m', iif(key % 997, 600 + key % 80, 38), 'findings', json((
		SELECT json_group_array(json_object('kind', value, 'start', '2026-01-05T01:30:00.000Z', 'end', '2026-01-05T01:30:04.000Z', 'duration_s', 4,
			'message', 'the position is not RTK fixed in 20 points', 'count', 20))
		FROM json_each('["not_rtk_fixed", "not_rtk_fixed", "no_heading"]') WHERE findings > 0))), hex(zeroblob(32)), hex(zeroblob(32)), zeroblob(64), NULL FROM sessions;
	INSERT INTO marks SELECT s.key, m.key, started_ms + m.key * (5000 + s.key % 1500), iif(m.key >= 10, 'deduction', iif(m.key % 2, 'item_end', 'item_start')),
		20100 + m.key / 2 * 100, '倒车入库', iif(m.key >= 10, (100 - score) / 2, 0) FROM sessions s, json_each('[0,0,0,0,0,0,0,0,0,0,0,0]') m;
	INSERT INTO figures SELECT key, 3000, 12, 3000, 3000, 50, '[]' FROM sessions`

var archiveSearches = []string{
	"", "candidate_id=999999000000055433", "serial=0260000000007", "vehicle=07", "state=stopped", "score=0", "has_findings=true",
	"from=2023-11-20&to=2023-11-20", "from=2020-01-01", "vehicle=07&state=scored&to=2023-12-01", "vehicle=XX&score=90",
	"q=9999", "q=55433", "q=丁", "q=nobody", "vehicle=7", "result=failed&score_min=10&score_max=80", "track=weak", "flag=no_heading",
	"flag=any", "flag=item_time", "flag=too_short", "flag=two_cars", "flag=replayed_track", "flag=any&q=9999&result=passed&limit=500",
}

// The slowest of each kind of request, while an exam records at 20 Hz and each round has just added an exam.
func BenchmarkLargeArchive(b *testing.B) {
	for _, sessions := range []int{10_000, 100_000} {
		b.Run(strconv.Itoa(sessions), func(b *testing.B) {
			p := NewPort(b)
			s := serve(b, p.Path, "--pass-mark", "80")
			s.signal(syscall.SIGTERM)
			db := s.database()
			Must(db.ExecContext(b.Context(), manyExams, sessions))
			OK(b, db.Close())
			syscall.Sync() // or the first commits would wait for all that

			slowest := map[string]time.Duration{}
			timed := func(name string, do func()) {
				began := time.Now()
				do()
				slowest[name] = max(slowest[name], time.Since(began))
			}
			for b.Loop() {
				timed("start-up", func() {
					s.boot()
					s.status()
				})
				timed("first-search", func() { Contains(b, string(s.get("sessions?flag=too_short").body), `"value":38`) })
				s.waitConnected()
				s.waitIdle()
				sent := 0
				for range 3 {
					var session exam.Session
					timed("start", func() { session = s.start(First) })
					delays := s.recordWhile(p, sent, func() {
						for _, query := range archiveSearches {
							timed("search", func() { s.get("sessions?" + query) })
							timed("page", func() { s.get("/records?" + strings.TrimSuffix(query, "&limit=500")) })
						}
						timed("overview", func() { s.get("overview?from=2023-12-01&to=2023-12-31") })
						timed("overview-page", func() { s.get("/overview?date=2023-12-01") })
					})
					quiet := s.recordWhile(p, sent, func() { <-time.After(time.Second) })
					slowest["until-counted"] = max(slowest["until-counted"], slices.Max(delays))
					slowest["until-counted-unsearched"] = max(slowest["until-counted-unsearched"], slices.Max(quiet))
					sent += len(delays) + len(quiet)
					s.stop(session, "")
				}
				b.ReportMetric(s.memoryMB("VmHWM"), "MB-peak")
				s.signal(syscall.SIGTERM)
			}
			for name, d := range slowest {
				b.ReportMetric(d.Seconds()*1000, "ms-"+name)
			}
		})
	}
}

// recordWhile sends the running exam an epoch every 50 ms until work is done, and returns how long each took to be counted.
// Like a receiver, it does not wait for one epoch to be counted before it sends the next.
func (s *server) recordWhile(p *Port, firstEpoch int, work func()) (delays []time.Duration) {
	before := s.status().Session.Points
	receiver, done := Receiver(sim.Config{RateHz: 20, Seed: 1 << 40}), make(chan struct{})
	go func() {
		defer close(done)
		work()
	}()
	sentAt := make(chan time.Time, 1000)
	go func() {
		defer close(sentAt)
		tick := time.Tick(50 * time.Millisecond)
		for n := firstEpoch + before; ; n++ {
			select {
			case <-done:
				return
			case <-tick:
				sentAt <- time.Now()
				Must(p.Write(receiver.AppendEpoch(nil, n)))
			}
		}
	}()
	for sent := range sentAt {
		s.waitPoints(before + len(delays) + 1)
		delays = append(delays, time.Since(sent))
	}
	return delays
}

// waitIdle waits until the checks that follow a start have ended, and the process takes next to no processor time.
func (s *server) waitIdle() {
	Eventually(s, "the process is idle", func() bool {
		before := s.cpuTime()
		<-time.After(500 * time.Millisecond)
		return s.cpuTime()-before < 100*time.Millisecond
	})
}
