//go:build linux

package e2e

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"mime"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"examtrack/exam"
	"examtrack/internal/car"
	"examtrack/internal/receiver/sim"
	. "examtrack/internal/testkit"
)

func TestAnExamOnAPtyGivesTheLinesSentInEveryDialect(t *testing.T) {
	t.Parallel()
	p := NewPort(t)
	s := serve(t, p.Path)
	s.waitConnected()
	random := rand.New(rand.NewPCG(1, 2))
	for score, dialect := range []string{"ksxt", "ksxt-document", "ksxt-bynav", "ksxt-millis", "ksxt-terminal", "ksxt-nmea"} {
		stream := Receiver(sim.Config{Dialect: dialect, Start: Start.Add(time.Duration(score) * time.Minute)}, "noise@3s+1s", "no-fix@5s+1s").Bytes(20 * time.Second)
		session := s.start(First)
		for _, piece := range Cut(random, stream, 90) {
			Must(p.Write(piece))
		}
		s.waitFor("all is read", func(car.Status) bool { return bytes.Equal(s.get(pathOf(session, "/raw")).body, stream) })
		session = s.stop(session, fmt.Sprintf(`{"score": %d}`, score))

		name := fmt.Sprintf("%s%d.txt", firstStem, score)
		Equal(t, "session", []any{session.FileName, session.State, session.Points}, []any{name, exam.Scored, 100})
		Equal(t, dialect, string(Must(os.ReadFile(s.exported(day, name)))), KSXTLines(stream))
		Equal(t, "download", string(s.get(pathOf(session, "/track.txt")).body), KSXTLines(stream))
	}
	Equal(t, "the log holds the ID", strings.Contains(s.log.String(), First.CandidateID), false)
}

func TestTwoAttemptsWithTheSameNameBothSurvive(t *testing.T) {
	t.Parallel()
	p := NewPort(t)
	s := serve(t, p.Path)
	first := s.record(First, p, drive(1, 10), 10, "")
	Equal(t, "unscored", []any{first.State, first.FileName}, []any{exam.Stopped, ""})
	s.want(http.StatusOK, http.MethodPut, pathOf(first, "/score"), `{"score": 0}`)
	second := s.record(First, p, drive(2, 10), 10, `{"score": 0}`)
	Equal(t, "attempt", second.Attempt, 2)
	Equal(t, "first", Must(os.ReadFile(s.exported(day, firstStem+"0.txt"))), drive(1, 10))
	Equal(t, "second", Must(os.ReadFile(s.exported(day, "attempt-2", firstStem+"0.txt"))), drive(2, 10))

	// A file that somebody else put there is not ours to replace either.
	foreign := s.exported(day, firstStem+"70.txt")
	OK(t, os.WriteFile(foreign, []byte("mine"), 0o600))
	s.record(First, p, drive(3, 10), 10, `{"score": 70}`)
	Equal(t, "foreign", string(Must(os.ReadFile(foreign))), "mine")
	Equal(t, "third", Must(os.ReadFile(s.exported(day, "attempt-3", firstStem+"70.txt"))), drive(3, 10))
}

func TestRealKSXTCapturesKeepTheirLines(t *testing.T) {
	t.Parallel()
	moving, static := Capture(t, "ksxt_examcar_5hz_moving.txt"), Capture(t, "ksxt_unicore_1hz_static.log")

	p := NewPort(t)
	s := serve(t, p.Path, "--checksum", "lenient")
	session := s.record(First, p, moving, 55, `{"score": 90}`)
	Equal(t, "lenient", Must(os.ReadFile(s.exported("2017-07-04", session.FileName))), moving)
	Contains(t, Kinds(s.report(session)), "unverified_checksum")

	p = NewPort(t)
	s = serve(t, p.Path)
	session = s.record(First, p, static, 15, `{"score": 90}`)
	file := string(s.get(pathOf(session, "/track.txt")).body)
	Equal(t, "lines and composed", []int{strings.Count(file, "\n"), s.report(session).ComposedPoints}, []int{15, 4})
	Contains(t, file, strings.SplitAfter(KSXTLines(static), "\n")...)

	Must(p.Write(moving))
	s.waitAlarm("wrong_checksums")
	Contains(t, fmt.Sprint(s.status().Alarms), "--checksum lenient")
}

