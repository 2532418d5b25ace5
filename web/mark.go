package web

import (
	"net/http"

	"github.com/gin-gonic/gin"

	"examtrack/exam"
	"examtrack/internal/archive"
)

func (s *server) addMark(c *gin.Context) error {
	var body struct {
		Kind      exam.MarkKind `json:"kind"`
		Code      string        `json:"code"`
		Label     string        `json:"label"`
		Deduction int           `json:"deduction"`
	}
	id, err := readCommand(c, &body)
	if err != nil {
		return err
	}
	mark, err := s.station.Mark(c.Request.Context(), id, exam.Mark{Kind: body.Kind, Code: body.Code, Label: body.Label, Deduction: body.Deduction})
	if err == nil {
		c.JSON(http.StatusCreated, mark)
	}
	return err
}

func (s *server) listMarks(c *gin.Context) error {
	session, err := s.checked(c, archive.ThePoints)
	if err != nil {
		return err
	}
	marks, err := s.db.Marks(c.Request.Context(), session.ID)
	return reply(c, gin.H{"marks": marks}, err)
}
