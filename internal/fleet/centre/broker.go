package centre

import (
	"crypto/rand"
	"crypto/subtle"
	"crypto/tls"
	"fmt"
	"log/slog"
	"net"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"

	"examtrack/internal/archive/datadir"
	"examtrack/internal/fleet"
)

const centreUser = "centre"

// broker is the embedded NATS server.
type broker struct {
	*server.Server
	registry  Registry
	password  string // the centre's own, for this run
	log       *brokerLog
	noteLogin func(number string, admitted bool)
}

func startBroker(address string, data datadir.Dir, logger *slog.Logger, noteLogin func(number string, admitted bool)) (*broker, error) {
	host, portText, _ := net.SplitHostPort(address)
	port, _ := strconv.Atoi(portText)
	if port == 0 {
		port = server.RANDOM_PORT
	}
	certificate, err := loadCertificate(data.FleetCertificate())
	if err != nil {
		return nil, err
	}
	b := &broker{registry: Registry(data.Vehicles()), password: rand.Text(), log: &brokerLog{Logger: logger}, noteLogin: noteLogin}
	b.Server, err = server.NewServer(&server.Options{
		ServerName: "examtrack", Host: host, Port: port, NoSigs: true,
		JetStream: true, StoreDir: filepath.Join(data.Transit(), "nats"),
		TLSConfig:  &tls.Config{Certificates: []tls.Certificate{certificate}, MinVersion: tls.VersionTLS13},
		TLSTimeout: fleet.Handshake.Seconds(), AuthTimeout: fleet.Handshake.Seconds(), CustomClientAuthentication: b,
		PingInterval: 10 * time.Second, MaxSubs: 16,
	})
	if err != nil {
		return nil, err
	}
	b.SetLogger(b.log, false, false)
	b.Start()
	for !b.ReadyForConnections(50 * time.Millisecond) {
		if err := b.log.fatal.Load(); err != nil {
			b.Shutdown()
			return nil, fmt.Errorf("--fleet-listen: %w", *err)
		}
	}
	return b, nil
}

func (b *broker) connect() (*nats.Conn, error) {
	return nats.Connect("", nats.InProcessServer(b), nats.UserInfo(centreUser, b.password), nats.MaxReconnects(-1), nats.ReconnectBufSize(-1))
}

// Check lets a car in, to its own subjects alone. It reads the registry each time, so that a new car can join at once.
func (b *broker) Check(client server.ClientAuthentication) bool {
	given := client.GetOpts()
	knows := func(password string) bool {
		return subtle.ConstantTimeCompare([]byte(given.Password), []byte(password)) == 1
	}
	if given.Username == centreUser {
		return knows(b.password)
	}
	number := strings.TrimPrefix(given.Username, fleet.UserOf(""))
	vehicles, _ := b.registry.Load() // nobody gets in while it cannot be read
	if v := vehicles[number]; !v.Active() || given.Username != fleet.UserOf(number) || !knows(v.Secret.Password()) {
		b.noteLogin(number, false)
		return false
	}
	b.noteLogin(number, true)
	client.RegisterUser(&server.User{Username: given.Username, Permissions: &server.Permissions{
		Publish:   &server.SubjectPermission{Allow: []string{fleet.Up(number, fleet.AnyKind)}},
		Subscribe: &server.SubjectPermission{Allow: []string{fleet.Down(number, fleet.AnyKind)}},
		Response:  &server.ResponsePermission{MaxMsgs: 1, Expires: time.Minute},
	}})
	return true
}

// expel ends the connections of a car whose credentials are withdrawn.
func (b *broker) expel(number string) {
	if connections, err := b.Connz(&server.ConnzOptions{Username: true, User: fleet.UserOf(number)}); err == nil {
		for _, c := range connections.Conns {
			_ = b.DisconnectClientByID(c.Cid) // it may have left by itself
		}
	}
}

// brokerLog passes on the server's warnings, and keeps what stopped it from starting.
type brokerLog struct {
	*slog.Logger
	fatal atomic.Pointer[error]
}

func (*brokerLog) Noticef(string, ...any) {}
func (*brokerLog) Debugf(string, ...any)  {}
func (*brokerLog) Tracef(string, ...any)  {}

func (l *brokerLog) Errorf(format string, args ...any) { l.Warnf(format, args...) }

func (l *brokerLog) Warnf(format string, args ...any) {
	// Without the client's port and number, a car that keeps failing counts as one repeated line.
	l.Warn("NATS: " + clientDetails.ReplaceAllString(fmt.Sprintf(format, args...), ""))
}

var clientDetails = regexp.MustCompile(`:\d+ - cid:\d+`)

func (l *brokerLog) Fatalf(format string, args ...any) {
	l.fatal.Store(new(fmt.Errorf(format, args...)))
}
