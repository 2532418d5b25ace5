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
	StoppedAt   time.Time `json:"stopped_at,omitzero"`
}

// AsAttempt returns that much of the session.
func (s Session) AsAttempt() Attempt {
	a := Attempt{
		Session: s.ID, CandidateID: s.CandidateID, Serial: s.Serial, Vehicle: s.Vehicle,
		Number: s.Attempt, State: s.State, Score: s.Score, StartedAt: s.StartedAt.Truncate(time.Millisecond),
	}
	if s.StoppedAt != nil {
		a.StoppedAt = *s.StoppedAt
	}
	return a
}

// Equal compares the scores and times by their values, which == does not.
func (a Attempt) Equal(b Attempt) bool {
	sameScore := a.Score == b.Score || a.Score != nil && b.Score != nil && *a.Score == *b.Score
	sameTimes := a.StartedAt.Equal(b.StartedAt) && a.StoppedAt.Equal(b.StoppedAt)
	a.Score, a.StartedAt, a.StoppedAt = b.Score, b.StartedAt, b.StoppedAt
	return sameScore && sameTimes && a == b
}
