// Package fleettest starts a NATS server that stands where a site's existing cluster would. Only tests import it.
package fleettest

import (
	"crypto/tls"
	"testing"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"

	. "examtrack/internal/testkit"
)

// Cluster starts a server on loopback that lets anyone do anything, and returns its URL. It offers TLS if it is given a certificate.
func Cluster(t testing.TB, certificates ...tls.Certificate) string {
	t.Helper()
	options := &server.Options{Host: "127.0.0.1", Port: server.RANDOM_PORT, NoSigs: true, NoLog: true, JetStream: true, StoreDir: t.TempDir()}
	if len(certificates) > 0 {
		options.TLSConfig = &tls.Config{Certificates: certificates, MinVersion: tls.VersionTLS12}
	}
	s := Must(server.NewServer(options))
	s.Start()
	t.Cleanup(s.Shutdown)
	Eventually(t, "the server listens", func() bool { return s.Addr() != nil })
	return "nats://" + s.Addr().String()
}

// Connect returns a connection without TLS, which is closed when the test ends.
func Connect(t testing.TB, url string) *nats.Conn {
	conn := Must(nats.Connect(url, nats.NoReconnect()))
	t.Cleanup(conn.Close)
	return conn
}
