package receiver

import (
	"os"
	"path/filepath"
	"strings"

	"golang.org/x/sys/unix"
)

// Ports lists the serial ports without opening any. The driver's own list
// resets every ttyS port, can hang, and misses the stable names.
func Ports() (ports []string, err error) {
	named := map[string]bool{}
	for _, pattern := range []string{"serial/by-id/*", "ttyUSB*", "ttyACM*", "ttyCH*USB*", "ttyAMA*", "ttymxc*", "ttyTHS*", "ttyS*"} {
		paths, _ := filepath.Glob("/dev/" + pattern) // the patterns are valid
		for _, path := range paths {
			device, _ := filepath.EvalSymlinks(path)
			uart, _ := os.ReadFile("/sys/class/tty/" + filepath.Base(device) + "/type")
			if !named[device] && strings.TrimSpace(string(uart)) != "0" { // 0 is a ttyS with no hardware
				ports = append(ports, path)
			}
			named[device] = true
		}
	}
	return ports, nil
}

// InUse reports whether another program has claimed the port. The claim does not
// stop root, who would take bytes from a running exam.
func InUse(name string) bool {
	fd, err := unix.Open(name, unix.O_RDONLY|unix.O_NOCTTY|unix.O_NONBLOCK, 0)
	if err != nil {
		return false // opening it in earnest will say why
	}
	defer unix.Close(fd)
	claimed, _ := unix.IoctlGetUint32(fd, unix.TIOCGEXCL)
	return claimed != 0
}
