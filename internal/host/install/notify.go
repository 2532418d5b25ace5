package install

import (
	"context"
	"net"
	"os"
	"strconv"
	"sync"
	"time"
)

// ready is closed once this process answers.
var (
	ready    = make(chan struct{})
	setReady = sync.OnceFunc(func() { close(ready) })
)

// Ready tells systemd or Windows, if it started this process, that it now answers.
func Ready() {
	setReady()
	notify("READY=1")
}

// UnderSystemd reports whether systemd has started this process as a service.
func UnderSystemd() bool { return os.Getenv("NOTIFY_SOCKET") != "" }

// Watchdog feeds systemd's watchdog while alive holds, until ctx ends.
func Watchdog(ctx context.Context, alive func() bool) {
	micros, _ := strconv.Atoi(os.Getenv("WATCHDOG_USEC"))
	if micros <= 0 {
		return
	}
	tick := time.NewTicker(time.Duration(micros) * time.Microsecond / 4)
	defer tick.Stop()
	for {
		select {
		case <-ctx.Done():
			return
		case <-tick.C:
			if alive() {
				notify("WATCHDOG=1")
			}
		}
	}
}

// notify ignores failure, which systemd notices by itself.
func notify(state string) {
	socket := os.Getenv("NOTIFY_SOCKET")
	if socket == "" {
		return
	}
	if conn, err := net.DialUnix("unixgram", nil, &net.UnixAddr{Name: socket, Net: "unixgram"}); err == nil {
		_, _ = conn.Write([]byte(state))
		_ = conn.Close()
	}
}
