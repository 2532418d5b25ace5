package web

import (
	"bufio"
	"context"
	"errors"
	"io"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"testing"

	"examtrack/internal/account"
	. "examtrack/internal/testkit"
)

// listen serves the fixture's station on a loopback socket, and returns its URL.
func (f *fixture) listen(t *testing.T, serve func(context.Context, net.Listener, Config) error) (address string, stop func()) {
	listener := Listen(t)
	stop = runUntilTheEnd(t, func(ctx context.Context) error { return serve(ctx, listener, f.Config) })
	return "http://" + listener.Addr().String(), stop
}

// fetch sends an auditor's GET over a socket.
func fetch(t *testing.T, address string) (status int, body io.Reader) {
	t.Helper()
	request := Must(http.NewRequestWithContext(t.Context(), http.MethodGet, address, nil))
	asAuditor(request)
	response, err := (&http.Transport{DisableKeepAlives: true}).RoundTrip(request)
	OK(t, err)
	t.Cleanup(func() { response.Body.Close() })
	return response.StatusCode, response.Body
}

// open is fetch for an answer that must begin well.
func open(t *testing.T, address string) io.Reader {
	t.Helper()
	status, body := fetch(t, address)
	Equal(t, "status", status, http.StatusOK)
	return body
}

func TestAServer(t *testing.T) {
	t.Parallel()
	f := inCar(t)

	t.Run("forbids frames, sniffing and caches in every answer", func(t *testing.T) {
		for _, path := range []string{"/login", "/assets/api.js", "/nothing", api + "/sessions"} {
			headers := f.get(t, path).Header()
			Contains(t, headers.Get("Content-Security-Policy"), "default-src 'self';", "frame-ancestors 'none'")
			Equal(t, path+": sniffing", headers.Get("X-Content-Type-Options"), "nosniff")
			Equal(t, path+": referrer", headers.Get("Referrer-Policy"), "same-origin")
			Equal(t, path+": caching", headers.Get("Cache-Control"), "no-store")
		}
	})
	t.Run("ends though a stream is open", func(t *testing.T) {
		address, stop := f.listen(t, Serve)
		events := bufio.NewReader(open(t, address+api+"/live"))
		Equal(t, "first line", Must(events.ReadString('\n')), "event: status\n")
		stop()
		Eventually(t, "the stream ends", func() bool {
			_, err := events.Discard(1 << 10)
			return err != nil
		})
	})
	t.Run("fails with its listener", func(t *testing.T) {
		listener := Listen(t)
		OK(t, listener.Close())
		Equal(t, "closed", errors.Is(Serve(t.Context(), listener, f.Config), net.ErrClosed), true)
	})

	OK(t, os.Remove(string(f.Accounts)))
	t.Run("with no account is open on loopback", func(t *testing.T) {
		address, _ := f.listen(t, Serve)
		Contains(t, string(Must(io.ReadAll(open(t, address+api+"/status")))), `"vehicle":"01"`)
	})
	t.Run("with no account is closed on any other address", func(t *testing.T) {
		address, _ := f.listen(t, func(ctx context.Context, listener net.Listener, config Config) error {
			return Serve(ctx, onEveryAddress{listener}, config)
		})
		status, _ := fetch(t, address+api+"/status")
		Equal(t, "status", status, http.StatusUnauthorized)
	})
}

// onEveryAddress is a loopback listener that claims to be on 0.0.0.0, so that no test need really listen there.
type onEveryAddress struct{ net.Listener }

func (onEveryAddress) Addr() net.Addr { return &net.TCPAddr{IP: net.IPv4zero} }

func TestAnAddressBeyondLoopbackNeedsAnAccount(t *testing.T) {
	const none, one, damaged = "[]", `[{"name": "li"}]`, "[{"
	for name, c := range map[string]struct {
		ip, accounts string
		allowed      bool
	}{
		"loopback":                       {"127.0.0.1", none, true},
		"loopback in IPv6":               {"::1", none, true},
		"every address":                  {"0.0.0.0", none, false},
		"one address":                    {"192.0.2.1", none, false},
		"every address, with an account": {"0.0.0.0", one, true},
		"a damaged file of accounts":     {"127.0.0.1", damaged, false},
	} {
		t.Run(name, func(t *testing.T) {
			file := filepath.Join(t.TempDir(), "accounts.json")
			OK(t, os.WriteFile(file, []byte(c.accounts), 0o600))
			Equal(t, "allowed", CheckAddress(&net.TCPAddr{IP: net.ParseIP(c.ip)}, account.File(file)) == nil, c.allowed)
		})
	}
}
