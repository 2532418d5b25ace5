//go:build linux

package e2e

import (
	"context"
	"errors"
	"flag"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"sync"
	"testing"

	"golang.org/x/sys/unix"

	. "examtrack/internal/testkit"
)

const moduleRoot = "../.."

var buildDir string

func TestMain(m *testing.M) {
	flag.Parse()
	if testing.Short() {
		return
	}
	buildDir = Must(os.MkdirTemp("", "examtrack-test-"))
	defer os.RemoveAll(buildDir)
	_ = os.Chmod(buildDir, 0o755)             // one test runs the binary as another user
	os.Setenv("EXAMTRACK_CONFIG", os.DevNull) // whatever this machine's own service is set to
	m.Run()
}

// binary builds examtrack once, and returns its path.
var binary = sync.OnceValue(func() string {
	dependOnSources()
	path := filepath.Join(buildDir, "examtrack")
	build := exec.CommandContext(context.Background(), "go", "build", "-o", path, "examtrack/cmd/examtrack")
	if os.Getenv("EXAMTRACK_RACE") != "" {
		build.Args = slices.Insert(build.Args, 2, "-race")
		os.Setenv("GORACE", "halt_on_error=1 atexit_sleep_ms=0")
	}
	if out, err := build.CombinedOutput(); err != nil {
		panic(string(out))
	}
	return uncached(path)
})

// uncached makes a program start as after a boot. The kernel keeps one that was just built in larger pieces, which would count as its memory.
func uncached(program string) string {
	file := Must(os.Open(program))
	defer file.Close()
	if err := errors.Join(file.Sync(), unix.Fadvise(int(file.Fd()), 0, 0, unix.FADV_DONTNEED)); err != nil {
		panic(err)
	}
	return program
}

// dependOnSources keeps go test from answering out of its cache after a change that
// only the binary sees. That cache cannot see what a child process reads, but it does
// note each folder that a running test lists, with the size and time of every file in it.
func dependOnSources() {
	for _, name := range []string{"go.mod", "go.sum"} {
		Must(os.Stat(filepath.Join(moduleRoot, name)))
	}
	for _, dir := range []string{"cmd", "exam", "internal", "migrations", "nmea", "recorder", "storage", "web"} {
		if err := filepath.WalkDir(filepath.Join(moduleRoot, dir), func(_ string, _ fs.DirEntry, err error) error { return err }); err != nil {
			panic(err)
		}
	}
}
