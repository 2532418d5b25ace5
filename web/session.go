package web

import (
	"errors"
	"net/http"
	"strings"

	"github.com/gin-gonic/gin"

	"examtrack/exam"
	"examtrack/internal/archive"
	"examtrack/internal/archive/seal"
)

func (s *server) startSession(c *gin.Context) error {
	var body struct {
		exam.Candidate
		Vehicle string `json:"vehicle"`
	}
	if err := readJSON(c, &body); err != nil {
		return err
	}
	session, created, err := s.station.Start(c.Request.Context(), body.Candidate, body.Vehicle, callerOf(c).name)
	if err != nil || !created {
		return reply(c, session, err)
	}
	c.Header("Location", api+"/sessions/"+session.ID.String())
	c.JSON(http.StatusCreated, session)
	return nil
}

func (s *server) stopSession(c *gin.Context) error {
	var body struct {
		Score score `json:"score"`
	}
	id, err := readCommand(c, &body)
	if err != nil {
		return err
	}
	session, err := s.station.Stop(c.Request.Context(), id, body.Score.value, callerOf(c).name)
	return reply(c, session, err)
}

func (s *server) scoreSession(c *gin.Context) error {
	var body struct {
		Score  score  `json:"score"`
		Reason string `json:"reason"`
	}
	id, err := readCommand(c, &body)
	if err != nil {
		return err
	}
	if body.Score.value == nil {
		return exam.FieldErrorf("score", "required", "is required")
	}
	revision := exam.Revision{Score: body.Score.value, Actor: callerOf(c).name}
	if callerOf(c).is(admins) {
		// A score changes only with a reason, so dropping the reason of anyone else keeps them from rescoring.
		revision.Reason = strings.TrimSpace(body.Reason)
	}
	session, err := s.station.Revise(c.Request.Context(), id, revision)
	if wrong, ok := errors.AsType[*exam.Error](err); ok && wrong.Field == "reason" && !callerOf(c).is(admins) {
		return exam.Errorf(exam.Forbidden, "rescore", "the session has a score already, and only an admin can change it")
	}
	return reply(c, session, err)
}

func (s *server) voidSession(c *gin.Context) error {
	var body struct {
		Reason string `json:"reason"`
	}
	id, err := readCommand(c, &body)
	if err != nil {
		return err
	}
	session, err := s.station.Revise(c.Request.Context(), id, exam.Revision{Reason: strings.TrimSpace(body.Reason), Actor: callerOf(c).name})
	return reply(c, session, err)
}

func (s *server) getSession(c *gin.Context) error {
	id, err := sessionID(c)
	if err != nil {
		return err
	}
	checked, err := s.checked(c, archive.ThePoints)
	if exam.CodeOf(err) == exam.NotFound { // a centre also knows those that have yet to arrive
		checked.Seal = archive.Check{State: archive.Unsigned, Differs: []seal.Part{}}
		checked.Session, err = s.station.Session(c.Request.Context(), id)
	}
	return reply(c, checked, err)
}

func (s *server) listSessions(c *gin.Context) error {
	filter, err := exam.ParseFilter(c.Query, s.Archive.Zone)
	if err != nil {
		return err
	}
	page, err := s.db.Sessions(c.Request.Context(), filter)
	return reply(c, page, err)
}

func (s *server) getReport(c *gin.Context) error {
	session, err := s.checked(c, archive.ThePoints)
	if err != nil {
		return err
	}
	report, err := s.Archive.Report(c.Request.Context(), session.ID)
	return reply(c, report, err)
}

// worklist is what an operator still has to deal with, and all of the archive that the kiosk sees.
func (s *server) worklist(c *gin.Context) error {
	unscored, err := s.db.Sessions(c.Request.Context(), exam.Filter{State: exam.Stopped})
	if err != nil {
		return err
	}
	newest, err := s.db.Sessions(c.Request.Context(), exam.Filter{Limit: 1})
	var last *exam.Session
	if len(newest.Sessions) > 0 {
		last = &newest.Sessions[0]
	}
	return reply(c, gin.H{"unscored": unscored.Sessions, "last": last}, err)
}
