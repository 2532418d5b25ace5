package exam

import (
	"cmp"
	"fmt"

	"github.com/google/uuid"
)

// Summary is what is fixed for good when a session stops, before it has a score.
type Summary struct {
	Report      Report `json:"report"`
	TrackSHA256 string `json:"track_sha256"` // of the track file, in hexadecimal
	RawSHA256   string `json:"raw_sha256"`
	Signature   []byte `json:"signature"` // by the recorder's key, so that a change before the score shows

	Remark *Finding `json:"-"` // made later, at the centre, and so neither signed nor sealed

	// The signature also covers the first MarkCount marks, unless MarksSHA256 is empty.
	MarkCount   int    `json:"mark_count,omitempty"`
	MarksSHA256 string `json:"marks_sha256,omitempty"`

	// Drawings were in force when the session started. The signature covers them.
	Drawings Drawings `json:"drawings,omitzero"`

	// Rebuilt says that the session was made again from its seals and its track file. It has no raw bytes, events or Signature.
	Rebuilt bool `json:"rebuilt,omitempty"`
	// SignedID is the ID that the signature and the seals name, where the session is stored
	// under another: a restored car has ended the exam a second time.
	SignedID uuid.UUID `json:"signed_id,omitzero"`
}

// Record is all of a finished session but its points and raw bytes.
type Record struct {
	Session   Session    `json:"session"`
	Summary   Summary    `json:"summary"`
	Events    []Event    `json:"events"`
	Marks     []Mark     `json:"marks"`
	Revisions []Revision `json:"revisions"`
	// Rivals were sealed by a restored car that did not know of an earlier decision. They are kept, and do not count.
	Rivals []Revision `json:"rivals,omitempty"`
}

// SignedID returns the session's ID as its signature and its seals name it.
func (r Record) SignedID() uuid.UUID { return cmp.Or(r.Summary.SignedID, r.Session.ID) }

// Ending tells apart two records of one exam that were ended or moved differently. It is the same in
// every archive. The session must have stopped.
func (r Record) Ending() uuid.UUID {
	name := fmt.Appendf(nil, "%s %s %d", r.Summary.TrackSHA256, r.Summary.RawSHA256, r.Session.StoppedAt.UnixMilli())
	for _, move := range r.Summary.Report.FindingsOf(CandidateChanged) {
		name = fmt.Appendf(name, " %d %q", move.Start.Value.UTC.UnixMilli(), move.Message)
	}
	return uuid.NewSHA1(r.SignedID(), name)
}
