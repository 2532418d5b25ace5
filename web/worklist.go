package web

import (
	"github.com/gin-gonic/gin"

	"examtrack/exam"
)

// maxUnscored is more than can wait in a day. Records lists any number.
const maxUnscored = 2000

// worklist is what an operator still has to deal with, and all of the archive that the kiosk sees.
type worklist struct {
	Unscored     []exam.Session `json:"unscored"`
	MoreUnscored bool           `json:"more_unscored"`
	Last         *exam.Session  `json:"last"`
	Marks        []exam.Mark    `json:"marks"` // of Last
	PassMark     *int           `json:"pass_mark"`
}

func (s *server) worklist(c *gin.Context) error {
	ctx := c.Request.Context()
	unscored, err := s.db.Sessions(ctx, exam.Filter{State: exam.Stopped, Limit: maxUnscored})
	if err != nil {
		return err
	}
	work := worklist{Unscored: unscored.Sessions, MoreUnscored: unscored.Next != "", Marks: []exam.Mark{}}
	if mark := s.Archive.Rules().PassMark; mark > 0 {
		work.PassMark = &mark
	}
	newest, err := s.db.Sessions(ctx, exam.Filter{Limit: 1})
	if len(newest.Sessions) > 0 {
		work.Last = &newest.Sessions[0]
		work.Marks, err = s.db.Marks(ctx, work.Last.ID)
	}
	return reply(c, work, err)
}
