package seal_test

import (
	"bytes"
	"fmt"
	"io"
	"maps"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/uuid"

	"examtrack/exam"
	"examtrack/internal/archive/seal"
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
		track := fmt.Appendf(nil, "track %d\r\n", score)
		st := seal.Describe(exam.Record{Session: s, Summary: exam.Summary{TrackSHA256: seal.Hash(track)}}, exam.Revision{Number: 1, Score: &score}, nil)
		made := Must(key.Sign(st, last))
		files[st.File], files[st.Name+seal.Ending], last = track, made.File, made.Link
	}
	return files, strings.TrimSuffix(s.NameFor(1), "1.txt")
}

// released returns the golden seals of a score, its correction and its void, with their tracks.
func released() (files folder, stem string) {
	stem = "999999199001010016-0260105000001-皖A1-"
	return folder{
		stem + "90.seal": golden("score.seal"), stem + "90.txt": []byte(fixedTrack),
		stem + "0.seal": golden("correction.seal"), stem + "0.txt": []byte(fixedTrack),
		stem + "void.seal": golden("void.seal"),
	}, stem
}

func (f folder) verify(trust seal.Trust) seal.Verdict {
	files := map[string]seal.Opener{}
	for name, data := range f {
		files[name] = func() (io.ReadCloser, error) { return io.NopCloser(bytes.NewReader(data)), nil }
	}
	return seal.Verify(files, trust)
}

func (f folder) move(from, to string) {
	f[to] = f[from]
	delete(f, from)
}

// failures lists a verdict's failures as "PATH: CAUSE", with only the first words of each cause.
func failures(v seal.Verdict) (found []string) {
	for _, o := range v.Outcomes {
		if o.Err != nil {
			cause, _, _ := strings.Cut(o.Err.Error(), ":")
			found = append(found, o.Path+": "+cause)
		}
	}
	return found
}

func TestAnyChangedByteOfAFileOrSealFails(t *testing.T) {
	t.Parallel()
	good, stem := sealed(fixedKey(t), 1)
	Equal(t, "untouched", failures(good.verify(seal.Trust{})), nil)
	random := rand.New(rand.NewPCG(6, 6))
	for _, c := range []struct {
		name  string
		spoil func(data []byte, at int) []byte
	}{
		{"changed", func(b []byte, at int) []byte {
			return slices.Concat(b[:at], []byte{b[at] ^ byte(1+random.IntN(255))}, b[at+1:])
		}},
		{"last bit", func(b []byte, at int) []byte { return slices.Concat(b[:at], []byte{b[at] ^ 1}, b[at+1:]) }},
		{"inserted", func(b []byte, at int) []byte {
			return slices.Concat(b[:at+1], []byte{"\r\n ="[random.IntN(4)]}, b[at+1:])
		}},
		{"cut", func(b []byte, at int) []byte { return b[:at] }},
	} {
		for _, ending := range []string{".txt", seal.Ending} {
			t.Run(c.name+" in "+ending, func(t *testing.T) {
				name := stem + "1" + ending
				for at := range good[name] {
					files := maps.Clone(good)
					files[name] = c.spoil(good[name], at)
					if failures(files.verify(seal.Trust{})) == nil {
						t.Fatalf("at byte %d, it passes", at)
					}
				}
			})
		}
	}
}

func TestEachFailureNamesItsFileAndCause(t *testing.T) {
	key := fixedKey(t)
	good, stem := sealed(key, 3)
	foreign, _ := sealed(newKey(t), 1)
	for _, c := range []struct {
		name  string
		spoil func(folder)
		want  []string
	}{
		{"a cut track", func(f folder) { f[stem+"2.txt"] = f[stem+"2.txt"][:3] }, []string{"2.txt: changed or cut"}},
		{"no track", func(f folder) { delete(f, stem+"2.txt") }, []string{"2.txt: missing"}},
		{"no seal", func(f folder) { delete(f, stem+"2.seal") }, []string{"2.txt: unsealed"}},
		{"a stray file named like a seal", func(f folder) { f[stem+"2"] = nil }, []string{"2: unsealed"}},
		{"a renamed track", func(f folder) { f.move(stem+"2.txt", stem+"100.txt") }, []string{"100.txt: renamed", "2.txt: missing"}},
		{"a renamed pair", func(f folder) {
			f.move(stem+"2.txt", stem+"100.txt")
			f.move(stem+"2.seal", stem+"100.seal")
		}, []string{"100.txt: renamed"}},
		{"another key's pair", func(f folder) { maps.Copy(f, foreign) }, []string{"1.txt: untrusted signer"}},
		{"a track beside a void", func(f folder) {
			f[stem+"void.seal"], f[stem+"void.txt"] = golden("void.seal"), []byte(fixedTrack)
		}, []string{"void.txt: unsealed"}},
		{"a change between stop and score", func(f folder) {
			f[stem+"90.seal"], f[stem+"90.txt"] = golden("unconfirmed.seal"), []byte(fixedTrack)
		}, []string{"90.txt: unconfirmed"}},
	} {
		t.Run(c.name, func(t *testing.T) {
			files := maps.Clone(good)
			c.spoil(files)
			got := failures(files.verify(seal.Trust{Signers: []string{key.Signer()}}))
			Equal(t, "failures", strings.ReplaceAll(strings.Join(got, "\n"), stem, ""), strings.Join(c.want, "\n"))
		})
	}
}

