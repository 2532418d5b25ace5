//go:build linux

package e2e

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"math/rand/v2"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"golang.org/x/sys/unix"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/unicode"

	"examtrack/internal/car"
	"examtrack/internal/receiver/sim"
	. "examtrack/internal/testkit"
)

func TestFlagsBeatVariablesWhichBeatTheFile(t *testing.T) {
	const text = "# 考车设置\r\nsource = \"sim\"\r\nvehicle = \"皖A1\"\r\nrate = 20\r\nlog-file = \"recorder.log\"\r\n"
	var file string
	for _, saved := range []string{
		"\uFEFF" + text,
		Must(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text)),
		Must(simplifiedchinese.GBK.NewEncoder().String(text)),
	} {
		file = save(t, "examtrack.toml", []byte(saved))
		s := launch(t, t.TempDir(), "serve", "--config", file)
		s.waitFor("the file's settings hold", func(st car.Status) bool { return st.Vehicle == "皖A1" && st.Receiver.RateHz == 20 })
		Contains(t, string(Must(os.ReadFile(filepath.Join(filepath.Dir(file), "recorder.log")))), "examtrack runs")
	}
	t.Setenv("EXAMTRACK_VEHICLE", "02")
	Equal(t, "variable", launch(t, t.TempDir(), "serve", "--config", file).status().Vehicle, "02")
	Equal(t, "flag", launch(t, t.TempDir(), "serve", "--config", file, "--vehicle", "03").status().Vehicle, "03")
}

func TestAWrongSettingNamesItsLine(t *testing.T) {
	t.Parallel()
	for line, want := range map[string]string{
		`vehicel = "01"`:       `unknown key "vehicel"`,
		`[receiver]`:           "no sections",
		`baud = "fast"`:        "write auto",
		`kiosk = "perhaps"`:    "kiosk",
		`listen = 8080`:        "HOST:PORT",
		`vehicle = 01`:         "straight quotes",
		`vehicle = “01”`:       "straight quotes",
		`vehicle = ["1", "2"]`: "not a list",
		`data = "C:\temp"`:     "backslash",
		`source = "sim"`:       "line 2 already",
	} {
		r := command(t, nil, "serve", "--config", save(t, "s.toml", []byte("# settings\nsource = 'sim'\n"+line+"\n")))
		Equal(t, line, r.exit, 2)
		Contains(t, r.stderr, "s.toml, line 3: ", want)
	}
}

func TestTheCommentedFileHasEveryKeyAndOnlyRightExamples(t *testing.T) {
	t.Parallel()
	template := string(Must(os.ReadFile("../../internal/host/install/files/examtrack.toml")))
	_, keys, _ := strings.Cut(command(t, nil, "serve", "--config", save(t, "s.toml", []byte("x = 1"))).stderr, "the keys are ")
	for key := range strings.SplitSeq(strings.Split(keys, "\n")[0], ", ") {
		Equal(t, key, regexp.MustCompile(`(?m)^(# )?`+key+` = `).MatchString(template), true)
	}
	active := regexp.MustCompile(`(?m)^# ([a-z-]+ = )`).ReplaceAllString(template, "$1")
	// Every value has been taken by the time that the example's certificate proves to be missing.
	Contains(t, command(t, nil, "serve", "--config", save(t, "s.toml", []byte(active)), "--data", t.TempDir(), "--log-file", save(t, "log", nil)).stderr, "server.crt: no such file")
}

// uart passes bytes on only while the pty is set to the given speed, and scrambles them otherwise.
type uart struct {
	*Port
	speed uint32
}

func (u uart) Write(p []byte) (int, error) {
	if settings, err := unix.IoctlGetTermios(int(u.Slave.Fd()), unix.TCGETS); err != nil || settings.Cflag&unix.CBAUD != u.speed {
		p = make([]byte, len(p))
		for i := range p {
			p[i] = byte(rand.N(256)) | 0x80
		}
	}
	return u.Port.Write(p)
}

