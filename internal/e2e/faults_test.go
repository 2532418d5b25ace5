//go:build linux

package e2e

import (
	"bytes"
	"flag"
	"fmt"
	"math/rand/v2"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"examtrack/exam"
	"examtrack/internal/car"
	"examtrack/internal/receiver/sim"
	. "examtrack/internal/testkit"
)

var (
	faultCount = flag.Int("faults", 40, "how many faults TestSeededFaults injects")
	faultSeed  = flag.Uint64("seed", 1, "the seed of TestSeededFaults")
)

// storm runs exams on the real binary while things go wrong.
type storm struct {
	*server
	port     *Port
	random   *rand.Rand
	receiver *sim.Receiver
	canFill  bool

	next    int          // the next epoch to send
	sent    []string     // this exam's lines, whole or not
	certain map[int]bool // those of them that must be in the track
	toSpoil int          // how many of the next lines get a wrong date
	spoiled map[int]bool // those of the sent ones that did
	counted int          // the highest count that the status gave
	tally   map[string]int
}

func TestSeededFaults(t *testing.T) {
	t.Parallel()
	s := &storm{port: NewPort(t), random: rand.New(rand.NewPCG(*faultSeed, 0)), receiver: Receiver(sim.Config{Seed: *faultSeed}), tally: map[string]int{}}
	data := smallDisk(t, "96m")
	s.canFill = data != ""
	if !s.canFill {
		data = t.TempDir()
	}
	s.server = launch(t, data, "serve", "--source", s.port.Path, "--vehicle", "01")
	faults := []struct {
		name   string
		inject func()
	}{
		{"kill", s.killWhileRecording}, {"kill", s.killWhileRecording}, {"unplug", s.unplug}, {"noise", s.noise}, {"full disk", s.fullDisk},
		{"wrong date", s.wrongDate}, {"stall", s.stall},
	}

	for done := 0; done < *faultCount; done++ {
		s.waitConnected()
		candidate := First
		candidate.Serial = fmt.Sprint(done)
		session := s.start(candidate)
		s.sent, s.certain, s.spoiled, s.counted = nil, map[int]bool{}, map[int]bool{}, 0
		s.toSpoil = s.random.IntN(2) // so half of the exams also begin with a wrong date
		s.sendSafely()
		for range min(4, *faultCount-done-1) {
			fault := faults[s.random.IntN(len(faults))]
			fault.inject()
			s.sendSafely()
			s.tally[fault.name]++
			done++
		}
		s.killWhileStopping(session)
		s.tally["kill while stopping"]++
		s.audit(session)
	}
	Equal(t, "half files", Must(filepath.Glob(s.exported("*", ".*"))), nil)
	t.Logf("%d epochs, faults: %v", s.next, s.tally)
}

// nextLines returns a few more epochs, and notes them as sent.
func (s *storm) nextLines(certain bool) (stream []byte) {
	for range 5 + s.random.IntN(30) {
		line := s.receiver.AppendEpoch(nil, s.next)
		if s.toSpoil > 0 {
			const day = 24 * time.Hour
			off := []time.Duration{-8 * time.Hour, 8 * time.Hour, -day, day, -1024 * 7 * day, 54 * 366 * day}[s.random.IntN(6)]
			line = Receiver(sim.Config{Seed: *faultSeed, Start: Start.Add(off)}).AppendEpoch(nil, s.next)
			s.spoiled[len(s.sent)] = true
			s.toSpoil--
		}
		s.certain[len(s.sent)] = certain
		s.sent = append(s.sent, string(line))
		stream = append(stream, line...)
		s.next++
	}
	return stream
}

func (s *storm) send(stream []byte) {
	for _, piece := range Cut(s.random, stream, 300) {
		Must(s.port.Write(piece))
	}
}

// checkCount returns the status, in which the count of points must never fall.
func (s *storm) checkCount() car.Status {
	status := s.status()
	if status.Session.Points < s.counted {
		s.Fatalf("%d points were counted, and now there are %d", s.counted, status.Session.Points)
	}
	s.counted = status.Session.Points
	return status
}

// sendSafely sends lines with nothing wrong, and waits until they are on disk.
func (s *storm) sendSafely() {
	s.waitConnected()
	s.send(s.nextLines(true))
	session := *s.checkCount().Session
	Eventually(s, "the last line is on disk", func() bool {
		return bytes.HasSuffix(s.get(pathOf(session, "/track.txt")).body, []byte(s.sent[len(s.sent)-1]))
	})
	s.checkCount()
}

// restart also replaces the pty, whose unread bytes a real port would lose.
func (s *storm) restart() {
	s.kill()
	s.port.Unplug()
	s.port.Plug()
	s.boot()
}

