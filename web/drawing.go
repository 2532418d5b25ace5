package web

import (
	"encoding/json"
	"errors"
	"path"
	"slices"

	"github.com/gin-gonic/gin"

	"examtrack/exam"
	"examtrack/internal/archive"
	"examtrack/internal/archive/seal"
)

// drawing is a car model or a site as it has been read from an upload.
type drawing struct {
	File     json.RawMessage `json:"file"` // as it is stored
	SHA256   string          `json:"sha256"`
	Sizes    any             `json:"sizes"`
	Warnings []warning       `json:"warnings,omitempty"`
}

type warning struct {
	Reason  string `json:"reason"`
	Field   string `json:"field"` // the place or the figure that it is about
	Message string `json:"message"`
}

func describeDrawing(file []byte, sizes any, doubts []*exam.Error) drawing {
	return drawing{File: file, SHA256: seal.Hash(file), Sizes: sizes, Warnings: warningsOf(doubts)}
}

func warningsOf(doubts []*exam.Error) (warnings []warning) {
	for _, each := range doubts {
		warnings = append(warnings, warning{each.Reason, each.Field, each.Message})
	}
	return warnings
}

// putInForce removes the drawing if file is nil.
func (s *server) putInForce(c *gin.Context, kind exam.DrawingKind, vehicle string, file []byte) error {
	v := exam.DrawingVersion{Kind: kind, Vehicle: vehicle, At: s.station.Now(), Actor: callerOf(c).name}
	v, err := s.Archive.PutInForce(c.Request.Context(), v, file)
	if err == nil {
		s.audit(c, string(kind), "", archive.AuditDetail(v))
	}
	return err
}

func (s *server) listDrawings(c *gin.Context) error {
	versions, err := s.db.DrawingVersions(c.Request.Context())
	slices.Reverse(versions)
	return reply(c, gin.H{"versions": versions}, err)
}

func (s *server) getDrawing(c *gin.Context) error {
	d := seal.Drawing{Kind: exam.DrawingKind(c.Param("kind")), SHA256: c.Param("sha256")}
	if !d.IsWellFormed() {
		return errNoDrawing
	}
	return s.sendDrawing(c, d)
}

var errNoDrawing = exam.Errorf(exam.NotFound, "no_drawing", "%v", archive.ErrDrawingLost)

// sendDrawing gives the very bytes that the hash is of.
func (s *server) sendDrawing(c *gin.Context, d seal.Drawing) error {
	file, err := s.Archive.Drawing(c.Request.Context(), d)
	if errors.Is(err, archive.ErrDrawingLost) {
		return errNoDrawing
	} else if err != nil {
		return err
	}
	_, err = attach(c, path.Base(d.Path()), "application/json").Write(file)
	return err
}
