package seal_test

import (
	"bytes"
	"fmt"
	"io"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/google/uuid"

	"examtrack/exam"
	"examtrack/internal/archive/seal"
	"examtrack/internal/receiver/sim"
	. "examtrack/internal/testkit"
)

type folder map[string][]byte

func newKey(t testing.TB) seal.Key { return Must(seal.LoadKey(filepath.Join(t.TempDir(), "seal.key"))) }

// sealed returns n exams with the scores 1 to n, and the stem of a name without its score.
func sealed(key seal.Key, n int) (files folder, stem string) {
	files = folder{}
	s := exam.Session{ID: uuid.New(), Candidate: First, Vehicle: "皖A1", Origin: exam.FromReceiver, StartedAt: Start, StoppedAt: &Start}
	var last exam.Link
	for score := 1; score <= n; score++ {
		track := Epochs(Receiver(sim.Config{Seed: uint64(score)}), 0, 3)
		st := seal.Describe(s, exam.Summary{TrackSHA256: seal.Hash(track)}, exam.Revision{Number: 1, Score: &score}, nil)
		made := Must(key.Sign(st, last))
		files[st.File], files[st.Name+seal.Ending], last = track, made.File, made.Link
	}
	return files, strings.TrimSuffix(s.NameFor(1), "1.txt")
}

func (f folder) verify(trusted ...string) (failures string, breaks []seal.Break) {
	files := map[string]seal.Opener{}
	for name, data := range f {
		files[name] = func() (io.ReadCloser, error) { return io.NopCloser(bytes.NewReader(data)), nil }
	}
	verdict := seal.Verify(files, seal.Trust{Signers: trusted})
	for _, o := range verdict.Outcomes {
		if o.Err != nil {
			failures += o.Err.Error() + "\n"
		}
	}
	return failures, verdict.Breaks
}

func TestAnyChangedByteOfAFileOrSealFails(t *testing.T) {
	random := rand.New(rand.NewPCG(6, 6))
	good, _ := sealed(newKey(t), 1)
	failures, _ := good.verify()
	Equal(t, "untouched", failures, "")
	for name, data := range good {
		for at := range data {
			for how, changed := range map[string][]byte{
				"changed":  bytes.Join([][]byte{data[:at], {data[at] ^ byte(1+random.IntN(255))}, data[at+1:]}, nil),
				"last bit": bytes.Join([][]byte{data[:at], {data[at] ^ 1}, data[at+1:]}, nil),
				"inserted": bytes.Join([][]byte{data[:at+1], {"\r\n ="[random.IntN(4)]}, data[at+1:]}, nil),
				"cut":      data[:at],
			} {
				files := maps.Clone(good)
				files[name] = changed
				if failures, _ := files.verify(); failures == "" {
					t.Fatalf("%s, byte %d %s: it passes", name, at, how)
				}
			}
		}
	}
}

func TestEachFailureNamesItsCause(t *testing.T) {
	key := newKey(t)
	good, stem := sealed(key, 3)
	move := func(f folder, from, to string) {
		f[to] = f[from]
		delete(f, from)
	}
	for i, c := range []struct {
		want  string
		spoil func(folder)
	}{
		{"changed or cut", func(f folder) { f[stem+"2.txt"] = f[stem+"2.txt"][:100] }},
		{"missing", func(f folder) { delete(f, stem+"2.txt") }},
		{"unsealed", func(f folder) { delete(f, stem+"2.seal") }},
		{"unsealed", func(f folder) { f[stem+"2"] = nil }},
		{"renamed", func(f folder) { move(f, stem+"2.txt", stem+"100.txt") }},
		{"renamed", func(f folder) { move(f, stem+"2.txt", stem+"100.txt"); move(f, stem+"2.seal", stem+"100.seal") }},
		{"untrusted signer", func(f folder) { forged, _ := sealed(newKey(t), 1); maps.Copy(f, forged) }},
	} {
		files := maps.Clone(good)
		c.spoil(files)
		failures, _ := files.verify(key.Signer())
		Contains(t, fmt.Sprint(i, failures), c.want)
	}
}

func TestBreaksInTheChain(t *testing.T) {
	key := newKey(t)
	files, stem := sealed(key, 5)
	for _, gone := range []string{"1", "3", "4"} {
		delete(files, stem+gone+".txt")
		delete(files, stem+gone+".seal")
	}
	files["._"+stem+"2.seal"] = []byte("as a Mac leaves it")
	failures, breaks := files.verify()
	Equal(t, "failures", failures, "")
	Equal(t, "breaks", breaks, []seal.Break{{Signer: key.Signer(), From: 1, To: 1}, {Signer: key.Signer(), From: 3, To: 4}})

	// The key's holder makes the first seal anew, and the second no longer follows it.
	files, _ = sealed(key, 2)
	again, _ := sealed(key, 1)
	maps.Copy(files, again)
	_, breaks = files.verify()
	Equal(t, "breaks", breaks, []seal.Break{{Signer: key.Signer(), From: 2, To: 2, Fork: true}})
}

func TestTheKeyIsKeptAndPrivate(t *testing.T) {
	path := filepath.Join(t.TempDir(), "seal.key")
	signer := Must(seal.LoadKey(path)).Signer()
	Equal(t, "read again", Must(seal.LoadKey(path)).Signer(), signer)
	Equal(t, "as Notepad saves it", Must(seal.ReadSigners([]byte("\uFEFF"+strings.ReplaceAll(seal.PEM(signer), "\n", "\r\n")))), []string{signer})
	if runtime.GOOS != "windows" {
		Equal(t, "mode", Must(os.Stat(path)).Mode().Perm(), 0o600)
	}
}
