package fleet_test

import (
	"crypto/ed25519"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"errors"
	"fmt"
	"net"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats.go"

	"examtrack/internal/fleet"
	"examtrack/internal/fleet/fleettest"
	. "examtrack/internal/testkit"
)

// issue returns a certificate that holds for one year. It signs itself if there is no issuer.
func issue(issuer *tls.Certificate, year int, hosts ...string) tls.Certificate {
	public, private, _ := ed25519.GenerateKey(nil)
	from := time.Date(year, time.January, 1, 0, 0, 0, 0, time.UTC)
	template := &x509.Certificate{
		Subject: pkix.Name{CommonName: rand.Text()}, DNSNames: hosts, NotBefore: from, NotAfter: from.AddDate(1, 0, 0),
		IsCA: len(hosts) == 0, BasicConstraintsValid: true,
	}
	if len(hosts) == 1 && net.ParseIP(hosts[0]) != nil {
		template.DNSNames, template.IPAddresses = nil, []net.IP{net.ParseIP(hosts[0])}
	}
	if issuer == nil {
		issuer = &tls.Certificate{Leaf: template, PrivateKey: private}
	}
	der := Must(x509.CreateCertificate(rand.Reader, template, issuer.Leaf, public, issuer.PrivateKey))
	return tls.Certificate{Certificate: append([][]byte{der}, issuer.Certificate...), PrivateKey: private, Leaf: Must(x509.ParseCertificate(der))}
}

func pin(c tls.Certificate) string {
	return string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: c.Leaf.Raw}))
}

func TestOnlyWhatIsPinnedIsTrustedWhateverTheDate(t *testing.T) {
	own, old, future, ca := issue(nil, 2026), issue(nil, 1990), issue(nil, 2200), issue(nil, 2026)
	for _, c := range []struct {
		name          string
		pinned, shown tls.Certificate
		trusted       bool
	}{
		{"the centre's own", own, own, true},
		{"expired by the car's clock", old, old, true},
		{"not yet valid by the car's clock", future, future, true},
		{"signed by the pinned CA", ca, issue(&ca, 2026, "centre.example"), true},
		{"signed through an intermediate", ca, issue(new(issue(&ca, 2026)), 2026, "centre.example"), true},
		{"another centre's", own, issue(nil, 2026), false},
		{"signed by another CA", own, issue(&ca, 2026, "centre.example"), false},
		{"signed for another host", ca, issue(&ca, 2026, "other.example"), false},
		{"signed for no host", ca, issue(&ca, 2026), false},
		{"signed for an address alone", ca, issue(&ca, 2026, "192.0.2.1"), false},
		{"by address, the centre's own", own, own, true},
		{"by address, signed for it", ca, issue(&ca, 2026, "192.0.2.1"), true},
		{"by address, signed for another", ca, issue(&ca, 2026, "192.0.2.2"), false},
		{"by address, signed for a name", ca, issue(&ca, 2026, "centre.example"), false},
		{"by address, signed for no host", ca, issue(&ca, 2026), false},
	} {
		t.Run(c.name, func(t *testing.T) {
			listener, host := Listen(t), "centre.example"
			if strings.HasPrefix(c.name, "by address") {
				host = "192.0.2.1" // which is only named: the connection is on loopback
			}
			config := Must(fleet.PinnedTLS(pin(c.pinned), "tls://"+host+":4222"))
			config.ServerName = host
			client := tls.Client(Dial(t, "tcp", listener.Addr().String()), config)
			server := tls.Server(Must(listener.Accept()), &tls.Config{Certificates: []tls.Certificate{c.shown}})
			defer server.Close()
			go func() { _ = server.HandshakeContext(t.Context()) }() // the client's verdict is the one under test

			err := client.HandshakeContext(t.Context())
			if c.trusted {
				OK(t, err)
			} else {
				Contains(t, fmt.Sprint(err), "not the pinned one")
			}
		})
	}
}

func TestALinkIsEncryptedUnlessItIsOnLoopbackWithNoPin(t *testing.T) {
	own := issue(nil, 2026)
	plain, secure := fleettest.Cluster(t), fleettest.Cluster(t, own)
	dialOnce := func(t *testing.T, url, pinned string) (*nats.Conn, error) {
		conn, err := fleet.Dial(url, pinned, func(error) {}, nats.RetryOnFailedConnect(false))
		t.Cleanup(conn.Close)
		return conn, err
	}
	t.Run("no pin", func(t *testing.T) {
		_, err := Must(dialOnce(t, plain, "")).TLSConnectionState()
		Equal(t, "TLS", err, nats.ErrConnectionNotTLS)
	})
	t.Run("the pinned server", func(t *testing.T) {
		state := Must(Must(dialOnce(t, secure, pin(own))).TLSConnectionState())
		Equal(t, "certificate", state.PeerCertificates[0].Raw, own.Leaf.Raw)
	})
	t.Run("another server", func(t *testing.T) {
		_, err := dialOnce(t, secure, pin(issue(nil, 2026)))
		Contains(t, fmt.Sprint(err), "not the pinned one")
	})
	t.Run("a pin, and a server without TLS", func(t *testing.T) {
		_, err := dialOnce(t, plain, pin(own))
		Equal(t, "TLS is insisted on", errors.Is(err, nats.ErrSecureConnWanted), true)
	})
	t.Run("a pin that is not PEM", func(t *testing.T) {
		_, err := dialOnce(t, plain, "pasted wrongly")
		Contains(t, fmt.Sprint(err), "not in PEM")
	})
}

func TestALinkThatIsDownSaysWhyAndHoldsNoMessageBack(t *testing.T) {
	var failures Buffer
	url := fleettest.Cluster(t, issue(nil, 2026))
	conn := Must(fleet.Dial(url, pin(issue(nil, 2026)), func(err error) { fmt.Fprintln(&failures, err) }))
	defer conn.Close()
	Eventually(t, "the failure is told", func() bool { return failures.String() != "" })
	Contains(t, failures.String(), "not the pinned one")
	Equal(t, "it keeps trying", conn.IsReconnecting(), true)
	Equal(t, "sending", conn.Publish("subject", nil), nats.ErrReconnectBufExceeded)
}

func TestURLsAreOnLoopbackOnlyIfAllOfThemAre(t *testing.T) {
	for _, c := range []struct {
		name, urls string
		want       bool
	}{
		{"by address", "nats://127.0.0.1:4222", true},
		{"by name and by IPv6", "nats://localhost:4222,nats://[::1]:4222", true},
		{"another address", "nats://192.0.2.1:4222", false},
		{"one of two", "nats://127.0.0.1:4222,nats://centre.example:4222", false},
		{"a name that only begins so", "nats://localhost.example:4222", false},
		{"no URL", "127.0.0.1:4222", false},
	} {
		t.Run(c.name, func(t *testing.T) { Equal(t, "on loopback", fleet.OnLoopback(c.urls), c.want) })
	}
}