func TestBaudAutoFindsTheRate(t *testing.T) {
	t.Parallel()
	p := NewPort(t)
	play(t, uart{p, unix.B460800}, sim.Config{})
	s := serve(t, p.Path, "--baud", "auto")
	s.waitFor("points arrive", func(st car.Status) bool { return st.Receiver.RateHz == 5 })
	Contains(t, s.status().Receiver.Source, "460800 baud")
}

func TestDoctor(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		feed func(*testing.T, *Port)
		args []string
		exit int
		want []string
	}{
		"good, at 9600 baud": {
			feed: func(t *testing.T, p *Port) { play(t, uart{p, unix.B9600}, sim.Config{Dialect: "ksxt-bynav"}) },
			want: []string{"9600; the line is", "Bynav's", "5 Hz", "RTK fixed, 26 satellites", "0.0%", "This meets the exam rule", "nearly full"},
		},
		"no fix": {
			feed: func(t *testing.T, p *Port) { play(t, p, sim.Config{Dialect: "gga-hdt"}, "no-fix@0s+1h") },
			exit: 1, want: []string{"GGA, RMC, HDT", "does NOT meet", "into the open"},
		},
		"a wrong rate": {
			feed: func(t *testing.T, p *Port) { play(t, uart{p, unix.B9600}, sim.Config{}) },
			args: []string{"--baud", "115200"}, exit: 1, want: []string{"wrong baud rate", "--baud auto"},
		},
		"silent": {feed: func(*testing.T, *Port) {}, exit: 1, want: []string{"sends nothing"}},
		"in use": {
			feed: func(t *testing.T, p *Port) {
				play(t, p, sim.Config{})
				serve(t, p.Path).waitConnected()
			},
			exit: 1, want: []string{"is busy"},
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			p := NewPort(t)
			c.feed(t, p)
			r := command(t, nil, append([]string{"doctor", "--source", p.Path, "--duration", "3s"}, c.args...)...)
			Contains(t, r.stdout+r.stderr, c.want...)
			Equal(t, "exit", r.exit, c.exit)
		})
	}
}

func TestTheReceiverIsAskedAtEachOpeningAndItsRateIsChecked(t *testing.T) {
	t.Parallel()
	p := NewPort(t)
	s := serve(t, p.Path, "--receiver", "bynav", "--rate", "10", "--receiver-command", "LOG GPGGA ONTIME 1")
	for range 2 {
		written := p.Listen()
		Eventually(t, "the commands arrive", func() bool {
			return strings.HasPrefix(written.String(), "SET OBSFREQ 10\r\nLOG KSXT ONTIME 0.1\r\nLOG GPGGA ONTIME 1\r\n")
		})
		p.Unplug()
		s.waitAlarm("port_missing")
		p.Plug()
	}
	play(t, p, sim.Config{RateHz: 5})
	s.waitFor("the rate is found wanting", func(st car.Status) bool {
		return strings.Contains(fmt.Sprint(st.Warnings), "asked for 10 Hz, and sends 5 Hz")
	})
}

func TestForwardedBytesAreUnchangedAndNoClientHoldsAnyoneUp(t *testing.T) {
	t.Parallel()
	p, address := NewPort(t), FreeAddress(t)
	written := p.Listen()
	s := serve(t, p.Path, "--forward", address)
	stuck, judge, got := Dial(t, "tcp", address), Dial(t, "tcp", address), &Buffer{}
	Must(judge.Write([]byte("FRESET\r\n")))
	go func() { _, _ = io.Copy(got, judge) }()
	Eventually(t, "the judge is served", func() bool {
		Must(p.Write([]byte("\n")))
		return got.String() != ""
	})

	s.start(First)
	stream := Epochs(Receiver(sim.Config{Dialect: "ksxt-terminal"}, "noise@0s+10s", "damage@10s+1s"), 0, 5000)
	Must(p.Write(stream))
	s.waitPoints(4995)
	Eventually(t, "the judge has it all", func() bool { return strings.TrimLeft(got.String(), "\n") == string(stream) })
	Eventually(t, "the stuck client is dropped", func() bool { return strings.Contains(s.log.String(), "is dropped") })
	kept, _ := io.ReadAll(stuck)
	Equal(t, "it got only a start", len(kept) < len(stream) && bytes.HasPrefix(stream, bytes.TrimLeft(kept, "\n")), true)
	Equal(t, "written to the receiver", written.String(), "")
}