func TestADamagedLineIsCountedAndKeptOnlyInTheRawBytes(t *testing.T) {
	t.Parallel()
	p := NewPort(t)
	s := serve(t, p.Path)
	stream := Receiver(sim.Config{}, "damage@1s+400ms").Bytes(4 * time.Second)
	session := s.record(First, p, stream, 18, `{"score": 80}`)
	Equal(t, "track", s.get(pathOf(session, "/track.txt")).body, Receiver(sim.Config{}, "gap@1s+400ms").Bytes(4*time.Second))
	Equal(t, "raw", s.get(pathOf(session, "/raw")).body, stream)
	Contains(t, jsonOf(s.report(session)), `"kind":"gap"`, "2 damaged lines", `"complete":false`)
}

func TestEveryFormatOverHTTPIsWhatConvertGives(t *testing.T) {
	t.Parallel()
	p := NewPort(t)
	s := launch(t, t.TempDir(), "serve", "--source", p.Path, "--vehicle", "皖a0001学")
	stream := Receiver(sim.Config{Dialect: "gga-pashr"}, "gap@1s+1s").Bytes(4 * time.Second)
	session := s.record(First, p, stream, 15, `{"score": 100}`)
	const stem = "999999199001010016-0260105000001-皖A0001学-100"
	for _, format := range []string{"txt", "csv", "gpx", "kml", "geojson"} {
		a := s.get(pathOf(session, "/track."+format))
		_, params, err := mime.ParseMediaType(a.header.Get("Content-Disposition"))
		OK(t, err)
		Equal(t, "name", params["filename"], stem+"."+format)
		Equal(t, format, strings.Replace(string(a.body), stem, "-", 1), command(t, stream, "convert", "-", "--format", format).stdout)
	}
}

func TestTCPAndUDPSources(t *testing.T) {
	t.Parallel()
	listener := Listen(t)
	s := serve(t, "tcp://"+listener.Addr().String())
	session := s.start(First)
	for i := range 2 { // the second connection follows a dropped one
		conn := Must(listener.Accept())
		Must(conn.Write(Epochs(Receiver(sim.Config{}), 10*i, 10*i+10)))
		s.waitPoints(10*i + 10)
		conn.Close()
	}
	Equal(t, "TCP", s.get(pathOf(session, "/track.txt")).body, drive(0, 20))

	address := FreeAddress(t)
	s = serve(t, "udp://"+address)
	session = s.record(First, Dial(t, "udp", address), drive(0, 20), 20, "")
	Equal(t, "UDP", s.get(pathOf(session, "/track.txt")).body, drive(0, 20))
}

func TestAMissingPortIsExplainedAndTriedAgain(t *testing.T) {
	t.Parallel()
	p := NewPort(t)
	p.Unplug()
	s := serve(t, p.Path)
	s.waitAlarm("port_missing")
	Contains(t, s.status().Receiver.Error, p.Path, "does not exist")
	s.start(First) // a silent receiver never blocks a start
	p.Plug()
	Must(p.Write(drive(0, 5)))
	s.waitPoints(5)
}

func TestABusyOrForbiddenPortIsExplained(t *testing.T) {
	t.Parallel()
	p, data := NewPort(t), Must(os.MkdirTemp("", "examtrack-test-"))
	t.Cleanup(func() { os.RemoveAll(data) })
	s := &server{TB: t, program: binary, url: "http://127.0.0.1:0", log: &Buffer{}, args: []string{"serve", "--source", p.Slave.Name(), "--vehicle", "01", "--data", data}}
	if os.Geteuid() == 0 { // whom no port refuses
		s.user = &syscall.Credential{Uid: 65534, Gid: 65534}
		OK(t, os.Chown(data, 65534, 65534))
	}
	OK(t, p.Slave.Chmod(0))
	s.boot()
	defer s.kill()
	s.waitAlarm("port_forbidden")
	OK(t, unix.IoctlSetInt(int(p.Slave.Fd()), unix.TIOCEXCL, 0))
	OK(t, p.Slave.Chmod(0o666))
	s.waitAlarm("port_busy")
	OK(t, unix.IoctlSetInt(int(p.Slave.Fd()), unix.TIOCNXCL, 0))
	s.waitConnected()
}

