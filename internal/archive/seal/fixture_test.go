package seal_test

import (
	"crypto/ed25519"
	"crypto/x509"
	"encoding/pem"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/google/uuid"

	"examtrack/exam"
	"examtrack/internal/archive/seal"
	. "examtrack/internal/testkit"
	"examtrack/nmea"
)

// The files in testdata are what the first release made of the values below.
// Stored exams depend on them, so neither side may be changed to make a test pass.

func golden(name string) []byte { return Must(os.ReadFile(filepath.Join("testdata", name))) }

var fixedPrivate = ed25519.NewKeyFromSeed([]byte("a made-up seed, only for testing"))

func fixedKey(t testing.TB) seal.Key {
	der := Must(x509.MarshalPKCS8PrivateKey(fixedPrivate))
	path := filepath.Join(t.TempDir(), "seal.key")
	OK(t, os.WriteFile(path, pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: der}), 0o600))
	return Must(seal.LoadKey(path))
}

// china is not UTC, so that the golden files show that seals convert their times.
var china = time.FixedZone("CST", 8*3600)

const fixedTrack = "the bytes of a track\r\n"

func fixedExam() (exam.Session, exam.Summary) {
	at := func(d time.Duration) nmea.Optional[nmea.Instant] { return nmea.Some(nmea.Instant{UTC: Start.Add(d)}) }
	s := exam.Session{
		ID: uuid.MustParse("01234567-89ab-4cde-8f01-23456789abcd"), Candidate: First, Vehicle: "皖A1", Attempt: 2, Origin: exam.FromReceiver,
		StartedAt: Start.In(china), StoppedAt: new(Start.Add(61200 * time.Millisecond).In(china)),
	}
	s.Name = "测试 <One>"
	return s, exam.Summary{
		TrackSHA256: seal.Hash([]byte(fixedTrack)), RawSHA256: seal.Hash([]byte("raw bytes")),
		Report: exam.Report{
			Points: 291, ComposedPoints: 3, RateHz: 5, DurationS: 61.2, DistanceM: 123.45, Omitted: 4,
			Findings: []exam.Finding{
				{Kind: exam.Gap, Start: at(10 * time.Second), End: at(13200 * time.Millisecond), DurationS: 3.2, Message: "no point for 3.2 s", Detail: "silent_start"},
				{Kind: exam.DamagedLines, Count: 7, Message: "7 damaged lines kept out of the track"},
			},
		},
	}
}

// fixedChain returns the seals of a score, its correction, a void, and the removal of those three.
func fixedChain(key seal.Key) (chain []exam.Seal) {
	s, summary := fixedExam()
	var last exam.Seal
	var links []exam.Link
	for _, r := range []exam.Revision{
		{Number: 1, Score: new(90), Actor: "operator", At: s.StoppedAt.Add(time.Minute)},
		{Number: 2, Score: new(0), Reason: "录入错误", Actor: "admin", At: s.StoppedAt.Add(time.Hour)},
		{Number: 3, Reason: "the wrong candidate", Actor: "admin", At: s.StoppedAt.Add(2 * time.Hour)},
	} {
		last = Must(key.Sign(seal.Describe(exam.Record{Session: s, Summary: summary}, r, last.File), last.Link))
		chain = append(chain, last)
		links = append(links, last.Link)
	}
	return append(chain, Must(key.Sign(seal.DescribeRemoval(links), last.Link)))
}

// fixedUnconfirmed returns the seal of a score whose stop's signature did not hold.
func fixedUnconfirmed(key seal.Key) exam.Seal {
	s, summary := fixedExam()
	st := seal.Describe(exam.Record{Session: s, Summary: summary}, exam.Revision{Number: 1, Score: new(90), Actor: "operator", At: *s.StoppedAt}, nil)
	st.Unconfirmed = true
	return Must(key.Sign(st, exam.Link{}))
}
