package fleet

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"slices"
	"time"

	"github.com/nats-io/nats.go"
)

// Dial returns a connection that keeps trying for ever, and tells failed of each
// failure. It is encrypted unless all its servers are on loopback and nothing is pinned.
func Dial(urls, pinned string, failed func(error), options ...nats.Option) (*nats.Conn, error) {
	if pinned == "" && OnLoopback(urls) {
		options = append(options, nats.SetCustomDialer(loopbackDialer{}))
	} else {
		config, err := pinnedTLS(pinned)
		if err != nil {
			return nil, err
		}
		options = append(options, nats.Secure(config))
	}
	report := func(_ *nats.Conn, err error) {
		if err != nil {
			failed(err)
		}
	}
	return nats.Connect(urls, append([]nats.Option{
		nats.RetryOnFailedConnect(true), nats.MaxReconnects(-1), nats.IgnoreAuthErrorAbort(),
		nats.ReconnectWait(time.Second), nats.ReconnectJitter(500*time.Millisecond, 500*time.Millisecond),
		// A dead link is noticed within 6 s.
		nats.PingInterval(2 * time.Second), nats.MaxPingsOutstanding(2), nats.FlusherTimeout(5 * time.Second),
		// Nothing waits in memory for the link: a command must not be sent late, and parcels wait in the database.
		nats.ReconnectBufSize(-1),
		nats.DisconnectErrHandler(report), nats.ReconnectErrHandler(report),
		nats.ErrorHandler(func(conn *nats.Conn, _ *nats.Subscription, err error) { report(conn, err) }),
	}, options...)...)
}

// loopbackDialer keeps a plain connection away from the other addresses that a cluster announces.
type loopbackDialer struct{}

func (loopbackDialer) Dial(network, address string) (net.Conn, error) {
	if host, _, _ := net.SplitHostPort(address); !isLoopback(host) {
		return nil, fmt.Errorf("%s is not on loopback; name it in the URL to use it, with TLS", address)
	}
	return (&net.Dialer{Timeout: 2 * time.Second}).DialContext(context.Background(), network, address)
}

// OnLoopback reports whether every server in urls is on this machine.
func OnLoopback(urls string) bool {
	hosts, err := ParseURLs(urls)
	return err == nil && !slices.ContainsFunc(hosts, func(host string) bool { return !isLoopback(host) })
}

func isLoopback(host string) bool {
	ip, err := netip.ParseAddr(host)
	return host == "localhost" || err == nil && ip.IsLoopback()
}

// pinnedTLS trusts the pinned certificates and what they have signed, and nothing
// else. It ignores the date, because a car's clock may say 1970. With no pin it is the usual check.
func pinnedTLS(pinned string) (*tls.Config, error) {
	if pinned == "" {
		return &tls.Config{MinVersion: tls.VersionTLS12}, nil
	}
	roots := x509.NewCertPool()
	if !roots.AppendCertsFromPEM([]byte(pinned)) {
		return nil, errors.New("the certificate to trust is not in PEM")
	}
	return &tls.Config{MinVersion: tls.VersionTLS12, InsecureSkipVerify: true, VerifyConnection: func(state tls.ConnectionState) error {
		leaf := state.PeerCertificates[0]
		options := x509.VerifyOptions{Roots: roots, Intermediates: x509.NewCertPool(), DNSName: state.ServerName}
		for _, certificate := range state.PeerCertificates {
			options.Intermediates.AddCert(certificate)
			if certificate.NotBefore.After(options.CurrentTime) {
				options.CurrentTime = certificate.NotBefore
			}
		}
		if len(leaf.DNSNames) == 0 {
			options.DNSName = "" // the centre's own, or one for an address
		}
		if _, err := leaf.Verify(options); err != nil {
			return fmt.Errorf("the server's certificate is not the pinned one: %w", err)
		}
		return nil
	}}, nil
}
