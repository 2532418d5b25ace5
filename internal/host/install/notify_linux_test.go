package install_test

import (
	"context"
	"net"
	"path/filepath"
	"testing"
	"testing/synctest"
	"time"

	"examtrack/internal/host/install"
	. "examtrack/internal/testkit"
)

// notifySocket makes a socket of the test's own the one that systemd would name.
func notifySocket(t *testing.T) *net.UnixConn {
	address := &net.UnixAddr{Name: filepath.Join(t.TempDir(), "n"), Net: "unixgram"}
	socket := Must(net.ListenUnixgram("unixgram", address))
	t.Cleanup(func() { socket.Close() })
	t.Setenv("NOTIFY_SOCKET", address.Name)
	return socket
}

// beforeReady calls Ready, and returns the messages that came before Ready's own.
func beforeReady(t *testing.T, socket *net.UnixConn) (messages []string) {
	install.Ready()
	OK(t, socket.SetReadDeadline(time.Now().Add(time.Minute)))
	buffer := make([]byte, 64)
	for {
		message := string(buffer[:Must(socket.Read(buffer))])
		if message == "READY=1" {
			return messages
		}
		messages = append(messages, message)
	}
}

func TestTheWatchdogIsFed(t *testing.T) {
	const fed = "WATCHDOG=1"
	for name, c := range map[string]struct {
		micros   string
		aliveFor time.Duration
		want     []string
	}{
		"four times a period":            {"16000000", 17 * time.Second, []string{fed, fed, fed, fed}},
		"no more once the loop is stuck": {"16000000", 9 * time.Second, []string{fed, fed}},
		"never if systemd does not ask":  {"", 17 * time.Second, nil},
		"never for a period of zero":     {"0", 17 * time.Second, nil},
	} {
		t.Run(name, func(t *testing.T) {
			socket := notifySocket(t)
			t.Setenv("WATCHDOG_USEC", c.micros)
			synctest.Test(t, func(t *testing.T) {
				ctx, cancel := context.WithTimeout(t.Context(), 18*time.Second)
				defer cancel()
				began := time.Now()
				install.Watchdog(ctx, func() bool { return time.Since(began) < c.aliveFor })
			})
			Equal(t, "messages", beforeReady(t, socket), c.want)
		})
	}
}
