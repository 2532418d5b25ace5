package web

import (
	"bufio"
	"context"
	"io"
	"net"
	"net/http"
	"testing"
	"time"

	. "examtrack/internal/testkit"
)

func TestIdleConnectionsGiveWayAndABusyOneStays(t *testing.T) {
	t.Parallel()
	f, listener := inCar(t), Listen(t)
	runUntilTheEnd(t, func(ctx context.Context) error { return Serve(ctx, listener, f.Config) })
	ask := func(path string) (net.Conn, *http.Response) {
		conn := Dial(t, "tcp", listener.Addr().String())
		Must(io.WriteString(conn, "GET "+path+" HTTP/1.1\r\nHost: localhost\r\n\r\n"))
		response := Must(http.ReadResponse(bufio.NewReader(conn), nil))
		Equal(t, "status", response.StatusCode, http.StatusOK)
		return conn, response
	}
	stream, live := ask(api + "/live") //nolint:bodyclose // its connection is closed
	defer stream.Close()
	oldest, _ := ask("/healthz") //nolint:bodyclose // likewise
	// The server may note that one as idle only after many later ones.
	for range 2 * maxConnections {
		ask("/healthz") //nolint:bodyclose // likewise
	}

	closed := make(chan error, 1)
	go func() {
		_, err := io.ReadAll(oldest)
		closed <- err
	}()
	f.car.Send(f.nextStream())
	for events := bufio.NewScanner(live.Body); events.Text() != "event: point"; {
		Equal(t, "the event stream goes on", events.Scan(), true)
	}
	OK(t, oldest.SetReadDeadline(time.Now().Add(30*time.Second))) // well before it would time out as idle
	OK(t, <-closed)
}
