package web

import (
	"net/http"
	"strings"

	"github.com/gin-gonic/gin"

	"examtrack/exam"
)

func (s *server) startSession(c *gin.Context) error {
	var body struct {
		exam.Candidate
		Vehicle string `json:"vehicle"`
	}
	if err := readJSON(c, &body); err != nil {
		return err
	}
	session, created, err := s.Car.Start(c.Request.Context(), body.Candidate, body.Vehicle)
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
	session, err := s.Car.Stop(c.Request.Context(), id, body.Score.value, "")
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
	revision := exam.Revision{Score: body.Score.value, Reason: strings.TrimSpace(body.Reason)}
	session, err := s.Car.Revise(c.Request.Context(), id, revision)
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
	session, err := s.Car.Revise(c.Request.Context(), id, exam.Revision{Reason: strings.TrimSpace(body.Reason)})
	return reply(c, session, err)
}

func (s *server) getSession(c *gin.Context) error {
	session, err := s.session(c)
	return reply(c, session, err)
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
	session, err := s.session(c)
	if err != nil {
		return err
	}
	report, err := s.Archive.Report(c.Request.Context(), session.ID)
	return reply(c, report, err)
}
