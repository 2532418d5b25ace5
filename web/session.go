package web

import (
	"cmp"
	"errors"
	"net/http"
	"strings"

	"github.com/gin-gonic/gin"

	"examtrack/exam"
	"examtrack/internal/archive"
	"examtrack/internal/archive/seal"
	"examtrack/recorder"
)

// startBody is what a start says. A move takes the same fields.
type startBody struct {
	exam.Candidate
	Vehicle string `json:"vehicle"`
	Since   string `json:"since"`
}

// checkSerial refuses what a card that is scanned twice gives.
func (b startBody) checkSerial() error {
	if serial := exam.Tidy(b.Serial); serial != "" && serial == exam.Tidy(b.CandidateID) {
		return exam.FieldErrorf("serial", "serial_is_id", "is the candidate's ID, and not the exam's serial number")
	}
	return nil
}

func (s *server) startSession(c *gin.Context) error {
	var body startBody
	if err := readJSON(c, &body); err != nil {
		return err
	}
	if err := body.checkSerial(); err != nil {
		return err
	}
	opening := recorder.Opening{Candidate: body.Candidate, Vehicle: body.Vehicle, Actor: callerOf(c).name}
	if body.Since != "" {
		if err := opening.Since.UnmarshalText([]byte(body.Since)); err != nil || opening.Since.IsZero() {
			return exam.FieldErrorf("since", "since_format", "must be an RFC 3339 time, such as 2026-01-05T09:30:00+08:00")
		}
	}
	session, created, err := s.station.StartWith(c.Request.Context(), opening)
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

// shownCandidate is whom a caller means to score, if it says so.
type shownCandidate struct {
	CandidateID string `json:"candidate_id"`
	Serial      string `json:"serial"`
}

func (shown shownCandidate) hasChanged(s exam.Session) bool {
	return cmp.Or(exam.Tidy(shown.CandidateID), s.CandidateID) != s.CandidateID || cmp.Or(exam.Tidy(shown.Serial), s.Serial) != s.Serial
}

func (s *server) scoreSession(c *gin.Context) error {
	var body struct {
		Score  score  `json:"score"`
		Reason string `json:"reason"`
		shownCandidate
	}
	id, err := readCommand(c, &body)
	if err != nil {
		return err
	}
	if body.Score.value == nil {
		return exam.FieldErrorf("score", "required", "is required")
	}
	if now, err := s.station.Session(c.Request.Context(), id); err == nil && body.hasChanged(now) {
		return exam.Errorf(exam.Conflict, "moved", "the session has been moved to another candidate, so nothing was sealed")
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

func (s *server) cancelSession(c *gin.Context) error {
	var body struct {
		Reason string `json:"reason"`
	}
	id, err := readCommand(c, &body)
	if err != nil {
		return err
	}
	before, _ := s.station.Session(c.Request.Context(), id) // the cancel says what is wrong
	void := exam.Revision{Reason: strings.TrimSpace(body.Reason)}
	session, err := s.station.Cancel(c.Request.Context(), id, void.Reason, callerOf(c).name)
	if err == nil && before.State != exam.Void {
		s.audit(c, "cancel", id.String(), void.Audit(session).Detail)
	}
	return reply(c, session, err)
}

// moveSession passes over the vehicle and the start, which stay as they are.
func (s *server) moveSession(c *gin.Context) error {
	var body startBody
	id, err := readCommand(c, &body)
	if err := cmp.Or(err, body.checkSerial()); err != nil {
		return err
	}
	session, err := s.station.Move(c.Request.Context(), id, body.Candidate, callerOf(c).name)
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

func (s *server) getReport(c *gin.Context) error {
	session, err := s.checked(c, archive.ThePoints)
	if err != nil {
		return err
	}
	report, err := s.Archive.Report(c.Request.Context(), session.ID)
	return reply(c, report, err)
}
