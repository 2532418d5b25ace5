//go:build linux

package e2e

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"examtrack/exam"
	"examtrack/internal/car"
	"examtrack/internal/receiver/sim"
	. "examtrack/internal/testkit"
)

func TestATCPSourceThatStallsIsNotTornDown(t *testing.T) {
	t.Parallel()
	listener := Listen(t)
	s := serve(t, "tcp://"+listener.Addr().String())
	device := Must(listener.Accept())
	defer device.Close()
	s.waitConnected()
	session, stream := s.start(First), drive(1, 30)
	Must(device.Write(stream[:1000]))
	s.waitAlarm("receiver_silent")
	time.Sleep(2 * time.Second) // the stall
	Must(device.Write(stream[1000:]))
	s.waitPoints(30)
	Equal(t, "track", s.get(pathOf(s.stop(session, ""), "/track.txt")).body, stream)
}

func TestOfTwoCarsOnOneUDPPortOnlyTheFirstIsRecorded(t *testing.T) {
	t.Parallel()
	address := FreeAddress(t)
	s := serve(t, "udp://"+address)
	s.waitConnected()
	session, ours, theirs := s.start(First), Dial(t, "udp", address), Dial(t, "udp", address)
	for n := range 20 {
		Must(ours.Write(bytes.TrimSpace(Receiver(sim.Config{Seed: 1}).AppendEpoch(nil, n))))
		Must(theirs.Write(Receiver(sim.Config{Seed: 2}).AppendEpoch(nil, n)))
	}
	s.waitPoints(20)
	s.waitAlarm("second_sender")
	session = s.stop(session, "")
	Equal(t, "track", s.get(pathOf(session, "/track.txt")).body, drive(1, 20))
	Contains(t, Kinds(s.report(session)), "second_sender")
}

func TestAReceiverThatMissedItsCommandsIsAskedAgainThoughItSendsPositions(t *testing.T) {
	t.Parallel()
	p := NewPort(t)
	asked := p.Listen()
	play(t, p, sim.Config{Dialect: "gga-hdt"})
	serve(t, p.Path, "--receiver", "unicore")
	Eventually(t, "it is asked again", func() bool { return strings.HasPrefix(asked.String(), "KSXT 0.2\r\nKSXT 0.2\r\n") })
}

func TestTheStatusAndTheDoctorNameAnotherHolderOfThePort(t *testing.T) {
	t.Parallel()
	p := NewPort(t)
	holder := exec.CommandContext(t.Context(), "cat")
	holder.Stdin = p.Slave
	OK(t, holder.Start())
	t.Cleanup(func() { _ = holder.Wait() })
	play(t, p, sim.Config{RateHz: 50})
	name := fmt.Sprintf("cat (process %d)", holder.Process.Pid)

	told := command(t, nil, "doctor", "--source", p.Path, "--baud", "115200", "--duration", "2s")
	Contains(t, told.stdout, "does NOT meet", name)
	s := serve(t, p.Path)
	s.waitAlarm("port_shared")
	Contains(t, string(s.get("status").body), name)
	Equal(t, "exit", s.signal(syscall.SIGTERM), 0)
}

func TestIdleConnectionsCannotCrashTheRecorderOrLockItsOperatorOut(t *testing.T) {
	t.Parallel()
	p := NewPort(t)
	s := serve(t, p.Path)
	for range 1040 {
		conn := Dial(t, "tcp", strings.TrimPrefix(s.url, "http://"))
		Must(io.WriteString(conn, "GET /healthz HTTP/1.1\r\nHost: localhost\r\n\r\n"))
		Must(conn.Read(make([]byte, 1024)))
	}
	descriptors := filepath.Join("/proc", fmt.Sprint(s.cmd.Process.Pid), "fd")
	Equal(t, "the connections are capped", len(Must(os.ReadDir(descriptors))) < 400, true)
	p.Unplug()
	s.waitAlarm("port_missing")
	p.Plug()
	s.record(First, p, drive(1, 10), 10, "")
}

func TestALogThatNobodyReadsStopsNeitherAnExamNorTheExit(t *testing.T) {
	t.Parallel()
	log := filepath.Join(t.TempDir(), "log")
	OK(t, syscall.Mkfifo(log, 0o600))
	pipe := Must(os.OpenFile(log, os.O_RDWR, 0))
	defer pipe.Close()
	p := NewPort(t)
	s := serve(t, p.Path, "--log-file", log)
	go func() { _, _ = pipe.Write(make([]byte, 1<<20)) }() // more than it can hold
	for _, candidate := range []exam.Candidate{First, Second} {
		s.record(candidate, p, drive(1, 10), 10, `{"score": 90}`)
	}
	Equal(t, "exit", s.signal(syscall.SIGTERM), 0)
}

// correction is a whole RTCM 3 frame.
const correction = "\xd3\x00\x03\x3e\xd0\x00\x7a\x79\xfe"

func TestCorrectionsReachTheReceiverOnlyWhenAskedFor(t *testing.T) {
	t.Parallel()
	for flag, want := range map[string]string{"--forward-corrections": correction + correction, "--kiosk": ""} {
		t.Run(flag, func(t *testing.T) {
			p, address := NewPort(t), FreeAddress(t)
			written := p.Listen()
			s := serve(t, p.Path, "--forward", address, flag)
			s.waitConnected()
			Must(io.WriteString(Dial(t, "tcp", address), correction+"FRESET\r\n"+correction[:5]+correction))
			s.record(First, p, drive(1, 10), 10, "")
			s.waitFor("the frames are counted", func(st car.Status) bool { return want == "" && st.Corrections == nil || st.Corrections.Frames == 2 })
			Eventually(t, "they have arrived", func() bool { return written.String() == want })
		})
	}
}

func TestForwardingCorrectionsNeedsBothEnds(t *testing.T) {
	t.Parallel()
	for _, args := range [][]string{{"--source", NewPort(t).Path}, {"--source", "udp://" + FreeAddress(t), "--forward", FreeAddress(t)}} {
		r := command(t, nil, append(args, "serve", "--vehicle", "01", "--listen", "127.0.0.1:0", "--data", t.TempDir(), "--forward-corrections")...)
		Equal(t, "exit", r.exit, 2)
		Contains(t, r.stderr, "needs --forward, and a receiver on a serial port or TCP")
	}
}

func TestTheConsoleShowsWhenCorrectionsLastWentIn(t *testing.T) {
	inBothLanguages(t, func(t *testing.T, b *browser) {
		address := FreeAddress(t)
		s := serve(t, newLiveReceiver(t, "ksxt").Path, "--forward", address, "--forward-corrections")
		b.open(s.url)
		b.sees("#corrections", "尚无差分数据", "No corrections yet")
		Must(io.WriteString(Dial(t, "tcp", address), correction))
		b.sees("#corrections", "秒前", "s ago")
		b.look("corrections")
	})
}