func TestBadRequestsNameTheirCauseAndChangeNothing(t *testing.T) {
	t.Parallel()
	s := serve(t, "sim")
	refused := func(status int, method, path, body, want string) {
		t.Helper()
		failure := s.want(status, method, path, body).failure()
		Equal(t, body, strings.TrimSpace(failure.Field+" "+failure.Reason), want)
	}
	for body, want := range map[string]string{
		``:                                       "candidate_id required",
		`{"candidate_id": "999999199001010017"}`: "candidate_id check_character",
		`{"candidate_id": "999999199001010016", "serial": "1-2"}`:               "serial hyphen",
		`{"candidate_id": "999999199001010016", "serial": 12}`:                  "serial type",
		`{"candidate_id": "999999199001010016", "serial": "1", "vehicle": "/"}`: "vehicle characters_chinese",
		`{"candidate_id"`: "json",
		`{} {}`:           "json",
	} {
		refused(http.StatusBadRequest, http.MethodPost, "sessions", body, want)
	}
	refused(http.StatusRequestEntityTooLarge, http.MethodPost, "sessions", strings.Repeat(" ", 17<<10), "too_large")
	Equal(t, "sessions", len(s.sessions()), 0)

	session := s.start(First)
	Equal(t, "origin", session.Origin, exam.FromSimulator)
	Equal(t, "repeated", as[exam.Session](s.want(http.StatusOK, http.MethodPost, "sessions", jsonOf(First))).ID, session.ID)
	refused(http.StatusConflict, http.MethodPost, "sessions", jsonOf(Second), "already_recording")
	refused(http.StatusConflict, http.MethodPut, pathOf(session, "/score"), `{"score": 1}`, "still_recording")
	for _, score := range []string{"101", "-1", "89.5", `"good"`, "true"} {
		refused(http.StatusBadRequest, http.MethodPost, pathOf(session, "/stop"), `{"score": `+score+`}`, "score score_range")
	}
	refused(http.StatusBadRequest, http.MethodPost, pathOf(session, "/stop"), `{"scroe": 90}`, "scroe unknown_field")
	Equal(t, "still running", s.status().Session.ID, session.ID)

	Equal(t, "a repeated stop", s.stop(session, `{"score": 90}`), s.stop(session, `{"score": 90}`))
	refused(http.StatusConflict, http.MethodPost, pathOf(session, "/stop"), `{"score": 80}`, "already_scored")
	refused(http.StatusBadRequest, http.MethodPut, pathOf(session, "/score"), `{"score": 80}`, "reason required")
	refused(http.StatusNotFound, http.MethodPost, pathOf(exam.Session{}, "/stop"), `{"score": 80}`, "no_session")
	refused(http.StatusNotFound, http.MethodGet, "sessions/nonsense/raw", "", "no_session")
	refused(http.StatusBadRequest, http.MethodGet, "sessions?from=yesterday", "", "from date")
}

func TestASecondRecorderOnTheSameDataIsRefused(t *testing.T) {
	t.Parallel()
	s := serve(t, "sim")
	r := command(t, nil, "serve", "--source", "sim", "--vehicle", "02", "--data", s.data, "--listen", "127.0.0.1:0")
	Equal(t, "exit", r.exit, 1)
	Contains(t, r.stderr, "in use by another examtrack")
}

func TestTheDemoHasASampleExamAndARunningSimulator(t *testing.T) {
	t.Parallel()
	s := launch(t, t.TempDir(), "demo")
	s.waitFor("points arrive", func(st car.Status) bool { return st.Receiver.RateHz >= 5 })
	sample := s.sessions()[0]
	Equal(t, "sample", []any{sample.State, sample.Origin, *sample.Complete}, []any{exam.Scored, exam.FromSimulator, true})
	Equal(t, "files", len(Must(filepath.Glob(s.exported("*", sample.FileName)))), 1)
}
