package receiver

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"golang.org/x/sys/unix"
)

// otherHolders names the other processes that have the port open. Only root sees those of other users.
func otherHolders(name string) (holders []string) {
	device, err := filepath.EvalSymlinks(name)
	if err != nil {
		return nil
	}
	processes, _ := os.ReadDir("/proc") // without it there is nobody to name
	for _, process := range processes {
		pid, err := strconv.Atoi(process.Name())
		if err != nil || pid == os.Getpid() || !holds(process.Name(), device) {
			continue
		}
		program, _ := os.ReadFile(filepath.Join("/proc", process.Name(), "comm")) // it may just have ended
		holders = append(holders, fmt.Sprintf("%s (process %d)", strings.TrimSpace(string(program)), pid))
	}
	return holders
}

func holds(pid, device string) bool {
	folder := filepath.Join("/proc", pid, "fd")
	descriptors, _ := os.ReadDir(folder)
	count, makesPorts := 0, false
	for _, descriptor := range descriptors {
		target, _ := os.Readlink(filepath.Join(folder, descriptor.Name()))
		if target == device {
			count++
		}
		makesPorts = makesPorts || filepath.Base(target) == "ptmx"
	}
	// A program that makes a virtual port, as socat does, keeps it open once and does not read it.
	if makesPorts && strings.HasPrefix(device, "/dev/pts/") {
		count--
	}
	return count > 0
}

// watchUse returns a function that waits until any program has opened or closed the port, or ctx ends. Looking
// through every process is costly, and is useless until then. Where the system cannot tell, it does not wait.
func watchUse(ctx context.Context, name string) (await, stop func()) {
	fd, err := unix.InotifyInit1(unix.IN_NONBLOCK | unix.IN_CLOEXEC)
	if err != nil {
		return func() {}, func() {}
	}
	events := os.NewFile(uintptr(fd), "inotify")
	stop = func() { _ = events.Close() } // it was only read
	if _, err := unix.InotifyAddWatch(fd, name, unix.IN_OPEN|unix.IN_CLOSE); err != nil {
		return func() {}, stop
	}
	context.AfterFunc(ctx, stop)
	return func() { _, _ = events.Read(make([]byte, 4096)) }, stop // whatever it says, a look does no harm
}
