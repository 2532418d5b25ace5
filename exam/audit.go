package exam

import (
	"fmt"
	"regexp"
	"time"

	"github.com/google/uuid"
)

// AuditEntry says who did what. It holds no ID number, and outlives its session.
type AuditEntry struct {
	At      time.Time `json:"at"`
	Actor   string    `json:"actor"`
	Action  string    `json:"action"`  // such as "rescore" or "download"
	Session string    `json:"session"` // its ID, or empty
	Detail  string    `json:"detail"`
	Address string    `json:"address"` // the caller's IP address, or empty
}

// AuditFilter selects entries of the audit log. A field left empty selects all.
type AuditFilter struct {
	Action   string
	Actor    string    // a part of the name
	Text     string    // a part of the detail, or the beginning of the session's ID
	From, To time.Time // the entry is at or after From, and before To
}

// Audit returns the entry for applying r to a session that stands as before.
func (r Revision) Audit(before Session) AuditEntry {
	e := AuditEntry{At: r.At, Actor: r.Actor, Session: before.ID.String()}
	reason := r.Reason
	if before.CandidateID != "" { // a passport's number has no shape by which to know it
		reason = regexp.MustCompile(`(?i)`+regexp.QuoteMeta(before.CandidateID)).ReplaceAllStringFunc(reason, MaskID)
	}
	switch {
	case r.Score == nil:
		e.Action, e.Detail = "void", reason
	case before.Score == nil:
		e.Action, e.Detail = "score", fmt.Sprint(*r.Score)
	default:
		e.Action, e.Detail = "rescore", fmt.Sprintf("%d → %d: %s", *before.Score, *r.Score, reason)
	}
	return e.Masked()
}

// Audit returns the entry for an event of that session, and reports whether the event has one.
func (e Event) Audit(session uuid.UUID) (entry AuditEntry, audited bool) {
	entry = AuditEntry{At: e.At, Actor: e.Detail, Action: string(e.Kind), Session: session.String()}
	switch e.Kind {
	case EventStart, EventStop:
	case EventLateStart:
		entry.At, entry.Detail = e.At.Add(e.Duration), fmt.Sprintf("%.0f s", e.Duration.Seconds())
	case EventMove:
		entry.Actor, entry.Detail = e.move().Actor, e.move().String()
	default:
		return AuditEntry{}, false
	}
	return entry.Masked(), true
}

// typedID is a resident ID as people type it: in one run, or in the groups of the card, and in either width.
var typedID = regexp.MustCompile(`[\d０-９]{15,}[XxＸｘ]?|[\d０-９]{6}[ 　-]?[\d０-９]{4}[ 　-]?[\d０-９]{4}[ 　-]?[\d０-９]{3}[\dXx０-９Ｘｘ]`)

// Masked returns the entry with the middle of every resident ID in its detail hidden.
func (e AuditEntry) Masked() AuditEntry {
	e.Detail = typedID.ReplaceAllStringFunc(e.Detail, MaskID)
	return e
}
