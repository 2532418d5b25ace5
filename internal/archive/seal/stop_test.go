package seal_test

import (
	"crypto/ed25519"
	"encoding/hex"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/google/uuid"

	"examtrack/exam"
	"examtrack/internal/archive/seal"
	. "examtrack/internal/testkit"
	"examtrack/nmea"
)

func releasedStopSignature() []byte {
	return Must(hex.DecodeString(strings.TrimSpace(string(golden("stop.signature")))))
}

// fixedRecord is fixedExam with two marks, signed as this release signs.
func fixedRecord(key seal.Key) (r exam.Record) {
	r.Session, r.Summary = fixedExam()
	r.Marks = []exam.Mark{{Kind: exam.ItemStart, Code: "201", At: Start}, {Kind: exam.Deduction, Code: "20101", Label: "熄火", Deduction: 10, At: Start.Add(time.Second)}}
	r.Summary = key.SignStop(r)
	return r
}

func TestTheStopsSignatureIsOfTheStoredMessages(t *testing.T) {
	Equal(t, "version 1", releasedStopSignature(), ed25519.Sign(fixedPrivate, golden("stop.message")))
	Equal(t, "version 2", fixedRecord(fixedKey(t)).Summary.Signature, ed25519.Sign(fixedPrivate, golden("stop-2.message")))
}

func TestTheStopCoversTheWholeReportAndTheMarksSoFar(t *testing.T) {
	key := fixedKey(t)
	later := nmea.Some(nmea.Instant{UTC: Start.Add(time.Hour)})
	for name, c := range map[string]struct {
		change func(*exam.Record)
		want   []seal.Part
	}{
		"nothing":                  {func(*exam.Record) {}, nil},
		"a mark after the stop":    {func(r *exam.Record) { r.Marks = append(r.Marks, exam.Mark{Kind: exam.ItemEnd}) }, nil},
		"the rate":                 {func(r *exam.Record) { r.Summary.Report.RateHz = 10 }, []seal.Part{seal.PartStop}},
		"the distance":             {func(r *exam.Record) { r.Summary.Report.DistanceM += 0.01 }, []seal.Part{seal.PartStop}},
		"the duration":             {func(r *exam.Record) { r.Summary.Report.DurationS++ }, []seal.Part{seal.PartStop}},
		"the composed points":      {func(r *exam.Record) { r.Summary.Report.ComposedPoints = 0 }, []seal.Part{seal.PartStop}},
		"the omitted findings":     {func(r *exam.Record) { r.Summary.Report.Omitted = 0 }, []seal.Part{seal.PartStop}},
		"a finding's start":        {func(r *exam.Record) { r.Summary.Report.Findings[0].Start = later }, []seal.Part{seal.PartStop}},
		"a finding's end":          {func(r *exam.Record) { r.Summary.Report.Findings[1].End = later }, []seal.Part{seal.PartStop}},
		"a finding's detail":       {func(r *exam.Record) { r.Summary.Report.Findings[0].Detail = "" }, []seal.Part{seal.PartStop}},
		"a deduction":              {func(r *exam.Record) { r.Marks[1].Deduction = 0 }, []seal.Part{seal.PartMarks}},
		"a mark is deleted":        {func(r *exam.Record) { r.Marks = r.Marks[:1] }, []seal.Part{seal.PartMarks}},
		"it is passed off as old":  {func(r *exam.Record) { r.Summary.MarkCount, r.Summary.MarksSHA256 = 0, "" }, []seal.Part{seal.PartStop}},
		"fewer marks are declared": {func(r *exam.Record) { r.Summary.MarkCount = -1 }, []seal.Part{seal.PartMarks, seal.PartStop}},
	} {
		t.Run(name, func(t *testing.T) {
			r := fixedRecord(key)
			c.change(&r)
			Equal(t, "what differs", seal.Compare(r, []string{key.Signer()}), c.want)
		})
	}
}

// A field that the report gains must be added to the stop's message, in a new version of it.
func TestTheReportHasNoFieldThatTheStopLeavesOut(t *testing.T) {
	Equal(t, "fields", []int{reflect.TypeFor[exam.Report]().NumField(), reflect.TypeFor[exam.Finding]().NumField(), reflect.TypeFor[exam.Mark]().NumField()}, []int{8, 7, 5})
}

func TestAReleasedStopHoldsOnlyWhileItsFactsStand(t *testing.T) {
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
			Equal(t, "holds", seal.StopHolds([]string{s.signer}, exam.Record{Session: s.Session, Summary: s.Summary}), c.holds)
		})
	}
}
