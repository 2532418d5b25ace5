package exam

import (
	"time"

	"github.com/google/uuid"
)

// Batch is what a running session has gained. It is stored whole or not at all,
// and storing it twice does no harm.
type Batch struct {
	Session uuid.UUID

	// A point's Index is its place in the session. One whose Index is already
	// stored replaces it: a late sentence has completed its epoch.
	Points []Point

	Raw      []byte
	RawStart int64 // how many raw bytes came before

	Events     []Event
	EventStart int // how many events came before

	// Marks are also taken after the stop, until there is a score. One that is stored already is passed over.
	Marks []Mark

	MovedTo *Candidate // if not nil, the session is now this candidate's, as that Attempt
	Attempt int

	StartedAt time.Time // if not zero, the start as satellite time has corrected it
	StoppedAt time.Time // if not zero, the session ends here
	Score     *int      // given with the stop
	ScoredBy  string
}

// Progress is how far a running session has come on disk.
type Progress struct {
	Session   Session
	NextPoint int
	RawBytes  int64
	Events    int
	LastPoint time.Time // satellite time of the last point with a fix, stray stamps aside

	ComputerAhead time.Duration // by the last [EventClock]; zero if there was none
}
