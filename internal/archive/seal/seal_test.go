package seal_test

import (
	"bytes"
	"crypto/ed25519"
	"encoding/base64"
	"fmt"
	"testing"
	"time"

	"examtrack/exam"
	"examtrack/internal/archive/seal"
	. "examtrack/internal/testkit"
)

func TestSealsAreByteForByteTheReleasedOnes(t *testing.T) {
	key := fixedKey(t)
	chain := fixedChain(key)
	for _, c := range []struct {
		name string
		made exam.Seal
	}{
		{"score", chain[0]}, {"correction", chain[1]}, {"void", chain[2]}, {"removal", chain[3]}, {"unconfirmed", fixedUnconfirmed(key)},
	} {
		t.Run(c.name, func(t *testing.T) {
			file := golden(c.name + seal.Ending)
			Equal(t, "file", c.made.File, file)
			Equal(t, "link read back", Must(seal.Open(file)).Link(file), c.made.Link)
		})
	}
}

func TestAnOpenedSealGivesBackItsStatement(t *testing.T) {
	s, summary := fixedExam()
	st := Must(seal.Open(golden("correction.seal")))
	Equal(t, "facts", st.Session, seal.FactsOf(exam.Record{Session: s}))
	Equal(t, "report", *st.Report, summary.Report)
	Equal(t, "decision", *st.Decision, seal.Decision{
		Revision: 2, Score: new(0), Reason: "录入错误", Actor: "admin", At: s.StoppedAt.Add(time.Hour).UTC(), Supersedes: seal.Hash(golden("score.seal")),
	})
}

func TestOpenSaysWhyItRefusesASeal(t *testing.T) {
	good := golden("score.seal")
	signed := func(change func(*seal.Statement)) []byte {
		st := Must(seal.Open(good))
		change(&st)
		return Must(fixedKey(t).Sign(st, exam.Link{})).File
	}
	laterBody := bytes.Replace(good[:bytes.LastIndex(good, []byte("}\n"))+2], []byte("seal 1"), []byte("seal 2"), 1)
	later := fmt.Appendf(nil, "%s%s\n", laterBody, base64.StdEncoding.EncodeToString(ed25519.Sign(fixedPrivate, laterBody)))
	for _, c := range []struct {
		name string
		file []byte
		want string
	}{
		{"empty", nil, "cannot be read"},
		{"saved with CRLF", bytes.ReplaceAll(good, []byte("\n"), []byte("\r\n")), "cannot be read"},
		{"another score", bytes.Replace(good, []byte(`"score": 90`), []byte(`"score": 99`), 1), "signature does not hold"},
		{"another signer", bytes.Replace(good, []byte(fixedKey(t).Signer()), []byte(newKey(t).Signer()), 1), "signature does not hold"},
		{"a later format", later, `"examtrack seal 2" is not one that this release knows`},
		{"a session with no decision", signed(func(st *seal.Statement) { st.Decision = nil }), "not one that this release knows"},
		{"a session with no report", signed(func(st *seal.Statement) { st.Report = nil }), "not one that this release knows"},
	} {
		t.Run(c.name, func(t *testing.T) {
			_, err := seal.Open(c.file)
			Contains(t, fmt.Sprint(err), c.want)
		})
	}
}
