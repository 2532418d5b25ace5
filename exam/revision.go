package exam

import (
	"strconv"
	"time"
)

// Revision is one decision on a finished session: its score, a correction of
// it, or its voiding. Each supersedes the one before, and none is ever changed.
type Revision struct {
	Number int       `json:"number"` // counts from 1
	Score  *int      `json:"score"`  // nil voids the exam
	Reason string    `json:"reason"`
	Actor  string    `json:"actor"`
	At     time.Time `json:"at"`
	Path   string    `json:"path"` // of its file in the exports folder, with forward slashes and no ending; empty until chosen
	Seal   []byte    `json:"seal"` // the seal's file; nil until made
}

// Stem returns the name of the revision's files, without an ending.
func (r Revision) Stem(s Session) string {
	if r.Score == nil {
		return s.stemFor("void")
	}
	return s.stemFor(strconv.Itoa(*r.Score))
}

// Repeats reports whether r would leave the session as it is.
func (r Revision) Repeats(s Session) bool {
	if r.Score == nil {
		return s.State == Void
	}
	return s.State == Scored && *s.Score == *r.Score
}

// Applied returns the session as it stands after r. A void exam keeps its last score.
func (r Revision) Applied(s Session) Session {
	s.State = Void
	if r.Score != nil {
		s.State, s.Score, s.FileName = Scored, r.Score, s.NameFor(*r.Score)
	}
	return s
}

// Check returns an [Error] unless r may follow the session's present state.
func (r Revision) Check(s Session) error {
	if r.Score != nil {
		if err := CheckScore(*r.Score); err != nil {
			return err
		}
	}
	switch {
	case s.State == Recording:
		return Errorf(Conflict, "still_recording", "the session is still recording; stop it first")
	case s.State == Void:
		return Errorf(Conflict, "void", "the session is void")
	case r.Reason == "" && r.Score == nil:
		return FieldErrorf("reason", "required", "is required to void an exam")
	case r.Reason == "" && s.State == Scored:
		return FieldErrorf("reason", "required", "is required to change the score from %d", *s.Score)
	}
	return CheckText("reason", r.Reason, 500)
}
