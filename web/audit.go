package web

import (
	"context"
	"net/http"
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

func (s *server) readAudit(c *gin.Context) (log auditLog, err error) {
	cursor, err := strconv.ParseInt(c.DefaultQuery("cursor", "0"), 10, 64)
	if err != nil {
		return log, exam.FieldErrorf("cursor", "cursor", `must be the "next" of an earlier page`)
	}
	log.Entries, cursor, err = s.db.AuditLog(c.Request.Context(), cursor)
	if cursor > 0 {
		log.Next = strconv.FormatInt(cursor, 10)
	}
	return log, err
}

func (s *server) getAudit(c *gin.Context) error {
	log, err := s.readAudit(c)
	return reply(c, log, err)
}

func (s *server) auditPage(c *gin.Context) error {
	log, err := s.readAudit(c)
	if err != nil {
		return err
	}
	return s.render(c, http.StatusOK, "audit", log)
}
