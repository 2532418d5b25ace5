package web

import (
	"time"

	"github.com/gin-gonic/gin"

	"examtrack/exam"
)

// confirmClock takes the time itself, so that an admin confirms the one that was shown and no later jump.
func (s *server) confirmClock(c *gin.Context) error {
	var body struct {
		Time string `json:"time"`
	}
	if err := readJSON(c, &body); err != nil {
		return err
	}
	shown, err := time.Parse(time.RFC3339, body.Time)
	if err != nil {
		return exam.FieldErrorf("time", "time", "must be the present time, such as 2026-01-05T09:30:00+08:00")
	}
	return reply(c, body, s.Archive.ConfirmClock(c.Request.Context(), shown, callerOf(c).name))
}
