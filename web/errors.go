package web

import (
	"errors"
	"net/http"
	"net/url"
	"strings"

	"github.com/gin-gonic/gin"

	"examtrack/exam"
)

var statusOf = map[exam.Code]int{
	exam.Invalid:      http.StatusBadRequest,
	exam.Unauthorized: http.StatusUnauthorized,
	exam.Forbidden:    http.StatusForbidden,
	exam.NotFound:     http.StatusNotFound,
	exam.Conflict:     http.StatusConflict,
	exam.TooLarge:     http.StatusRequestEntityTooLarge,
	exam.TooMany:      http.StatusTooManyRequests,
	exam.Unavailable:  http.StatusServiceUnavailable,
}

// handle lets a handler return its error.
func (s *server) handle(handler func(*gin.Context) error) gin.HandlerFunc {
	return func(c *gin.Context) {
		if err := handler(c); err != nil {
			s.fail(c, err)
		}
	}
}

func (s *server) fail(c *gin.Context, err error) {
	known, ok := errors.AsType[*exam.Error](err)
	status := http.StatusInternalServerError
	if ok {
		status = statusOf[known.Code]
	} else {
		known = exam.Errorf("internal", "internal", "the server failed; its log has the cause")
	}
	if status >= http.StatusInternalServerError && c.Request.Context().Err() == nil {
		s.Logger.Error("a request failed", "route", c.FullPath(), "error", err)
	}
	if c.Writer.Written() {
		panic(http.ErrAbortHandler) // breaks the connection, so that half an answer never looks whole
	}
	c.Header("Content-Disposition", "")
	c.Header("Content-Type", "")
	c.Abort()
	if status == http.StatusUnauthorized {
		c.Header("WWW-Authenticate", "Bearer")
	}
	switch {
	case !wantsPage(c):
		c.JSON(status, gin.H{"error": known})
	case status == http.StatusUnauthorized:
		c.Redirect(http.StatusSeeOther, "/login?next="+url.QueryEscape(c.Request.URL.RequestURI()))
	default:
		_ = s.render(c, status, "error", known) // nothing is left to try
	}
}

func noRoute(*gin.Context) error {
	return exam.Errorf(exam.NotFound, "no_route", "there is no such route")
}

func noMethod(c *gin.Context) {
	c.JSON(http.StatusMethodNotAllowed, gin.H{"error": exam.Errorf(exam.Invalid, "no_method", "this route does not take that method")})
}

// reply answers with v, unless there is an error.
func reply(c *gin.Context, v any, err error) error {
	if err == nil {
		c.JSON(http.StatusOK, v)
	}
	return err
}

// wantsPage reports whether a person, and not a program, will see the answer.
func wantsPage(c *gin.Context) bool {
	path := c.Request.URL.Path
	return c.Request.Method == http.MethodGet && !strings.HasPrefix(path, api) && path != "/healthz" && path != "/metrics"
}
