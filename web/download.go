package web

import (
	"io"
	"mime"
	"net/http"
	"time"

	"github.com/gin-gonic/gin"

	"examtrack/internal/trackfile"
)

func (s *server) downloadTrack(format trackfile.Format) func(*gin.Context) error {
	return func(c *gin.Context) error {
		session, err := s.session(c)
		if err != nil {
			return err
		}
		w := attach(c, session.Stem()+"."+format.Name, format.MediaType)
		return s.Archive.WriteTrack(c.Request.Context(), w, session, format)
	}
}

func (s *server) downloadRaw(c *gin.Context) error {
	session, err := s.session(c)
	if err != nil {
		return err
	}
	return s.db.WriteRaw(c.Request.Context(), attach(c, session.Stem()+".raw", "application/octet-stream"), session.ID)
}

// attach starts a download.
func attach(c *gin.Context, name, mediaType string) io.Writer {
	c.Header("Content-Disposition", mime.FormatMediaType("attachment", map[string]string{"filename": name}))
	return stream(c, mediaType)
}

// stream starts an answer that may take as long as it likes, while its reader keeps up.
func stream(c *gin.Context, mediaType string) io.Writer {
	c.Header("Content-Type", mediaType)
	return patientWriter{c.Writer}
}

type patientWriter struct{ http.ResponseWriter }

func (w patientWriter) Write(p []byte) (int, error) {
	if err := http.NewResponseController(w.ResponseWriter).SetWriteDeadline(time.Now().Add(writeTime)); err != nil {
		return 0, err
	}
	return w.ResponseWriter.Write(p)
}
