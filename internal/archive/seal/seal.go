// Package seal signs what a recorder writes, and checks it without a database.
//
// A seal is a text file: a JSON statement, then one line with the Ed25519
// signature of all the bytes above it, in base64.
package seal

import (
	"bytes"
	"crypto/ed25519"
	"crypto/sha256"
	"encoding/base64"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"slices"
	"time"

	"github.com/google/uuid"

	"examtrack/exam"
)

// Ending is that of a seal's file.
const Ending = ".seal"

const format = "examtrack seal 1"

// Statement is what a seal says. It has a Session, or else it records a removal.
type Statement struct {
	Format   string `json:"format"`
	Signer   string `json:"signer"`
	Sequence int64  `json:"sequence"`
	Previous string `json:"previous_seal_sha256"`

	Name        string       `json:"name"`           // of the seal's own file, without the ending
	File        string       `json:"file,omitempty"` // a void exam has none
	TrackSHA256 string       `json:"track_sha256,omitempty"`
	RawSHA256   string       `json:"raw_sha256,omitempty"`
	Session     *Facts       `json:"session,omitempty"`
	Decision    *Decision    `json:"decision,omitempty"`
	Report      *exam.Report `json:"report,omitempty"`
	exam.Drawings
	// Marks is nil in a seal that does not cover them, and empty for an exam that has none.
	Marks []exam.Mark `json:"marks,omitzero"`
	// Unconfirmed says that the signature made at the stop did not hold when this seal was made.
	Unconfirmed bool `json:"unconfirmed,omitempty"`

	Removed []exam.Link `json:"removed,omitempty"`
}

// Facts are what never changes about a finished session.
type Facts struct {
	ID          uuid.UUID   `json:"id"`
	CandidateID string      `json:"candidate_id"`
	IDType      exam.IDType `json:"id_type"`
	Serial      string      `json:"serial"`
	Name        string      `json:"name"`
	Vehicle     string      `json:"vehicle"`
	Attempt     int         `json:"attempt"`
	Origin      exam.Origin `json:"origin"`
	StartedAt   time.Time   `json:"started_at"`
	StoppedAt   time.Time   `json:"stopped_at"`
}

// FactsOf returns the facts of a finished session.
func FactsOf(r exam.Record) *Facts {
	s := r.Session
	return &Facts{r.SignedID(), s.CandidateID, s.IDType, s.Serial, s.Name, s.Vehicle, s.Attempt, s.Origin, s.StartedAt.UTC(), s.StoppedAt.UTC()}
}

// Decision is the revision that a seal is for.
type Decision struct {
	Revision   int       `json:"revision"`
	Score      *int      `json:"score"` // null voids the exam
	Reason     string    `json:"reason,omitempty"`
	Actor      string    `json:"actor"`
	At         time.Time `json:"at"`
	Supersedes string    `json:"supersedes_seal_sha256,omitempty"`
}

// Describe returns the statement for a revision. before is the seal of the revision before it, if any.
func Describe(record exam.Record, r exam.Revision, before []byte) Statement {
	s, summary := record.Session, record.Summary
	st := Statement{
		Name: r.Stem(s), TrackSHA256: summary.TrackSHA256, RawSHA256: summary.RawSHA256, Session: FactsOf(record), Report: &summary.Report,
		Drawings: summary.Drawings, Marks: record.Marks,
		Decision: &Decision{Revision: r.Number, Score: r.Score, Reason: r.Reason, Actor: r.Actor, At: r.At.UTC()},
	}
	if r.Score != nil {
		st.File = s.NameFor(*r.Score)
	}
	if before != nil {
		st.Decision.Supersedes = Hash(before)
	}
	return st
}

// Record returns the exam as the seal of a revision describes it, without its revisions.
func (st Statement) Record() exam.Record {
	f := *st.Session
	return exam.Record{
		Session: exam.Session{
			ID: f.ID, Candidate: exam.Candidate{CandidateID: f.CandidateID, IDType: f.IDType, Serial: f.Serial, Name: f.Name},
			Vehicle: f.Vehicle, Attempt: f.Attempt, Origin: f.Origin, StartedAt: f.StartedAt, StoppedAt: &f.StoppedAt,
		},
		Summary: exam.Summary{Report: *st.Report, TrackSHA256: st.TrackSHA256, RawSHA256: st.RawSHA256, Drawings: st.Drawings, Rebuilt: true},
		Marks:   st.Marks,
	}
}

// Revision returns the revision whose seal is file, which holds st.
func (st Statement) Revision(file []byte) exam.Revision {
	d := st.Decision
	return exam.Revision{Number: d.Revision, Score: d.Score, Reason: d.Reason, Actor: d.Actor, At: d.At, Seal: file}
}

// DescribeRemoval returns the statement that the given seals were removed on purpose.
func DescribeRemoval(removed []exam.Link) Statement { return Statement{Removed: removed} }

// RemovalName returns the name of a removal's seal, without the ending.
func RemovalName(l exam.Link) string {
	return fmt.Sprintf("removal-%.8s-%06d", Hash([]byte(l.Signer)), l.Sequence)
}

// Sign makes the seal that follows last in the key's chain.
func (k Key) Sign(st Statement, last exam.Link) (exam.Seal, error) {
	st.Format, st.Signer, st.Sequence, st.Previous = format, k.Signer(), last.Sequence+1, last.SHA256
	if st.Session == nil {
		st.Name = RemovalName(exam.Link{Signer: st.Signer, Sequence: st.Sequence})
	}
	body, err := json.MarshalIndent(st, "", " ")
	if err != nil {
		return exam.Seal{}, err
	}
	body = append(body, '\n')
	file := slices.Concat(body, []byte(signatureLine(ed25519.Sign(k.private, body))))
	return exam.Seal{Link: st.Link(file), File: file}, nil
}

func signatureLine(signature []byte) string {
	return base64.StdEncoding.EncodeToString(signature) + "\n"
}

// Link returns the place in the chain of the seal whose file holds st.
func (st Statement) Link(file []byte) exam.Link {
	return exam.Link{Signer: st.Signer, Sequence: st.Sequence, SHA256: Hash(file), Previous: st.Previous}
}

// Open checks a seal's signature under the key that it names, and returns its statement.
// It fails if the seal was changed or cut, or has a format that this release does not know.
func Open(file []byte) (st Statement, err error) {
	end := bytes.LastIndexByte(bytes.TrimSuffix(file, []byte("\n")), '\n') + 1
	body, line := file[:end], string(file[end:])
	signature, _ := base64.StdEncoding.DecodeString(line)
	if json.Unmarshal(body, &st) != nil || signatureLine(signature) != line {
		return st, errSealUnreadable
	}
	if public, err := publicKey(st.Signer); err != nil || !ed25519.Verify(public, body, signature) {
		return st, errSealForged
	}
	if st.Format != format || (st.Session == nil) != (st.Decision == nil) || (st.Session == nil) != (st.Report == nil) {
		return st, problemAbout("seal_format", "the seal's format %q is not one that this release knows", st.Format)
	}
	return st, nil
}

// Hash returns the SHA-256 of data in hexadecimal.
func Hash(data []byte) string {
	sum := sha256.Sum256(data)
	return hex.EncodeToString(sum[:])
}