// The sleeps below wait for nothing: they choose the moment of a kill, or the length of a stall.

func (s *storm) killWhileRecording() {
	s.send(s.nextLines(false))
	s.checkCount()
	stream := s.nextLines(false)
	s.send(stream[:s.random.IntN(len(stream))])
	time.Sleep(time.Duration(s.random.IntN(1500)) * time.Microsecond)
	s.restart()
	s.checkCount()
}

func (s *storm) killWhileStopping(session exam.Session) {
	asked := make(chan struct{})
	go func() {
		defer close(asked)
		_, _ = s.try(http.MethodPost, pathOf(session, "/stop"), `{"score": 90}`)
	}()
	time.Sleep(time.Duration(s.random.IntN(12_000)) * time.Microsecond)
	s.kill()
	<-asked
	s.restart()
	if s.status().Session != nil { // the stop never reached the disk
		s.stop(session, `{"score": 90}`)
	}
}

func (s *storm) unplug() {
	stream := s.nextLines(false)
	s.send(stream[:s.random.IntN(len(stream))])
	s.port.Unplug()
	s.waitAlarm("port_missing")
	s.port.Plug()
}

// wrongDate spoils the next few lines, which half of the time are the first after a restart.
func (s *storm) wrongDate() {
	if s.random.IntN(2) == 0 {
		s.restart()
	}
	s.toSpoil = 1 + s.random.IntN(3)
}

// stall halts the link between two lines, or the recorder within one. Then all that was queued arrives.
func (s *storm) stall() {
	stream := s.nextLines(true)
	if s.random.IntN(3) == 0 {
		time.Sleep(2 * time.Second)
		s.send(stream)
		return
	}
	at := s.random.IntN(len(stream))
	s.send(stream[:at])
	OK(s, s.cmd.Process.Signal(syscall.SIGSTOP))
	s.send(stream[at:])
	time.Sleep(time.Duration(s.random.IntN(1000)) * time.Millisecond)
	OK(s, s.cmd.Process.Signal(syscall.SIGCONT))
}

func (s *storm) noise() {
	first := len(s.sent)
	s.nextLines(true)
	for i, line := range s.sent[first:] {
		noise := make([]byte, 1+s.random.IntN(40))
		for j := range noise {
			noise[j] = byte(s.random.Uint32())
		}
		at := 0
		if s.random.IntN(4) == 0 {
			at = s.random.IntN(len(line))
			s.certain[first+i] = false
			noise[0] |= 0x80 // text alone would pass an XOR one time in 256
		}
		s.send(slices.Concat([]byte(line[:at]), noise, []byte(line[at:])))
	}
}

func (s *storm) fullDisk() {
	if s.canFill && s.random.IntN(2) == 0 {
		defer fill(s, s.data)()
	} else {
		defer s.refuseWrites()()
	}
	before := s.status().Receiver.Epochs
	first := len(s.sent)
	s.send(s.nextLines(true))
	s.waitFor("all is read", func(st car.Status) bool { return st.Receiver.Epochs == before+int64(len(s.sent)-first) })
	s.checkCount()
}

// audit holds the file against what was sent.
func (s *storm) audit(session exam.Session) {
	var found []string
	Eventually(s, "the file is written", func() bool {
		found = Must(filepath.Glob(s.exported(day, session.NameFor(90))))
		return len(found) == 1
	})
	report, gaps := s.report(session), map[string]bool{}
	Equal(s, "a wrong date is reported", strings.Contains(Kinds(report), "date_corrected"), len(s.spoiled) > 0)
	for _, f := range report.Findings {
		gaps[fmt.Sprint(f.Kind, f.Start.Value, f.End.Value)] = true
	}
	timeOf := func(i int) fmt.Stringer { return Assemble([]byte(s.sent[i]))[0].Time.Value }

	kept, last := 0, -1
	for line := range strings.Lines(string(Must(os.ReadFile(found[0])))) {
		at := slices.Index(s.sent, line)
		if at <= last {
			s.Fatalf("invented, doubled or out of order: %q", line)
		}
		for missing := last + 1; missing < at; missing++ {
			Equal(s, "a line that nothing excuses is lost: "+s.sent[missing], s.certain[missing], false)
		}
		if at > last+1 && !gaps[fmt.Sprint(exam.Gap, timeOf(last), timeOf(at))] {
			s.Fatalf("the gap before %q is not reported", line)
		}
		kept++
		last = at
	}
	Equal(s, "the last line", last, len(s.sent)-1)
	Equal(s, "all that was counted is kept", kept >= s.counted, true)
}
