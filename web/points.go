package web

import (
	"github.com/gin-gonic/gin"

	"examtrack/exam"
	"examtrack/internal/archive"
	"examtrack/internal/format/trackfile"
)

// getPoints gives the pages a track to draw.
func (s *server) getPoints(c *gin.Context) error {
	session, err := s.checked(c, archive.ThePoints)
	if err != nil {
		return err
	}
	if callerOf(c).is(kiosk) && session.State != exam.Recording {
		return exam.Errorf(exam.Forbidden, "role", "the kiosk shows only the running session")
	}
	if session.Seal.State == archive.Unreadable {
		return session.refuseIfBad()
	}
	ctx := c.Request.Context()
	events, err := s.db.Events(ctx, session.ID)
	if err != nil {
		return err
	}
	return trackfile.Plan.Write(stream(c, trackfile.Plan.MediaType), session.Redated(s.db.Track(ctx, session.ID), events), "")
}
