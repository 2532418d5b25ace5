package fleet

import (
	"time"

	"github.com/google/uuid"

	"examtrack/exam"
	"examtrack/internal/car"
)

// The limits of a parcel.
const (
	ChunkSize = 64 << 10
	MaxChunks = 8192
)

// Uptime is a moment by the monotonic clock of one run of a car. A command's
// deadline is one, so that it does not depend on anybody's date and time.
type Uptime struct {
	Run     string        `json:"run"`
	Elapsed time.Duration `json:"elapsed_ns"`
}

// Passed reports whether u, as a deadline, is over. One from another run always is.
func (u Uptime) Passed(now Uptime) bool { return now.Run != u.Run || now.Elapsed > u.Elapsed }

// Beat is a car's status, which it sends several times a second.
type Beat struct {
	Uptime Uptime     `json:"uptime"`
	Status car.Status `json:"status"`
}

// Poll is a car's request for [News].
type Poll struct {
	Signer string `json:"signer"` // the car's seal key
	Roster string `json:"roster"` // the version that the car has
	Parcel string `json:"parcel"` // the one whose receipt the car waits for
}

// News is the centre's answer to a [Poll].
type News struct {
	Run           string             `json:"run"` // of the centre; a new one has lost the chunks that it held
	KeyAccepted   bool               `json:"key_accepted"`
	RosterVersion string             `json:"roster_version"`
	Roster        []exam.RosterEntry `json:"roster"` // only if the car has another version
	Receipt       *Receipt           `json:"receipt"`
}

// Receipt says what the centre did with a whole parcel.
type Receipt struct {
	Problem    string `json:"problem,omitempty"`     // why it was refused
	NeedsTrack bool   `json:"needs_track,omitempty"` // it must come again, with the points and raw bytes
}

// Accepted reports whether the parcel is verified and committed.
func (r Receipt) Accepted() bool { return r == Receipt{} }

// Chunk is a piece of a parcel.
type Chunk struct {
	Parcel string `json:"parcel"` // the whole parcel's SHA-256
	Index  int    `json:"index"`
	Count  int    `json:"count"`
	Data   []byte `json:"data"`
}

// Command is the centre's order to a car. It holds one of Start, Stop, Revise and Mark.
type Command struct {
	Deadline Uptime          `json:"deadline"`
	Session  uuid.UUID       `json:"session"`
	Start    *exam.Candidate `json:"start,omitempty"`
	Stop     bool            `json:"stop,omitempty"`
	Score    *int            `json:"score,omitempty"` // with Stop
	Actor    string          `json:"actor,omitempty"` // of Start or Stop
	Revise   *exam.Revision  `json:"revise,omitempty"`
	Mark     *exam.Mark      `json:"mark,omitempty"`
}

// Outcome is a car's answer to a [Command].
type Outcome struct {
	Session exam.Session `json:"session"`
	Created bool         `json:"created"`
	Mark    exam.Mark    `json:"mark"`
	Error   *exam.Error  `json:"error"`
}
