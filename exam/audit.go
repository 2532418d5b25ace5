package exam

import (
	"fmt"
	"time"
)

// AuditEntry says who did what. It holds no ID number, and outlives its session.
type AuditEntry struct {
	At      time.Time `json:"at"`
	Actor   string    `json:"actor"`
	Action  string    `json:"action"`  // such as "rescore" or "download"
	Session string    `json:"session"` // its ID, or empty
	Detail  string    `json:"detail"`
}

// Audit returns the entry for applying r to a session that stands as before.
func (r Revision) Audit(before Session) AuditEntry {
	e := AuditEntry{At: r.At, Actor: r.Actor, Session: before.ID.String()}
	switch {
	case r.Score == nil:
		e.Action, e.Detail = "void", r.Reason
	case before.Score == nil:
		e.Action, e.Detail = "score", fmt.Sprint(*r.Score)
	default:
		e.Action, e.Detail = "rescore", fmt.Sprintf("%d → %d: %s", *before.Score, *r.Score, r.Reason)
	}
	return e
}