func TestABusyForwardAddressDoesNotStopRecording(t *testing.T) {
	t.Parallel()
	squatter := Listen(t)
	s := serve(t, "sim", "--forward", squatter.Addr().String())
	s.waitAlarm("forward_failing")
	s.start(First)
	s.waitPoints(1)
	OK(t, squatter.Close())
	s.waitFor("it has the address", func(st car.Status) bool { return len(st.Alarms) == 0 })
}

func TestGpsdShowsTheForwardedPosition(t *testing.T) {
	t.Parallel()
	gpsd, forward, own := need(t, "gpsd"), FreeAddress(t), FreeAddress(t)
	serve(t, "sim", "--forward", forward)
	daemon := exec.CommandContext(t.Context(), gpsd, "-N", "-n", "-S", strings.TrimPrefix(own, "127.0.0.1:"), "tcp://"+forward)
	OK(t, daemon.Start())
	t.Cleanup(func() { _ = daemon.Wait() })
	var conn net.Conn
	Eventually(t, "gpsd answers", func() bool {
		conn, _ = new(net.Dialer).DialContext(t.Context(), "tcp", own)
		return conn != nil
	})
	defer conn.Close()
	OK(t, conn.SetDeadline(time.Now().Add(time.Minute)))
	Must(io.WriteString(conn, `?WATCH={"enable":true,"json":true}`))
	reports := bufio.NewScanner(conn)
	for reports.Scan() && !strings.Contains(reports.Text(), `"lat":`) {
		continue
	}
	Equal(t, "near the yard: "+reports.Text(), regexp.MustCompile(`"lat":31\.(79|80)\d+,"lon":117\.(19|20)`).MatchString(reports.Text()), true)
}

func TestMetricsHoldNoPersonalData(t *testing.T) {
	t.Parallel()
	s := serve(t, "sim")
	s.start(First)
	s.waitPoints(3)
	metrics := string(s.get("/metrics").body)
	Contains(t, metrics, `examtrack_recording{vehicle="01"} 1`, `examtrack_receiver_rate_hz{vehicle="01"} 5`)
	Equal(t, "personal data", strings.Contains(metrics, First.CandidateID) || strings.Contains(metrics, First.Serial), false)
}

func TestSystemdIsToldOfReadinessAndLife(t *testing.T) {
	for name, start := range map[string]func(*testing.T){
		"by a car":    func(t *testing.T) { serve(t, "sim") },
		"by a centre": func(t *testing.T) { newCentre(t) },
		"by a car whose log file the unit forbids": func(t *testing.T) {
			s := serve(t, "sim", "--log-file", filepath.Join(save(t, "no folder", nil), "examtrack.log"))
			Eventually(t, "it says where the log goes", func() bool { return strings.Contains(s.log.String(), "the log goes to the journal") })
		},
	} {
		t.Run(name, func(t *testing.T) {
			socket := Must(net.ListenUnixgram("unixgram", &net.UnixAddr{Name: filepath.Join(QuickDir(t), "notify")}))
			defer socket.Close()
			t.Setenv("NOTIFY_SOCKET", socket.LocalAddr().String())
			t.Setenv("WATCHDOG_USEC", "400000")
			start(t)
			OK(t, socket.SetDeadline(time.Now().Add(time.Minute)))
			seen, message := map[string]bool{}, make([]byte, 64)
			for !seen["READY=1"] || !seen["WATCHDOG=1"] {
				n := Must(socket.Read(message))
				seen[string(message[:n])] = true
			}
		})
	}
}
