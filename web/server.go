// Package web serves the HTTP API and the pages. It is the examtrack command's
// own: other programs use the routes in openapi.yaml, not its Go names.
package web

import (
	"context"
	"errors"
	"fmt"
	"html/template"
	"log/slog"
	"net"
	"net/http"
	"sync"
	"time"

	"github.com/gin-gonic/gin"
	"github.com/google/uuid"

	"examtrack/exam"
	"examtrack/internal/account"
	"examtrack/internal/archive"
	"examtrack/internal/car"
	"examtrack/internal/fleet/centre"
	"examtrack/storage"
)

// The limits of a request.
const (
	maxHeader   = 16 << 10
	maxJSON     = 16 << 10
	headerTime  = 5 * time.Second
	requestTime = 15 * time.Second
	// writeTime is for a whole answer, or for each piece of a download or event stream.
	writeTime    = 30 * time.Second
	shutdownTime = 300 * time.Millisecond
)

// Control carries out commands on sessions: in a car itself, or from the centre.
type Control interface {
	Start(ctx context.Context, c exam.Candidate, vehicle, actor string) (s exam.Session, created bool, err error)
	Stop(ctx context.Context, id uuid.UUID, score *int, actor string) (exam.Session, error)
	Revise(ctx context.Context, id uuid.UUID, r exam.Revision) (exam.Session, error)
	Mark(ctx context.Context, id uuid.UUID, m exam.Mark) (exam.Mark, error)
	Session(ctx context.Context, id uuid.UUID) (exam.Session, error)
	Now() time.Time
}

// Config is what a server shows and controls.
type Config struct {
	Car      *car.Car       // for [Serve]
	Centre   *centre.Centre // for [ServeCentre]
	Archive  *archive.Archive
	Accounts account.File
	Kiosk    bool // a browser on this machine may use the kiosk without logging in
	Demo     bool // the console starts with a candidate filled in
	Logger   *slog.Logger
}

type server struct {
	Config
	station       station
	db            *storage.DB
	loopback      bool                          // it listens on nothing else
	pages         map[string]*template.Template // by language, like texts
	texts         map[string]texts
	unsavedLogins sync.Map // a cookie's hash to its account, while the database takes no write
	limiter       account.Limiter
	hashing       sync.Mutex    // one password at a time, which leaves the processor to the recorder
	parsing       sync.Mutex    // one roster or site at a time, which leaves it the memory
	streams       chan struct{} // one token for each open event stream
	zips          chan struct{}
	measures      chan struct{}
	uploads       chan struct{}
}

// CheckAddress refuses to serve beyond this machine while there is no account.
func CheckAddress(address *net.TCPAddr, accounts account.File) error {
	list, err := accounts.Load()
	if err != nil || len(list) > 0 || address.IP.IsLoopback() {
		return err
	}
	return fmt.Errorf("with no account yet, examtrack listens on loopback only, and not on %s; start it once without --listen and make the first admin on its Admin page, or add one with "+
		"'examtrack user add NAME --role admin' or 'examtrack token add NAME --role operator', with the same --data", address)
}

func newServer(config Config, st station, loopback bool) *server {
	s := &server{
		Config: config, station: st, db: config.Archive.DB, loopback: loopback, pages: map[string]*template.Template{}, texts: map[string]texts{},
		streams: make(chan struct{}, maxStreams), zips: make(chan struct{}, maxZips), measures: make(chan struct{}, maxMeasuring),
		uploads: make(chan struct{}, maxUploads),
	}
	for _, lang := range languages {
		s.texts[lang] = loadTexts(lang)
		s.pages[lang] = parsePages(s.texts[lang], config.Archive.Zone)
	}
	return s
}

// Serve answers for config.Car on listener, until ctx ends.
func Serve(ctx context.Context, listener net.Listener, config Config) error {
	return serve(ctx, listener, config, carStation{config.Car})
}

// ServeCentre answers for config.Centre on listener, until ctx ends.
func ServeCentre(ctx context.Context, listener net.Listener, config Config) error {
	return serve(ctx, listener, config, centreStation{config.Centre})
}

func serve(ctx context.Context, listener net.Listener, config Config, st station) error {
	address, _ := listener.Addr().(*net.TCPAddr)
	s := newServer(config, st, address != nil && address.IP.IsLoopback())
	httpServer := &http.Server{
		Handler:           s.handler(),
		MaxHeaderBytes:    maxHeader,
		ReadHeaderTimeout: headerTime,
		ReadTimeout:       requestTime,
		WriteTimeout:      writeTime,
		IdleTimeout:       time.Minute,
		ConnState:         (&connections{open: map[net.Conn]bool{}}).note,
		ErrorLog:          slog.NewLogLogger(config.Logger.Handler(), slog.LevelWarn),
		// Ends the event streams, which Shutdown would wait for.
		BaseContext: func(net.Listener) context.Context { return ctx },
	}
	failed := make(chan error, 1)
	go func() { failed <- httpServer.Serve(listener) }()
	select {
	case err := <-failed:
		return err
	case <-ctx.Done():
	}

	grace, cancel := context.WithTimeout(context.WithoutCancel(ctx), shutdownTime)
	defer cancel()
	if err := httpServer.Shutdown(grace); !errors.Is(err, context.DeadlineExceeded) {
		return err
	}
	return httpServer.Close()
}

// handler has no gin.Recovery, which would turn an aborted download into a
// clean, short one. net/http recovers from panics itself.
func (s *server) handler() *gin.Engine {
	gin.SetMode(gin.ReleaseMode)
	engine := gin.New()
	_ = engine.SetTrustedProxies(nil) // cannot fail for none
	engine.HandleMethodNotAllowed = true
	engine.Use(setHeaders)
	engine.NoRoute(s.handle(s.admit(readers)), s.handle(noRoute))
	engine.NoMethod(s.handle(s.admit(readers)), noMethod)
	for _, r := range s.routes() {
		engine.Handle(r.method, r.path, s.handle(s.admit(r.allowed)), s.handle(r.handler))
	}
	return engine
}

func setHeaders(c *gin.Context) {
	c.Header("Content-Security-Policy", "default-src 'self'; media-src blob:; frame-ancestors 'none'; base-uri 'none'; form-action 'self'")
	c.Header("X-Content-Type-Options", "nosniff")
	c.Header("Referrer-Policy", "same-origin")
	c.Header("Cache-Control", "no-store")
}
