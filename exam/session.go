// Package exam holds the rules of a driving exam's record: who sat it, what
// state it is in, what its file is called, and whether its track meets the exam
// rule. It knows nothing of SQL, HTTP or serial ports.
package exam

import (
	"strconv"
	"strings"
	"time"

	"github.com/google/uuid"
)

// State is where a session stands: recording, then stopped, then scored.
// A finished session can become void.
type State string

// The states.
const (
	Recording State = "recording"
	Stopped   State = "stopped"
	Scored    State = "scored"
	Void      State = "void"
)

// Origin says where a session's track came from.
type Origin string

// The origins. Only a receiver's track is evidence.
const (
	FromReceiver  Origin = "receiver"
	FromSimulator Origin = "simulator"
	FromImport    Origin = "import"
)

// Session is one candidate's attempt at the exam.
type Session struct {
	ID uuid.UUID `json:"id"`
	Candidate
	Vehicle string `json:"vehicle"`
	Attempt int    `json:"attempt"` // counts from 1 for each ID and serial number
	State   State  `json:"state"`
	Origin  Origin `json:"origin"`
	Score   *int   `json:"score"`

	// Both follow satellite time, once the track has any.
	StartedAt time.Time  `json:"started_at"`
	StoppedAt *time.Time `json:"stopped_at"`

	FileName string `json:"file_name"` // empty until there is a score
	Points   int    `json:"points"`    // only those that are safe on disk

	// From the report, once the session has stopped.
	Complete *bool `json:"complete"`
	Findings int   `json:"findings"`
}

// NameFor returns the track file's name under the given score: ID-SERIAL-VEHICLE-SCORE.txt.
func (s Session) NameFor(score int) string { return s.stemFor(strconv.Itoa(score)) + ".txt" }

// Stem returns the file name without its ending. "unscored" stands for a missing score.
func (s Session) Stem() string {
	if s.Score == nil {
		return s.stemFor("unscored")
	}
	return s.stemFor(strconv.Itoa(*s.Score))
}

func (s Session) stemFor(result string) string {
	return strings.Join([]string{s.CandidateID, s.Serial, s.Vehicle, result}, "-")
}
