//go:build linux

package e2e

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"testing"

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

// command runs examtrack to its end, in an empty folder.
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
