package exam

import (
	"encoding/json"
	"fmt"
	"time"
)

// move is the Detail of an [EventMove], in JSON.
type move struct {
	From  Candidate `json:"from"`
	To    Candidate `json:"to"`
	Actor string    `json:"actor"`
}

// Moved returns the event of giving a session to another candidate. It keeps both in full.
// Its finding and its audit entry mask their IDs, because those are shown beside the other's.
func Moved(from, to Candidate, actor string, at time.Time) Event {
	detail, _ := json.Marshal(move{from, to, actor}) // strings always marshal
	return Event{Kind: EventMove, At: at.Truncate(time.Millisecond), Detail: string(detail)}
}

func (e Event) move() (m move) {
	_ = json.Unmarshal([]byte(e.Detail), &m) // a damaged one is still a move
	return m
}

func (m move) String() string {
	return fmt.Sprintf("%s %s → %s %s", MaskID(m.From.CandidateID), m.From.Serial, MaskID(m.To.CandidateID), m.To.Serial)
}

// CheckUndecided returns a [Conflict] unless the session can still be cancelled or moved.
func (s Session) CheckUndecided() error {
	switch {
	case s.Score != nil:
		return Errorf(Conflict, "has_score", "the session has a score; only an admin can void it")
	case s.State == Void:
		return Errorf(Conflict, "void", "the session is void")
	}
	return nil
}

// IsCancelled reports whether the session was voided before it had a score.
func (s Session) IsCancelled() bool { return s.State == Void && s.Score == nil }
