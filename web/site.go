package web

import (
	"encoding/json"

	"github.com/gin-gonic/gin"

	"examtrack/internal/format/site"
)

func (s *server) getSite(c *gin.Context) error {
	stored, err := s.db.Site(c.Request.Context())
	if stored == "" {
		return reply(c, site.None(), err)
	}
	return reply(c, json.RawMessage(stored), err)
}

func (s *server) uploadSite(c *gin.Context) error {
	file, err := readBody(c, site.MaxBytes)
	if err != nil {
		return err
	}
	lines, err := site.Parse(file)
	if err != nil {
		return err
	}
	return s.setSite(c, lines)
}

func (s *server) clearSite(c *gin.Context) error { return s.setSite(c, site.None()) }

func (s *server) setSite(c *gin.Context, lines site.Lines) error {
	text, err := json.Marshal(lines)
	if err == nil {
		err = s.db.SetSite(c.Request.Context(), string(text))
	}
	if err == nil {
		s.audit(c, "site", "", "")
	}
	return reply(c, lines, err)
}
