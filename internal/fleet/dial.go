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

// Handshake is how long a car may take to connect: some round trips of a slow link.
const Handshake = 15 * time.Second

// Dial returns a connection that keeps trying for ever, and tells failed of each
// failure. It is encrypted unless all its servers are on loopback and nothing is pinned.
func Dial(urls, pinned string, failed func(error), options ...nats.Option) (*nats.Conn, error) {
	if pinned == "" && OnLoopback(urls) {
		options = append(options, nats.SetCustomDialer(loopbackDialer{}))
	} else {
		config, err := pinnedTLS(pinned, urls)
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
		// A dead link is noticed within 6 s, unless the options allow for a slow one.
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

// ErrNotPinned means that a server has shown a certificate that is not trusted for its address.
var ErrNotPinned = errors.New("the server's certificate is not the pinned one")

// pinnedTLS trusts the pinned certificates and what they have signed, and nothing
// else. It ignores the date, because a car's clock may say 1970. With no pin it is the usual check.
func pinnedTLS(pinned, urls string) (*tls.Config, error) {
	if pinned == "" {
		return &tls.Config{MinVersion: tls.VersionTLS12}, nil
	}
	roots := x509.NewCertPool()
	if !roots.AppendCertsFromPEM([]byte(pinned)) {
		return nil, errors.New("the certificate to trust is not in PEM")
	}
	hosts, _ := ParseURLs(urls) // with none, no certificate for an address passes
	return &tls.Config{MinVersion: tls.VersionTLS12, InsecureSkipVerify: true, VerifyConnection: func(state tls.ConnectionState) error {
		leaf := state.PeerCertificates[0]
		options := x509.VerifyOptions{Roots: roots, Intermediates: x509.NewCertPool()}
		for _, certificate := range state.PeerCertificates {
			options.Intermediates.AddCert(certificate)
			if certificate.NotBefore.After(options.CurrentTime) {
				options.CurrentTime = certificate.NotBefore
			}
		}
		chains, err := leaf.Verify(options)
		// A certificate that is itself the pin, as the centre's own is, stands for its server at any address.
		if err == nil && len(chains[0]) > 1 {
			err = verifyHost(leaf, state.ServerName, hosts)
		}
		if err != nil {
			return fmt.Errorf("%w: %w", ErrNotPinned, err)
		}
		return nil
	}}, nil
}

// verifyHost checks that a certificate is for the server that was dialled. TLS does not
// tell that for an IP address, so then it must be for one of the addresses among hosts.
func verifyHost(leaf *x509.Certificate, dialled string, hosts []string) error {
	if dialled != "" {
		return leaf.VerifyHostname(dialled)
	}
	for _, host := range hosts {
		if net.ParseIP(host) != nil && leaf.VerifyHostname(host) == nil {
			return nil
		}
	}
	return errors.New("it is for no address that the URL names")
}
