// Package web serves the HTTP API and the pages. It is the examtrack command's
// own: other programs use the routes in openapi.yaml, not its Go names.
package web

import (
	"context"
	"errors"
	"log/slog"
	"net"
	"net/http"
	"time"

	"github.com/gin-gonic/gin"

	"examtrack/internal/archive"
	"examtrack/internal/car"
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

// Config is what a server shows and controls.
type Config struct {
	Car     *car.Car
	Archive *archive.Archive
	Logger  *slog.Logger
}

type server struct {
	Config
	db      *storage.DB
	streams chan struct{} // one token for each open event stream
}

// Serve answers on listener until ctx ends.
func Serve(ctx context.Context, listener net.Listener, config Config) error {
	s := &server{Config: config, db: config.Archive.DB, streams: make(chan struct{}, maxStreams)}
	httpServer := &http.Server{
		Handler:           s.handler(),
		MaxHeaderBytes:    maxHeader,
		ReadHeaderTimeout: headerTime,
		ReadTimeout:       requestTime,
		WriteTimeout:      writeTime,
		IdleTimeout:       time.Minute,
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
	engine.NoRoute(s.handle(noRoute))
	engine.NoMethod(noMethod)
	for _, r := range s.routes() {
		engine.Handle(r.method, r.path, s.handle(r.handler))
	}
	return engine
}

func setHeaders(c *gin.Context) {
	c.Header("Content-Security-Policy", "default-src 'self'; frame-ancestors 'none'; base-uri 'none'; form-action 'self'")
	c.Header("X-Content-Type-Options", "nosniff")
	c.Header("Referrer-Policy", "same-origin")
	c.Header("Cache-Control", "no-store")
}
