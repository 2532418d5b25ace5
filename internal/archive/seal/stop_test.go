package seal_test

import (
	"crypto/ed25519"
	"encoding/hex"
	"strings"
	"testing"
	"time"

	"github.com/google/uuid"

	"examtrack/exam"
	"examtrack/internal/archive/seal"
	. "examtrack/internal/testkit"
)

func releasedStopSignature() []byte {
	return Must(hex.DecodeString(strings.TrimSpace(string(golden("stop.signature")))))
}

func TestTheStopIsSignedAsItWasReleased(t *testing.T) {
	signature := fixedKey(t).SignStop(fixedExam())
	Equal(t, "the signature is of the released message", signature, ed25519.Sign(fixedPrivate, golden("stop.message")))
	Equal(t, "signature", signature, releasedStopSignature())
}

func TestTheStopHoldsOnlyWhileItsFactsStand(t *testing.T) {
	signer := fixedKey(t).Signer()
	type stop struct {
		exam.Session
		exam.Summary
		signer string
	}
	for _, c := range []struct {
		name   string
		change func(*stop)
		holds  bool
	}{
		{"nothing", func(*stop) {}, true},
		{"a score is given", func(s *stop) { s.State, s.Score = exam.Scored, new(90) }, true},
		{"the centre adds a remark", func(s *stop) { s.Remark = &exam.Finding{Kind: exam.ReplayedTrack} }, true},
		{"session ID", func(s *stop) { s.ID = uuid.Nil }, false},
		{"candidate", func(s *stop) { s.CandidateID = Second.CandidateID }, false},
		{"type of ID", func(s *stop) { s.IDType = exam.Other }, false},
		{"serial", func(s *stop) { s.Serial = Second.Serial }, false},
		{"name", func(s *stop) { s.Name = "another" }, false},
		{"vehicle", func(s *stop) { s.Vehicle = "02" }, false},
		{"attempt", func(s *stop) { s.Attempt = 1 }, false},
		{"origin", func(s *stop) { s.Origin = exam.FromImport }, false},
		{"start", func(s *stop) { s.StartedAt = s.StartedAt.Add(time.Millisecond) }, false},
		{"stop", func(s *stop) { s.StoppedAt = new(s.StoppedAt.Add(time.Millisecond)) }, false},
		{"track", func(s *stop) { s.TrackSHA256 = seal.Hash(nil) }, false},
		{"raw bytes", func(s *stop) { s.RawSHA256 = seal.Hash(nil) }, false},
		{"count of points", func(s *stop) { s.Report.Points++ }, false},
		{"complete", func(s *stop) { s.Report.Complete = true }, false},
		{"a finding is dropped", func(s *stop) { s.Report.Findings = s.Report.Findings[1:] }, false},
		{"a finding's kind", func(s *stop) { s.Report.Findings[0].Kind = exam.NoHeading }, false},
		{"a finding's duration", func(s *stop) { s.Report.Findings[0].DurationS = 3.201 }, false},
		{"a finding's count", func(s *stop) { s.Report.Findings[1].Count = 1 }, false},
		{"a finding's message", func(s *stop) { s.Report.Findings[0].Message = "all is well" }, false},
		{"another key", func(s *stop) { s.signer = newKey(t).Signer() }, false},
		{"no key", func(s *stop) { s.signer = "not a key" }, false},
	} {
		t.Run(c.name, func(t *testing.T) {
			s := stop{signer: signer}
			s.Session, s.Summary = fixedExam()
			s.Signature = releasedStopSignature()
			c.change(&s)
			Equal(t, "holds", seal.StopHolds(s.signer, s.Session, s.Summary), c.holds)
		})
	}
}
