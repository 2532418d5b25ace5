//go:build linux

package e2e

import (
	"bufio"
	"context"
	"net/http"
	"os/exec"
	"strings"
	"syscall"
	"testing"

	"examtrack/exam"
	. "examtrack/internal/testkit"
)

// server is a running examtrack, and a client of its API.
type server struct {
	testing.TB
	cmd       *exec.Cmd
	program   func() string // builds it, and returns its path
	args      []string
	data, url string
	token     string
	user      *syscall.Credential
	log       *Buffer
}

// launch starts examtrack on a data folder, and kills it when the test ends.
func launch(t testing.TB, data string, args ...string) *server {
	t.Helper()
	return launchProgram(t, binary, data, args...)
}

func launchProgram(t testing.TB, program func() string, data string, args ...string) *server {
	t.Helper()
	s := &server{TB: t, program: program, data: data, args: append(args, "--data", data), url: "http://127.0.0.1:0", log: &Buffer{}}
	s.boot()
	t.Cleanup(func() {
		s.kill()
		if t.Failed() {
			log := s.log.String()
			t.Logf("the end of the log of %s:\n%s", args[0], log[max(len(log)-1500, 0):])
		}
	})
	return s
}

// serve launches vehicle 01 on a new data folder.
func serve(t testing.TB, source string, args ...string) *server {
	t.Helper()
	return launch(t, t.TempDir(), append([]string{"serve", "--source", source, "--vehicle", "01"}, args...)...)
}

// boot starts the process, on the same address as before.
func (s *server) boot() {
	s.Helper()
	s.cmd = exec.CommandContext(context.Background(), s.program(), append(s.args, "--listen", strings.TrimPrefix(s.url, "http://"))...)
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

// signal sends a signal that ends the process, and waits until it has.
func (s *server) signal(signal syscall.Signal) (exit int) {
	_ = s.cmd.Process.Signal(signal)
	_ = s.cmd.Wait()
	http.DefaultClient.CloseIdleConnections()
	return s.cmd.ProcessState.ExitCode()
}

// whileOff ends the process, lets the test damage its folder, and starts it again.
func (s *server) whileOff(signal syscall.Signal, do func()) {
	s.Helper()
	s.signal(signal)
	do()
	s.boot()
}

// keyFile returns a file of the public keys, as verify --trust takes it.
func (s *server) keyFile() string {
	return save(s, "key.pem", []byte(succeed(s, "key", "--data", s.data)+"\n"))
}

// imported imports a stream as an exam of testkit.First, and returns its session.
func (s *server) imported(stream []byte) exam.Session {
	succeed(s, "import", save(s, firstStem+"90.txt", stream), "--data", s.data)
	return s.sessions()[0]
}
