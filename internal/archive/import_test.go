package archive_test

import (
	"archive/zip"
	"bytes"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"examtrack/exam"
	"examtrack/internal/archive"
	"examtrack/internal/archive/seal"
	"examtrack/internal/receiver/sim"
	. "examtrack/internal/testkit"
	"examtrack/internal/testkit/rig"
)

func TestAnImportIsSealedAsOneAndAddedOnce(t *testing.T) {
	t.Parallel()
	now := Start.Add(48 * time.Hour)
	a := rig.Archive(t, archive.Config{Clock: NewClock(now)})
	track := Epochs(Receiver(sim.Config{}, "no-fix@0s+400ms", "no-fix@1600ms+1s"), 0, 10)
	raw := slices.Concat(track, []byte("$KSXT,damaged*00\r\n"))
	file := archive.Foreign{FileName: stem + "90.txt", Open: archive.InMemory(raw)}
	s, added, err := a.Import(t.Context(), file, "ann")
	OK(t, err)
	Equal(t, "added", added, true)
	Equal(t, "from the first fix to the last", []time.Time{s.StartedAt, *s.StoppedAt}, []time.Time{Start.Add(400 * time.Millisecond), Start.Add(1400 * time.Millisecond)})
	Equal(t, "audit", newestAudit(t, a, "import"), exam.AuditEntry{At: now, Actor: "ann", Action: "import", Session: s.ID.String()})
	st := statement(a, day+stem+"90")
	Equal(t, "origin", st.Session.Origin, exam.FromImport)
	Equal(t, "the date of the decision", st.Decision.At, now)
	Equal(t, "the raw bytes are the file", st.RawSHA256, seal.Hash(raw))
	Contains(t, Kinds(*st.Report), "damaged_lines")

	file.FileName = stem + "90 (1).txt"
	again, added, err := a.Import(t.Context(), file, "bob")
	OK(t, err)
	Equal(t, "added again", added, false)
	Equal(t, "session", again, s)
	Equal(t, "files", exported(a), pairs(day+stem+"90"))
}

func TestAnImportIsIdentifiedByItsNameOrByWhatIsGiven(t *testing.T) {
	t.Parallel()
	a := newArchive(t)
	for n, c := range []struct {
		name string
		file archive.Foreign
		want string
	}{
		{"in a folder", archive.Foreign{FileName: "old-system/" + stem + "90.TXT"}, "resident " + stem + "90"},
		{"a file manager's copy", archive.Foreign{FileName: stem + "0 - 副本.txt"}, "resident " + stem + "0"},
		{"unscored", archive.Foreign{FileName: stem + "unscored.txt"}, "resident " + stem + "unscored"},
		{"a passport", archive.Foreign{FileName: "e1234567-s1-皖a1-100.txt"}, "other E1234567-S1-皖A1-100"},
		{
			"what is given beats the name", archive.Foreign{FileName: "P1-S1-02-70.txt", Candidate: First, Vehicle: "01", Score: "80"},
			"resident " + stem + "80",
		},
		{"a passport that looks like a date", archive.Foreign{FileName: "E20260309-260309001-01-90.txt"}, "other E20260309-260309001-01-90"},
		{"a dated name, if all is given", archive.Foreign{FileName: "2026-03-09-01.txt", Candidate: First, Vehicle: "01"}, "resident " + stem + "unscored"},
		{"any name, if all is given", archive.Foreign{FileName: "drive.log", Candidate: First, Vehicle: "01"}, "resident " + stem + "unscored"},
	} {
		t.Run(c.name, func(t *testing.T) {
			c.file.Open = archive.InMemory(rig.Exam{Start: Start.Add(time.Duration(n) * time.Minute)}.Stream())
			s, _, err := a.Import(t.Context(), c.file, "ann")
			OK(t, err)
			Equal(t, "identity", fmt.Sprint(s.IDType, " ", s.Stem()), c.want)
		})
	}
}

func TestARefusedImportSaysWhyAndStoresNothing(t *testing.T) {
	t.Parallel()
	a := newArchive(t)
	good := scored.Stream()
	for _, c := range []struct {
		name string
		file archive.Foreign
		want string
	}{
		{"no identities", archive.Foreign{FileName: "drive.log", Open: archive.InMemory(good)}, "its name is not ID-SERIAL-VEHICLE-SCORE.txt"},
		{"no vehicle", archive.Foreign{FileName: "drive.log", Candidate: First, Open: archive.InMemory(good)}, "--vehicle"},
		{"a mistyped ID", archive.Foreign{FileName: "999999199001010017-S1-01-90.txt", Open: archive.InMemory(good)}, "wrong check character"},
		{"an ID that lacks a digit", archive.Foreign{FileName: "99999919900101001-S1-01-90.txt", Open: archive.InMemory(good)}, "has 17 characters"},
		{"a date", archive.Foreign{FileName: "2026-03-09-01.txt", Open: archive.InMemory(good)}, "looks like a date"},
		{"a date and a time", archive.Foreign{FileName: "20260309-093000-01-90.txt", Open: archive.InMemory(good)}, "looks like a date"},
		{"a word and a date", archive.Foreign{FileName: "log2026-03-09-01.txt", Open: archive.InMemory(good)}, "looks like a date"},
		{"ID and serial swapped", archive.Foreign{FileName: First.Serial + "-" + First.CandidateID + "-01-90.txt", Open: archive.InMemory(good)}, "look swapped"},
		{"a wrong vehicle", archive.Foreign{FileName: "P1-S1-#1-90.txt", Open: archive.InMemory(good)}, "vehicle may hold only"},
		{"a score over 100", archive.Foreign{FileName: stem + "101.txt", Open: archive.InMemory(good)}, "from 0 to 100"},
		{"never a fix", archive.Foreign{FileName: stem + "90.txt", Open: archive.InMemory(Epochs(Receiver(sim.Config{}, "no-fix@0s+9s"), 0, 10))}, "never had a fix"},
		{"no sentences", archive.Foreign{FileName: stem + "90.txt", Open: archive.InMemory([]byte("a letter\n"))}, "no track"},
	} {
		t.Run(c.name, func(t *testing.T) {
			_, _, err := a.Import(t.Context(), c.file, "ann")
			Contains(t, fmt.Sprint(err), c.want)
			Equal(t, "sessions", len(Must(a.DB.Sessions(t.Context(), exam.Filter{})).Sessions), 0)
		})
	}
}

