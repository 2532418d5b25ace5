package fleet

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"

	"github.com/google/uuid"
	"github.com/klauspost/compress/zstd"

	"examtrack/exam"
	"examtrack/internal/archive/seal"
)

// Whatever is large goes in pieces that the car sizes to its link, so that a beat or a command never waits long behind one.

// Payload is the bytes that a message carries beside its JSON, which would make them a third larger.
type Payload struct {
	Data []byte `json:"-"`
}

func (p *Payload) bytes() *[]byte { return &p.Data }

type carrier interface{ bytes() *[]byte }

// Hold says why the centre cannot go on with a transfer now. It is zero if it can.
type Hold struct {
	PollFirst bool   `json:"poll_first,omitempty"` // the centre has restarted, or has not accepted the car's key
	Trouble   string `json:"trouble,omitempty"`    // it has failed
}

// Piece is a part of a parcel, on its way to the centre. One with no data only asks for the [Progress].
type Piece struct {
	Centre string `json:"centre"` // the run of the centre with which the car has compared
	Parcel string `json:"parcel"` // the whole parcel's SHA-256
	Size   int64  `json:"size"`
	Offset int64  `json:"offset"`
	Payload
}

// Progress is the centre's answer to a [Piece].
type Progress struct {
	Have    int64    `json:"have"` // the parcel's first bytes, from this or any earlier try
	Receipt *Receipt `json:"receipt,omitempty"`
	Hold
}

// Want names something that a car downloads. It has one of Roster, Holdings, Drawing, Signer and Session.
type Want struct {
	Roster   bool   `json:"roster,omitempty"`
	Holdings bool   `json:"holdings,omitempty"`
	Drawing  string `json:"drawing,omitempty"` // the SHA-256 of one that [News] has named

	// The parcel of one of the car's own exams, by one of its seals, or if it has none by the ID that it was signed under and its ending.
	Signer    string    `json:"signer,omitempty"`
	Sequence  int64     `json:"sequence,omitempty"`
	Session   uuid.UUID `json:"session,omitzero"`
	Ending    uuid.UUID `json:"ending,omitzero"`
	WithTrack bool      `json:"with_track,omitempty"`
}

// Ask is a car's request for a [Slice] of what it wants.
type Ask struct {
	Centre string `json:"centre"` // its run
	Want   Want   `json:"want"`
	Name   string `json:"name"` // of the bytes that the car has begun to get; empty at first
	Offset int64  `json:"offset"`
	Length int    `json:"length"`
}

// Slice is the centre's answer to an [Ask]. If what is wanted no longer has that name, it is the start of the new one.
type Slice struct {
	Name    string `json:"name"` // the SHA-256 of the whole
	Size    int64  `json:"size"`
	Offset  int64  `json:"offset"`
	Missing bool   `json:"missing,omitempty"` // the centre does not have it, or cannot read it
	Hold
	Payload
}

// Holdings are all that the centre has of one car. The two compare after either has started, and each then gets what it lacks.
type Holdings struct {
	Chains  []Chain   `json:"chains"` // one for each pinned key, oldest first
	Waiting []Waiting `json:"waiting"`
}

// Chain is the seals by one key that an archive has.
type Chain struct {
	Signer  string      `json:"signer"`
	Held    seal.Ranges `json:"held"`
	Rebuilt seal.Ranges `json:"rebuilt"` // of those, the ones whose exams have lost their raw bytes
	Expired seal.Ranges `json:"expired"` // and the ones that retention has removed
}

// Waiting is an exam that has no seal.
type Waiting struct {
	Session uuid.UUID `json:"session"` // as it is stored there
	Signed  uuid.UUID `json:"signed"`
	Ending  uuid.UUID `json:"ending"`
	Signer  string    `json:"signer"` // of its stop
	Marks   int       `json:"marks"`
}

// maxList bounds what a packed list may unpack to.
const maxList = 64 << 20

// PackList packs a roster, holdings or a drawing for download.
func PackList(list any) ([]byte, error) {
	var packed bytes.Buffer
	w, err := zstd.NewWriter(&packed, zstd.WithEncoderConcurrency(1), zstd.WithWindowSize(1<<20))
	if err != nil {
		return nil, err
	}
	err = errors.Join(json.NewEncoder(w).Encode(list), w.Close())
	return packed.Bytes(), err
}

// UnpackList reads what [PackList] has packed.
func UnpackList(packed []byte, list any) error {
	r, err := zstd.NewReader(bytes.NewReader(packed), zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(8<<20), zstd.WithDecoderLowmem(true))
	if err != nil {
		return err
	}
	defer r.Close()
	return json.NewDecoder(io.LimitReader(r, maxList)).Decode(list)
}

// Roster is the day's candidates, as a car downloads them.
type Roster struct {
	Version string             `json:"version"`
	Entries []exam.RosterEntry `json:"entries"`
}
