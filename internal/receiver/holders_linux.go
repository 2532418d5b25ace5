package receiver

import (
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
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
