package exam

import (
	"time"

	"github.com/google/uuid"
)

// Attempt is as much of a session as other cars need to know: whose it is, and how it stands.
type Attempt struct {
	Session     uuid.UUID `json:"session"`
	CandidateID string    `json:"candidate_id"`
	Serial      string    `json:"serial"`
	Vehicle     string    `json:"vehicle"`
	Number      int       `json:"number"`
	State       State     `json:"state"`
	Score       *int      `json:"score"`
	StartedAt   time.Time `json:"started_at"`
}

// AsAttempt returns that much of the session.
func (s Session) AsAttempt() Attempt {
	return Attempt{s.ID, s.CandidateID, s.Serial, s.Vehicle, s.Attempt, s.State, s.Score, s.StartedAt.Truncate(time.Millisecond).UTC()}
}

// Equal compares the scores and times by their values, which == does not.
func (a Attempt) Equal(b Attempt) bool {
	sameScore := a.Score == b.Score || a.Score != nil && b.Score != nil && *a.Score == *b.Score
	sameStart := a.StartedAt.Equal(b.StartedAt)
	a.Score, a.StartedAt = b.Score, b.StartedAt
	return sameScore && sameStart && a == b
}
