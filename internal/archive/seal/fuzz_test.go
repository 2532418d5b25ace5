package seal_test

import (
	"bytes"
	"crypto/ed25519"
	"encoding/base64"
	"fmt"
	"io"
	"slices"
	"testing"

	"examtrack/exam"
	"examtrack/internal/archive/seal"
	. "examtrack/internal/testkit"
)

// FuzzOpen changes a seal twice over: as anybody can, and as the holder of a key can, who signs whatever results.
func FuzzOpen(f *testing.F) {
	key := fixedKey(f)
	record := fixedRecord(key)
	good := [][]byte{Must(key.Sign(seal.Describe(record, exam.Revision{Number: 1, Score: new(90)}, nil), exam.Link{})).File}
	for _, name := range []string{"score", "correction", "void", "removal", "unconfirmed"} {
		good = append(good, golden(name+seal.Ending))
	}
	for _, file := range good {
		f.Add(file)
	}
	f.Fuzz(func(t *testing.T, file []byte) {
		if _, err := seal.Open(file); err == nil && !slices.ContainsFunc(good, func(g []byte) bool { return bytes.Equal(g, file) }) {
			t.Fatal("a changed seal opens")
		}
		body := file[:bytes.LastIndexByte(bytes.TrimSuffix(file, []byte("\n")), '\n')+1]
		signed := fmt.Appendf(nil, "%s%s\n", body, base64.StdEncoding.EncodeToString(ed25519.Sign(fixedPrivate, body)))
		st, err := seal.Open(signed)
		if err != nil {
			return
		}
		verdict := seal.Verify(map[string]seal.Opener{"x" + seal.Ending: func() (io.ReadCloser, error) { return io.NopCloser(bytes.NewReader(signed)), nil }}, seal.Trust{})
		Equal(t, "outcomes", len(verdict.Outcomes), 1)
		if st.Session == nil {
			return
		}
		// What a seal describes must never differ from it in the report or the marks, or a rebuilt exam would look edited.
		rebuilt := st.Record()
		rebuilt.Revisions = []exam.Revision{st.Revision(signed)}
		differing := seal.Compare(rebuilt, []string{key.Signer()})
		if slices.Contains(differing, seal.PartReport) || slices.Contains(differing, seal.PartMarks) {
			t.Fatal("it differs from itself: ", differing)
		}
	})
}