func TestLitterIsPassedOver(t *testing.T) {
	for _, name := range []string{seal.IndexName, "day/Thumbs.db", "desktop.ini", ".DS_Store", "._a.seal", "day/.a.txt.part"} {
		t.Run(name, func(t *testing.T) {
			Equal(t, "outcomes", len(folder{name: []byte("litter")}.verify(seal.Trust{}).Outcomes), 0)
		})
	}
}

func TestGoodFilesSayWhatIsWorthKnowing(t *testing.T) {
	files, stem := released()
	files["removal-445fb961-000004.seal"] = golden("removal.seal")
	s, summary := fixedExam()
	s.ID, s.Origin = uuid.New(), exam.FromSimulator
	simulated := Must(newKey(t).Sign(seal.Describe(exam.Record{Session: s, Summary: summary}, exam.Revision{Number: 1, Score: new(80)}, nil), exam.Link{}))
	files[stem+"80.seal"], files[stem+"80.txt"] = simulated.File, []byte(fixedTrack)

	verdict := files.verify(seal.Trust{})
	Equal(t, "failures", failures(verdict), nil)
	Equal(t, "breaks", verdict.Breaks, nil)
	var notes []string
	for _, o := range verdict.Outcomes {
		notes = append(notes, strings.TrimPrefix(o.Path, stem)+": "+o.Note())
	}
	Equal(t, "notes", notes, []string{
		"0.txt: superseded",
		"80.txt: origin simulator: not recorded from a receiver here",
		"90.txt: superseded",
		"void.seal: voids the exam",
		"removal-445fb961-000004.seal: records the removal of 3 seals",
	})
	heads := map[string]int64{}
	for _, l := range verdict.Heads {
		heads[l.Signer] += l.Sequence
	}
	Equal(t, "heads", heads, map[string]int64{fixedKey(t).Signer(): 4, simulated.Signer: 1})
}

func TestMissingAndRemadeSealsBreakTheChain(t *testing.T) {
	key := fixedKey(t)
	t.Run("missing", func(t *testing.T) {
		files, stem := sealed(key, 5)
		for _, gone := range []string{"1", "3", "4"} {
			delete(files, stem+gone+".txt")
			delete(files, stem+gone+".seal")
		}
		verdict := files.verify(seal.Trust{})
		Equal(t, "failures", failures(verdict), nil)
		Equal(t, "breaks", verdict.Breaks, []seal.Break{{Signer: key.Signer(), From: 1, To: 1}, {Signer: key.Signer(), From: 3, To: 4}})
	})
	t.Run("the key's holder makes the first seal anew", func(t *testing.T) {
		files, _ := sealed(key, 2)
		again, _ := sealed(key, 1)
		maps.Copy(files, again)
		Equal(t, "breaks", files.verify(seal.Trust{}).Breaks, []seal.Break{{Signer: key.Signer(), From: 2, To: 2, Fork: true}})
	})
}

func TestOnlyAGoodRemovalStandsInForMissingSeals(t *testing.T) {
	signer := fixedKey(t).Signer()
	missing := []seal.Break{{Signer: signer, From: 1, To: 3}}
	for _, c := range []struct {
		name, file string
		removers   []string
		want       []seal.Break
	}{
		{"any key may remove", "removal-445fb961-000004.seal", nil, nil},
		{"its key may remove", "removal-445fb961-000004.seal", []string{signer}, nil},
		{"only another key may remove", "removal-445fb961-000004.seal", []string{newKey(t).Signer()}, missing},
		{"it fails its own check", "renamed.seal", nil, missing},
	} {
		t.Run(c.name, func(t *testing.T) {
			Equal(t, "breaks", folder{c.file: golden("removal.seal")}.verify(seal.Trust{Removers: c.removers}).Breaks, c.want)
		})
	}
}

func TestDownloadedRawBytesAreHeldAgainstTheSealToo(t *testing.T) {
	s := exam.Session{ID: uuid.New(), Candidate: First, Vehicle: "01", StoppedAt: &Start}
	summary := exam.Summary{TrackSHA256: seal.Hash([]byte("track")), RawSHA256: seal.Hash([]byte("raw"))}
	st := seal.Describe(exam.Record{Session: s, Summary: summary}, exam.Revision{Number: 1, Score: new(90)}, nil)
	files := folder{st.File: []byte("track"), st.Name + ".raw": []byte("raw"), st.Name + seal.Ending: Must(newKey(t).Sign(st, exam.Link{})).File}
	Equal(t, "failures", failures(files.verify(seal.Trust{})), nil)
	files[st.Name+".raw"], files[st.Name+".csv"] = []byte("edited"), nil
	Equal(t, "failures", failures(files.verify(seal.Trust{})), []string{st.Name + ".csv: unsealed", st.File + ": changed or cut"})
}
