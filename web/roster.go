package web

import (
	"strconv"
	"time"

	"github.com/gin-gonic/gin"

	"examtrack/internal/format/roster"
)

func (s *server) getRoster(c *gin.Context) error {
	entries, err := s.db.Roster(c.Request.Context(), s.Archive.Zone)
	return reply(c, gin.H{"candidates": entries}, err)
}

func (s *server) uploadRoster(c *gin.Context) error {
	file, err := readBody(c, roster.MaxBytes)
	if err != nil {
		return err
	}
	s.parsing.Lock()
	parsed, err := roster.Parse(file)
	s.parsing.Unlock()
	if err == nil && len(parsed.Candidates) > 0 {
		err = s.db.AddToRoster(c.Request.Context(), s.station.Now().In(s.Archive.Zone).Format(time.DateOnly), parsed.Candidates)
	}
	if err == nil {
		s.audit(c, "roster", "", strconv.Itoa(len(parsed.Candidates)))
	}
	return reply(c, parsed, err)
}

func (s *server) clearRoster(c *gin.Context) error {
	if err := s.db.SetRoster(c.Request.Context(), nil); err != nil {
		return err
	}
	s.audit(c, "roster", "", "0")
	return s.getRoster(c)
}
