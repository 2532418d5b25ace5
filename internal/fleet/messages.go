package fleet

import (
	"fmt"
	"time"

	"github.com/google/uuid"

	"examtrack/exam"
	"examtrack/internal/archive"
	"examtrack/internal/car"
)

// Protocol is this release's version. The first release's messages name none. Its cars
// still send [Chunk] and get the roster in [News]; later ones use [Piece] and [Ask].
const Protocol = 2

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

// Stamp keeps a captured message from acting again. It is zero in the first release's messages.
type Stamp struct {
	Protocol int    `json:"protocol"`
	Centre   string `json:"centre"` // the centre's run, as the car last heard it
	Run      string `json:"run"`    // the car's
	Count    int64  `json:"count"`  // grows with each message of this kind in that run
}

// Beat is a car's status, which it sends several times a second, and less often on a slow link.
type Beat struct {
	Stamp     Stamp         `json:"stamp,omitzero"`
	RoundTrip time.Duration `json:"round_trip_ns,omitempty"` // of its last poll
	Uptime    Uptime        `json:"uptime"`
	Status    car.Status    `json:"status"`
	// Changed are the sessions that have lately been started, ended or decided. One may do all that between two beats.
	Changed []exam.Session `json:"changed,omitempty"`
}

// Poll is a car's request for [News].
type Poll struct {
	Signer string `json:"signer"` // the car's seal key
	Roster string `json:"roster"` // the version that the car has
	Parcel string `json:"parcel"` // sent in chunks, whose receipt the car waits for

	Stamp   Stamp    `json:"stamp,omitzero"`
	Earlier []string `json:"earlier,omitempty"` // the keys that it had before, oldest first
	Proof   []byte   `json:"proof,omitempty"`   // of [Poll.Claim], by Signer
	Results int64    `json:"results,omitempty"` // how far it has taken the results of this run of the centre
}

// Claim returns what a car signs to show that it holds its key. It is good for one run of each side.
func (p Poll) Claim(vehicle string) []byte {
	return fmt.Appendf(nil, "%q %q %q %q %q", vehicle, p.Stamp.Centre, p.Stamp.Run, p.Signer, p.Earlier)
}

// News is the centre's answer to a [Poll].
type News struct {
	Run           string             `json:"run"` // of the centre; a new one has lost the chunks that it held
	KeyAccepted   bool               `json:"key_accepted"`
	RosterVersion string             `json:"roster_version"`
	Roster        []exam.RosterEntry `json:"roster"` // only for a car of the first release that has another version
	Receipt       *Receipt           `json:"receipt"`

	Protocol   int    `json:"protocol,omitempty"`
	KeyProblem string `json:"key_problem,omitempty"` // why no admin can accept the key
	Mended     int64  `json:"mended,omitempty"`      // grows when the centre has got exams back from its own files

	Rules          archive.Rules  `json:"rules,omitzero"`
	Results        []exam.Attempt `json:"results,omitempty"` // of the roster's candidates in other cars; one with no State is gone
	ResultsThrough int64          `json:"results_through,omitempty"`

	Drawings []exam.DrawingVersion `json:"drawings,omitempty"` // the centre's newest of this car's model and of the site
}

// Admission is a car's question before it gives an exam to a candidate. The answer is an [Admitted].
type Admission struct {
	Centre    string         `json:"centre"` // its run
	Candidate exam.Candidate `json:"candidate"`
	Starts    bool           `json:"starts"` // it is not a move
}

// Admitted says what the centre knows of that candidate.
type Admitted struct {
	Elsewhere []exam.Attempt `json:"elsewhere,omitempty"`
	Refusal   *exam.Error    `json:"refusal,omitempty"`
}

// Receipt says what the centre did with a whole parcel.
type Receipt struct {
	Problem       string `json:"problem,omitempty"`        // why it was refused
	NeedsTrack    bool   `json:"needs_track,omitempty"`    // it must come again, with the points and raw bytes
	NeedsDrawings bool   `json:"needs_drawings,omitempty"` // it must come again, with the files of its car model and site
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

// Command is the centre's order to a car. It holds one of Start, Stop, Revise, Mark, Cancel, Move and Seen.
type Command struct {
	Deadline Uptime          `json:"deadline"`
	Session  uuid.UUID       `json:"session"`
	Start    *exam.Candidate `json:"start,omitempty"`
	Stop     bool            `json:"stop,omitempty"`
	Score    *int            `json:"score,omitempty"` // with Stop
	Actor    string          `json:"actor,omitempty"` // of any but Revise and Mark
	Revise   *exam.Revision  `json:"revise,omitempty"`
	Mark     *exam.Mark      `json:"mark,omitempty"`

	Decisions int   `json:"decisions,omitempty"` // with Revise, Cancel or Move: how many revisions the centre has, which the car must have too
	Seen      int64 `json:"seen,omitempty"`      // an admin has seen the car's alarms up to this ID

	// The first release's cars know none of these, and must not be sent them.
	Since  time.Time       `json:"since,omitzero"`   // with Start
	Cancel string          `json:"cancel,omitempty"` // the reason
	Move   *exam.Candidate `json:"move,omitempty"`

	Elsewhere []exam.Attempt `json:"elsewhere,omitempty"` // with Start or Move, so that the car need not ask
}

// NeedsProtocol2 reports whether a car of the first release would misread the command.
func (c Command) NeedsProtocol2() bool { return !c.Since.IsZero() || c.Cancel != "" || c.Move != nil }

// Outcome is a car's answer to a [Command].
type Outcome struct {
	Session exam.Session `json:"session"`
	Created bool         `json:"created"`
	Mark    exam.Mark    `json:"mark"`
	Error   *exam.Error  `json:"error"`
}
