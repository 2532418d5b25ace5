package web

import (
	"github.com/gin-gonic/gin"

	"examtrack/exam"
	"examtrack/internal/archive"
)

// sealHeader goes with everything that is shown or downloaded of one exam, and holds its [archive.SealState].
const sealHeader = "Examtrack-Seal"

// checkedSession is a session, and how what is stored of it stands to its seal.
type checkedSession struct {
	exam.Session
	Seal archive.Check `json:"seal"`
}

// checked returns the stored session that the path names, held against its seals.
func (s *server) checked(c *gin.Context, depth archive.Depth) (checkedSession, error) {
	session, err := s.session(c)
	if err != nil {
		return checkedSession{}, err
	}
	if caughtUp, err := s.Archive.CatchUp(c.Request.Context(), session.ID); err == nil { // it is tried again in the background
		session = caughtUp
	}
	check, err := s.Archive.Check(c.Request.Context(), session, depth)
	c.Header(sealHeader, string(check.State))
	return checkedSession{session, check}, err
}

// refuseIfBad keeps edited or damaged data from leaving under a name that says it is the exam's.
func (cs checkedSession) refuseIfBad() error {
	if !cs.Seal.Withheld() {
		return nil
	}
	return exam.Errorf(exam.Conflict, "seal_"+string(cs.Seal.State), "the exam %s; the ZIP has its track file as it was sealed, if that is still there", cs.Seal.Problem())
}
