// Package fleet links cars to an exam centre over NATS.
//
// A car publishes under examtrack.up.VEHICLE and listens under
// examtrack.down.VEHICLE. Parcels go through a JetStream work queue. Statuses and
// commands are plain NATS messages, because a late one is worse than none.
package fleet

import (
	"context"
	"crypto/aes"
	"crypto/cipher"
	"crypto/hmac"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"strings"
	"time"

	"github.com/google/uuid"
	"github.com/klauspost/compress/s2"
	"github.com/nats-io/nats.go"

	"examtrack/exam"
	"examtrack/internal/car"
)

const (
	streamName = "EXAMTRACK"

	// chunkSize crosses even a poor link between two pings.
	chunkSize = 64 << 10
	maxChunks = 8192
	maxOpened = 8 << 20

	beatEvery = 250 * time.Millisecond
	// staleAfter this much silence a car shows as stale, and gets no commands.
	staleAfter = 3 * time.Second
	// longestPoll is how long the centre holds a poll that waits for a receipt.
	longestPoll = 2 * time.Second
	// commandLife is how long after it is sent a command may still be carried out.
	commandLife = 2 * time.Second
)

// The kinds of message, each the last word of its subject.
const (
	kindBeat    = "beat"
	kindPoll    = "poll"
	kindChunk   = "chunk"
	kindCommand = "command"
)

func up(vehicle, kind string) string   { return "examtrack.up." + vehicle + "." + kind }
func down(vehicle, kind string) string { return "examtrack.down." + vehicle + "." + kind }

func vehicleOf(subject string) string { return strings.Split(subject, ".")[2] }

// uptime is a moment by one run's monotonic clock. A command's deadline is one,
// so that it depends on no wall clock.
type uptime struct {
	Run     string        `json:"run"`
	Elapsed time.Duration `json:"elapsed_ns"`
}

// beat is a car's status, four times a second.
type beat struct {
	Uptime uptime     `json:"uptime"`
	Status car.Status `json:"status"`
}

// poll asks the centre for news.
type poll struct {
	Signer string `json:"signer"`
	Roster string `json:"roster"` // the version that the car has
	Parcel string `json:"parcel"` // the one whose receipt the car waits for
}

type news struct {
	Run           string             `json:"run"` // of the centre; a new one has lost the chunks that it held
	KeyAccepted   bool               `json:"key_accepted"`
	RosterVersion string             `json:"roster_version"`
	Roster        []exam.RosterEntry `json:"roster"` // only if the car has another version
	Receipt       *receipt           `json:"receipt"`
}

// A receipt with neither field set says that the parcel is verified and committed.
type receipt struct {
	Problem    string `json:"problem,omitempty"`
	NeedsTrack bool   `json:"needs_track,omitempty"`
}

type chunk struct {
	Parcel string `json:"parcel"` // its SHA-256
	Index  int    `json:"index"`
	Count  int    `json:"count"`
	Data   []byte `json:"data"`
}

// command holds one of Start, Stop, Revise and Mark.
type command struct {
	Deadline uptime          `json:"deadline"`
	Session  uuid.UUID       `json:"session"`
	Start    *exam.Candidate `json:"start,omitempty"`
	Stop     bool            `json:"stop,omitempty"`
	Score    *int            `json:"score,omitempty"` // with Stop
	Actor    string          `json:"actor,omitempty"` // of Start or Stop
	Revise   *exam.Revision  `json:"revise,omitempty"`
	Mark     *exam.Mark      `json:"mark,omitempty"`
}

type outcome struct {
	Session exam.Session `json:"session"`
	Created bool         `json:"created"`
	Mark    exam.Mark    `json:"mark"`
	Error   *exam.Error  `json:"error"`
}

// secret is what one car and the centre share. Besides giving the car's NATS
// password it encrypts each message, so that on a cluster whose permissions are
// not ours to set a car still cannot read or forge another's.
type secret string

func (s secret) derive(purpose string) []byte {
	mac := hmac.New(sha256.New, []byte(s))
	mac.Write([]byte(purpose))
	return mac.Sum(nil)
}

func (s secret) password() string { return hex.EncodeToString(s.derive("password")) }

func (s secret) cipher() cipher.AEAD {
	// Neither fails for a key of 32 bytes.
	block, _ := aes.NewCipher(s.derive("messages"))
	aead, _ := cipher.NewGCMWithRandomNonce(block)
	return aead
}

// wrap encrypts v so that it opens only with about: its subject, or for a reply the request's bytes.
func (s secret) wrap(about string, v any) ([]byte, error) {
	text, err := json.Marshal(v)
	return s.cipher().Seal(nil, nil, s2.Encode(nil, text), []byte(about)), err
}

func (s secret) unwrap(about string, data []byte, v any) error {
	packed, err := s.cipher().Open(nil, nil, data, []byte(about))
	if err != nil {
		return err
	}
	if size, err := s2.DecodedLen(packed); err != nil || size > maxOpened {
		return s2.ErrTooLarge
	}
	text, err := s2.Decode(nil, packed)
	if err != nil {
		return err
	}
	return json.Unmarshal(text, v)
}

// request sends v and reads the answer into reply.
func (s secret) request(ctx context.Context, conn *nats.Conn, subject string, v, reply any) error {
	data, err := s.wrap(subject, v)
	if err != nil {
		return err
	}
	answer, err := conn.RequestWithContext(ctx, subject, data)
	if err != nil {
		return err
	}
	return s.unwrap(string(data), answer.Data, reply)
}

func (s secret) respond(request *nats.Msg, v any) error {
	data, err := s.wrap(string(request.Data), v)
	if err != nil {
		return err
	}
	return request.Respond(data)
}