func TestAnImportIsDatedByTheBulkOfItsPoints(t *testing.T) {
	t.Parallel()
	a := newArchive(t)
	stray := func(years int) []byte { return rig.Exam{Start: Start.AddDate(years, 0, 0), Epochs: 1}.Stream() }
	foreign := archive.Foreign{FileName: stem + "90.txt", Open: archive.InMemory(slices.Concat(stray(-3), rig.Exam{}.Stream(), stray(54)))}
	s, _, err := a.Import(t.Context(), foreign, "tester")
	OK(t, err)
	Equal(t, "start and stop", []time.Time{s.StartedAt, *s.StoppedAt}, []time.Time{Start, Start.Add(1800 * time.Millisecond)})
	Equal(t, "files", exported(a), pairs(day+stem+"90"))
	Contains(t, Kinds(Must(a.Report(t.Context(), s.ID))), "date_corrected")
}

func TestOnlyTheSameTrackAndScoreAreThereAlready(t *testing.T) {
	t.Parallel()
	a := newArchive(t)
	for _, c := range []struct {
		name, ending string
		stream       []byte
		attempt      int // zero if it is there already
	}{
		{"the first", "90", scored.Stream(), 1},
		{"saved with other line ends", "90", bytes.ReplaceAll(scored.Stream(), []byte("\r"), nil), 0},
		{"with no score", "unscored", scored.Stream(), 0},
		{"another track at the same times", "90", rig.Exam{Seed: 5}.Stream(), 2},
		{"another score", "80", scored.Stream(), 3},
		{"a fifth part", "70-7", scored.Stream(), 7},
		{"that again", "70-7 (1)", scored.Stream(), 0},
	} {
		s, added, err := a.Import(t.Context(), archive.Foreign{FileName: stem + c.ending + ".txt", Open: archive.InMemory(c.stream)}, "ann")
		OK(t, err)
		Equal(t, c.name+": added", added, c.attempt > 0)
		Equal(t, c.name+": the attempt is as wanted", !added || s.Attempt == c.attempt, true)
	}
}

func TestSourcesAreFilesFoldersZipsAndPatterns(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	for _, name := range []string{"a.txt", "b.TXT", "b.seal", "._b.txt", "day/c.txt", "empty/index.xlsx"} {
		put(t, filepath.Join(dir, name), name)
	}
	var zipped bytes.Buffer
	w := zip.NewWriter(&zipped)
	Must(Must(w.CreateHeader(&zip.FileHeader{Name: "day\\\xcd\xee.txt", NonUTF8: true})).Write([]byte("inside"))) // 皖, in GBK
	Must(w.Create("index.xlsx"))
	OK(t, w.Close())
	put(t, filepath.Join(dir, "all.zip"), zipped.String())
	put(t, filepath.Join(dir, "cut.zip"), zipped.String()[:40])
	put(t, filepath.Join(dir, "large.log"), "")
	OK(t, os.Truncate(filepath.Join(dir, "large.log"), archive.MaxImport+1))

	for argument, want := range map[string]string{
		".":         "a.txt=a.txt b.TXT=b.TXT day/c.txt=day/c.txt",
		"[ab].*":    "a.txt=a.txt b.TXT=b.TXT b.seal=b.seal",
		"all.zip":   "all.zip/day/皖.txt=inside",
		"cut.zip":   "cut.zip=zip: not a valid zip file",
		"empty":     "empty=it holds no .txt file",
		"large.log": "large.log=it is larger than the limit of 64 MB",
	} {
		var got []string
		for source := range archive.Sources(filepath.Join(dir, argument)) {
			content := fmt.Sprint(source.Err)
			if source.Err == nil {
				opened := Must(source.Open())
				content = string(Must(io.ReadAll(opened)))
				OK(t, opened.Close())
			}
			got = append(got, filepath.ToSlash(Must(filepath.Rel(dir, source.Name)))+"="+content)
		}
		Equal(t, argument, strings.Join(got, " "), want)
	}
}

func TestTheSealsAmongTheSourcesSayWhichTracksStillCount(t *testing.T) {
	t.Parallel()
	a := newArchive(t)
	revise(t, a, rig.Settled(t, a, scored).ID, new(50))
	revise(t, a, rig.Settled(t, a, second).ID, nil)
	var got []any
	for source := range archive.Sources(a.Data.Exports()) {
		_, added, err := a.ImportSource(t.Context(), archive.Foreign{}, source, "li")
		got = append(got, added, err)
	}
	Equal(t, "the files with 50, 90 and 80", got, []any{false, nil, false, archive.ErrSuperseded, false, archive.ErrSuperseded})
}
