package archive_test

import (
	"bytes"
	"database/sql"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/uuid"

	"examtrack/exam"
	"examtrack/internal/archive"
	"examtrack/internal/archive/seal"
	. "examtrack/internal/testkit"
	"examtrack/internal/testkit/rig"
	"examtrack/storage"
)

const (
	day  = "2026-01-05/"
	stem = "999999199001010016-0260105000001-01-" // of First's files in vehicle 01, without the score
)

// brisk makes all background work come round at once.
var brisk = archive.Intervals{
	Upkeep: 5 * time.Millisecond, Retry: 5 * time.Millisecond, Recheck: time.Millisecond, Rest: 20 * time.Millisecond,
	Retain: 5 * time.Millisecond, Remove: time.Millisecond,
}

func newArchive(t *testing.T) *archive.Archive {
	return rig.Archive(t, archive.Config{Intervals: brisk})
}

// scored is First's exam with a score of 90.
var scored = rig.Exam{Score: new(90)}

func revise(t *testing.T, a *archive.Archive, id uuid.UUID, score *int) exam.Session {
	t.Helper()
	return Must(a.Revise(t.Context(), id, exam.Revision{Score: score, Reason: "on appeal", Actor: "admin", At: Start.Add(time.Hour)}))
}

// contents maps the slashed paths of the files under dir to what they hold.
func contents(dir string) map[string]string {
	files := map[string]string{}
	_ = fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			data, _ := os.ReadFile(filepath.Join(dir, name)) // a running archive may just have removed it
			files[name] = string(data)
		}
		return nil
	})
	return files
}

// exported lists the files in the exports folder.
func exported(a *archive.Archive) []string {
	return slices.Sorted(maps.Keys(contents(a.Data.Exports())))
}

// pairs lists the seal and the track of each path.
func pairs(paths ...string) (names []string) {
	for _, path := range paths {
		names = append(names, path+".seal", path+".txt")
	}
	return names
}

func inExports(a *archive.Archive, name string) string { return filepath.Join(a.Data.Exports(), name) }

func put(t *testing.T, path, content string) {
	t.Helper()
	OK(t, os.MkdirAll(filepath.Dir(path), 0o700))
	OK(t, os.WriteFile(path, []byte(content), 0o600))
}

// block puts a file where the day's folder belongs, so that not even root can write there.
func block(t *testing.T, a *archive.Archive) (unblock func()) {
	path := inExports(a, day)
	put(t, path, "in the way")
	return func() { OK(t, os.Remove(path)) }
}

// problems returns all that verify finds wrong with a folder or a ZIP.
func problems(path string) (found []string) {
	verdict := Must(seal.VerifyPath(path, seal.Trust{}))
	for _, o := range verdict.Outcomes {
		if o.Err != nil {
			found = append(found, o.Err.Error())
		}
	}
	for _, b := range verdict.Breaks {
		found = append(found, b.String())
	}
	return found
}

// statement opens the seal of the path in the exports folder.
func statement(a *archive.Archive, path string) seal.Statement {
	return Must(seal.Open(Must(os.ReadFile(inExports(a, path+seal.Ending)))))
}

// tamper changes the database as an outside tool would.
func tamper(t *testing.T, a *archive.Archive, script string) {
	t.Helper()
	raw := Must(sql.Open("sqlite", a.Data.Database()))
	Must(raw.ExecContext(t.Context(), script))
	OK(t, raw.Close())
}

func newestAudit(t *testing.T, a *archive.Archive, action string) exam.AuditEntry {
	t.Helper()
	entries, _, err := a.DB.AuditLog(t.Context(), 0)
	OK(t, err)
	return entries[slices.IndexFunc(entries, func(e exam.AuditEntry) bool { return e.Action == action })]
}

// second is Second's exam with a score of 80, an hour after the first.
var second = rig.Exam{Candidate: Second, Seed: 2, Start: Start.Add(time.Hour), Score: new(80)}

// long is First's exam over many pages of the database.
var long = rig.Exam{Epochs: 200, Seed: 7, Score: new(90)}

// middleOf returns a line that only the exam's points hold, on a page that holds no other exam's.
func middleOf(e rig.Exam) string { return Assemble(e.Stream())[e.Epochs/2].Line }

func remove(t *testing.T, paths ...string) {
	t.Helper()
	for _, path := range paths {
		OK(t, os.RemoveAll(path))
	}
}

// fallBack returns what puts the database back to how it is now, and leaves all other files, as a lost write-ahead log does.
func fallBack(t *testing.T, a *archive.Archive) func() {
	earlier := rig.Backup(t, a)
	return func() { OK(t, os.Rename(earlier.Database(), a.Data.Database())) }
}

func check(t *testing.T, a *archive.Archive, id uuid.UUID) string {
	t.Helper()
	c := Must(a.Check(t.Context(), Must(a.DB.Session(t.Context(), id)), archive.TheRawBytesToo))
	return strings.TrimSuffix(fmt.Sprint(c.State, " ", c.Differs), " []")
}

func stems(t *testing.T, a *archive.Archive) (all []string) {
	for _, s := range Must(a.DB.Sessions(t.Context(), exam.Filter{})).Sessions {
		all = append(all, fmt.Sprint(s.Serial[12:], " ", s.State, " ", strings.TrimPrefix(s.Stem(), s.CandidateID+"-"+s.Serial+"-01-"), " ", s.Points))
	}
	return all
}

// deliveryOf returns a session as another archive gets it.
func deliveryOf(t *testing.T, from *archive.Archive, id uuid.UUID) storage.Delivery {
	record := Must(from.DB.Record(t.Context(), id))
	var raw bytes.Buffer
	OK(t, from.DB.WriteRaw(t.Context(), &raw, id))
	whole := exam.Batch{Raw: raw.Bytes()}
	OK(t, from.DB.Track(t.Context(), id)(func(p *exam.Point) error {
		whole.Points = append(whole.Points, *p)
		return nil
	}))
	return storage.Delivery{
		Record: record, Links: seal.LinksOf(record), Prints: Must(exam.TrackOf(whole.Points).Fingerprints()),
		Batches: func(store func(*exam.Batch) error) error { return store(new(whole)) },
	}
}

var deduction = exam.Mark{Kind: exam.Deduction, Code: "20101", Label: "熄火", Deduction: 10, At: Start}
