package web

import (
	"github.com/gin-gonic/gin"

	"examtrack/exam"
)

func (s *server) listAlarms(c *gin.Context) error {
	return reply(c, gin.H{"alarms": s.Archive.Alarms()}, nil)
}

// seenAlarms names the newest alarm that an admin was shown, so that none is ended unseen.
type seenAlarms struct {
	Through int64 `json:"through"`
}

func readSeenAlarms(c *gin.Context) (seen seenAlarms, err error) {
	if err = readJSON(c, &seen); err == nil && seen.Through < 1 {
		err = exam.FieldErrorf("through", "required", "is required: the ID of the newest alarm that you have seen")
	}
	return seen, err
}

func (s *server) seeAlarms(c *gin.Context) error {
	seen, err := readSeenAlarms(c)
	if err != nil {
		return err
	}
	return reply(c, seen, s.Archive.SeeAlarms(c.Request.Context(), seen.Through, s.auditEntry(c)))
}
