package web

import (
	"context"
	"errors"
	"maps"
	"net/http"
	"net/url"
	"strconv"

	"github.com/gin-gonic/gin"

	"examtrack/exam"
)

// audit notes an action that goes ahead even if the note fails: a full disk must
// not keep an auditor from a track. Scores and voids are noted with their own transaction.
func (s *server) audit(c *gin.Context, action, session, detail string) {
	entry := s.auditEntry(c)
	entry.Action, entry.Session, entry.Detail = action, session, detail
	if err := s.db.Audit(context.WithoutCancel(c.Request.Context()), entry); err != nil {
		s.Logger.Error("an action is missing from the audit log", "action", action, "actor", entry.Actor, "session", session, "error", err)
	}
}

// auditEntry returns an entry that says who is calling, when and from where.
func (s *server) auditEntry(c *gin.Context) exam.AuditEntry {
	return exam.AuditEntry{At: s.station.Now(), Actor: callerOf(c).name, Address: c.ClientIP()}
}

type auditLog struct {
	Entries []exam.AuditEntry `json:"entries"`
	Next    string            `json:"next"`
}

func (s *server) auditFilter(c *gin.Context) (exam.AuditFilter, error) {
	dates, err := s.dates(c)
	t := s.texts[languageOf(c)]
	return exam.AuditFilter{
		Actor: t.asLogged(c.Query("actor"), "actor."), Action: c.Query("action"), Text: t.asLogged(c.Query("q"), "role.", "downloaded.", "notice."), From: dates.From, To: dates.To,
	}, err
}

func (s *server) readAudit(c *gin.Context) (log auditLog, err error) {
	cursor, err := strconv.ParseInt(c.DefaultQuery("cursor", "0"), 10, 64)
	if err != nil {
		return log, exam.FieldErrorf("cursor", "cursor", `must be the "next" of an earlier page`)
	}
	filter, err := s.auditFilter(c)
	if err != nil {
		return log, err
	}
	log.Entries, cursor, err = s.db.SearchAudit(c.Request.Context(), filter, cursor)
	if cursor > 0 {
		log.Next = strconv.FormatInt(cursor, 10)
	}
	return log, err
}

func (s *server) getAudit(c *gin.Context) error {
	log, err := s.readAudit(c)
	return reply(c, log, err)
}

type auditView struct {
	auditLog
	Query            url.Values
	Problem          *exam.Error
	NextURL, BookURL string
}

func (s *server) auditPage(c *gin.Context) error {
	log, err := s.readAudit(c)
	view, status := auditView{auditLog: log, Query: c.Request.URL.Query()}, http.StatusOK
	if exam.CodeOf(err) == exam.Invalid {
		view.Problem, _ = errors.AsType[*exam.Error](err)
		status = http.StatusBadRequest
	} else if err != nil {
		return err
	}
	view.Query.Del("lang")
	view.Query.Del("cursor")
	view.BookURL = api + "/audit.xlsx?" + view.Query.Encode()
	if log.Next != "" {
		next := maps.Clone(view.Query)
		next.Set("cursor", log.Next)
		view.NextURL = "/audit?" + next.Encode()
	}
	return s.render(c, status, "audit", view)
}
