//go:build linux

package e2e

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"examtrack/exam"
	"examtrack/internal/car"
	. "examtrack/internal/testkit"
)

// need skips a test that lacks a program, unless .ci/run has installed them all.
func need(t testing.TB, program string) string {
	t.Helper()
	path, err := exec.LookPath(program)
	if err != nil && os.Getenv("EXAMTRACK_NO_SKIP") == "" {
		t.Skipf("%s is not installed", program)
	}
	return Must(path, err)
}

type result struct {
	stdout, stderr string
	exit           int
}

func command(t testing.TB, stdin []byte, args ...string) result {
	t.Helper()
	var stdout, stderr strings.Builder
	cmd := exec.CommandContext(t.Context(), binary(), args...)
	cmd.Dir, cmd.Stdin, cmd.Stdout, cmd.Stderr = t.TempDir(), bytes.NewReader(stdin), &stdout, &stderr
	_ = cmd.Run()
	return result{stdout.String(), stderr.String(), cmd.ProcessState.ExitCode()}
}

// succeed runs a command that must work, and returns its output.
func succeed(t testing.TB, args ...string) string {
	t.Helper()
	r := command(t, nil, args...)
	Equal(t, fmt.Sprint("exit of ", args, ": ", r.stdout, r.stderr), r.exit, 0)
	return strings.TrimSpace(r.stdout)
}

// server is a running examtrack, and a client of its API.
type server struct {
	testing.TB
	cmd       *exec.Cmd
	args      []string
	data, url string
	token     string
	user      *syscall.Credential
	log       *Buffer
}

func launch(t testing.TB, data string, args ...string) *server {
	t.Helper()
	s := &server{TB: t, data: data, args: append(args, "--data", data), url: "http://127.0.0.1:0", log: &Buffer{}}
	s.boot()
	t.Cleanup(func() {
		if s.kill(); t.Failed() {
			t.Logf("the end of the log of %s:\n%s", args[0], s.log.String()[max(len(s.log.String())-1500, 0):])
		}
	})
	return s
}

func serve(t testing.TB, source string, args ...string) *server {
	t.Helper()
	return launch(t, t.TempDir(), append([]string{"serve", "--source", source, "--vehicle", "01"}, args...)...)
}

// boot starts the process, on the same address as before.
func (s *server) boot() {
	s.Helper()
	s.cmd = exec.CommandContext(context.Background(), binary(), append(s.args, "--listen", strings.TrimPrefix(s.url, "http://"))...)
	s.cmd.Stderr = s.log
	s.cmd.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL, Credential: s.user}
	stdout := Must(s.cmd.StdoutPipe())
	OK(s, s.cmd.Start())
	address, err := bufio.NewReader(stdout).ReadString('\n')
	if err != nil {
		_ = s.cmd.Wait()
		s.Fatalf("it did not start: %s", s.log)
	}
	s.url = strings.TrimSuffix(address, "/\n")
}

func (s *server) kill() { s.signal(syscall.SIGKILL) }

func (s *server) signal(signal syscall.Signal) (exit int) {
	_ = s.cmd.Process.Signal(signal)
	_ = s.cmd.Wait()
	http.DefaultClient.CloseIdleConnections()
	return s.cmd.ProcessState.ExitCode()
}

type answer struct {
	status int
	header http.Header
	body   []byte
}

// try sends a request. A path with no leading slash is under /api/v1.
func (s *server) try(method, path, body string, headers ...string) (answer, error) {
	if !strings.HasPrefix(path, "/") {
		path = "/api/v1/" + path
	}
	request := Must(http.NewRequestWithContext(s.Context(), method, s.url+path, strings.NewReader(body)))
	if s.token != "" {
		request.Header.Set("Authorization", "Bearer "+s.token)
	}
	for i := 0; i < len(headers); i += 2 {
		if request.Header.Set(headers[i], headers[i+1]); headers[i] == "Host" {
			request.Host = headers[i+1]
		}
	}
	response, err := http.DefaultTransport.RoundTrip(request)
	if err != nil {
		return answer{}, err
	}
	defer response.Body.Close()
	data, err := io.ReadAll(response.Body)
	return answer{response.StatusCode, response.Header, data}, err
}

// want sends a request that must get the given status.
func (s *server) want(status int, method, path, body string, headers ...string) answer {
	s.Helper()
	a, err := s.try(method, path, body, headers...)
	OK(s, err)
	Equal(s, fmt.Sprintf("status of %s %s (%.300s)", method, path, a.body), a.status, status)
	return a
}

func (s *server) get(path string) answer {
	s.Helper()
	return s.want(http.StatusOK, http.MethodGet, path, "")
}

func as[T any](a answer) (v T) {
	if err := json.Unmarshal(a.body, &v); err != nil {
		panic(err)
	}
	return v
}

func (a answer) failure() exam.Error { return as[struct{ Error exam.Error }](a).Error }

func (s *server) status() car.Status { return as[car.Status](s.get("status")) }

func (s *server) waitFor(what string, holds func(car.Status) bool) {
	s.Helper()
	Eventually(s, what, func() bool { return holds(s.status()) })
}

func (s *server) waitConnected() {
	s.Helper()
	s.waitFor("the source is open", func(st car.Status) bool { return st.Receiver.Connected })
}

func (s *server) waitPoints(n int) {
	s.Helper()
	s.waitFor(fmt.Sprint(n, " points are on disk"), func(st car.Status) bool { return st.Session.Points >= n })
}

func (s *server) waitAlarm(kind string) {
	s.Helper()
	s.waitFor("the alarm "+kind, func(st car.Status) bool { return strings.Contains(fmt.Sprint(st.Alarms), "{"+kind+" ") })
}

func jsonOf(v any) string { return string(Must(json.Marshal(v))) }

func pathOf(session exam.Session, rest string) string {
	return "sessions/" + session.ID.String() + rest
}

func (s *server) start(c exam.Candidate) exam.Session {
	s.Helper()
	return as[exam.Session](s.want(http.StatusCreated, http.MethodPost, "sessions", jsonOf(c)))
}

func (s *server) stop(session exam.Session, body string) exam.Session {
	s.Helper()
	return as[exam.Session](s.want(http.StatusOK, http.MethodPost, pathOf(session, "/stop"), body))
}

func (s *server) report(session exam.Session) exam.Report {
	return as[exam.Report](s.get(pathOf(session, "/report")))
}

// record runs one whole exam, which must give that many points.
func (s *server) record(c exam.Candidate, w io.Writer, stream []byte, points int, stop string) exam.Session {
	s.Helper()
	s.waitConnected()
	session := s.start(c)
	Must(w.Write(stream))
	s.waitPoints(points)
	return s.stop(session, stop)
}

func (s *server) exported(parts ...string) string {
	return filepath.Join(append([]string{s.data, "exports"}, parts...)...)
}
