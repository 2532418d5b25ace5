package archive_test

import (
	"archive/zip"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"examtrack/exam"
	"examtrack/internal/archive"
	"examtrack/internal/archive/seal"
	. "examtrack/internal/testkit"
	"examtrack/internal/testkit/rig"
)

func TestAFolderExportIsACopyOfTheExports(t *testing.T) {
	t.Parallel()
	a := newArchive(t)
	revise(t, a, rig.Settled(t, a, scored).ID, nil)
	rig.Settled(t, a, rig.Exam{Vehicle: "02"})
	rig.Stored(t, a, rig.Exam{Candidate: Second, Score: new(80)}) // the export has to settle this one
	secondsPath := day + Second.CandidateID + "-" + Second.Serial + "-01-80"

	t.Run("all, and again", func(t *testing.T) {
		dir := t.TempDir()
		for range 2 {
			Equal(t, "count", Must(a.WriteFolder(t.Context(), dir, exam.Filter{})), 5)
			Equal(t, "files", contents(dir), contents(a.Data.Exports()))
		}
	})
	t.Run("a filter selects", func(t *testing.T) {
		dir := t.TempDir()
		Must(a.WriteFolder(t.Context(), dir, exam.Filter{Serial: Second.Serial}))
		Equal(t, "files", slices.Sorted(maps.Keys(contents(dir))), pairs(secondsPath))
	})
	t.Run("a page does not", func(t *testing.T) {
		Equal(t, "count", Must(a.WriteFolder(t.Context(), t.TempDir(), exam.Filter{Limit: 1, Cursor: "1"})), 5)
	})
	t.Run("a file that differs is named and kept", func(t *testing.T) {
		dir := t.TempDir()
		put(t, filepath.Join(dir, secondsPath+".txt"), "edited")
		_, err := a.WriteFolder(t.Context(), dir, exam.Filter{})
		Contains(t, fmt.Sprint(err), "-80.txt exists with other content")
		want := contents(a.Data.Exports())
		want[secondsPath+".txt"] = "edited"
		Equal(t, "files", contents(dir), want)
	})
}

// unzipped maps the names in the archive's ZIP to what they hold.
func unzipped(t *testing.T, a *archive.Archive) map[string]string {
	var b bytes.Buffer
	OK(t, a.WriteZip(t.Context(), &b, exam.Filter{}))
	reader := Must(zip.NewReader(bytes.NewReader(b.Bytes()), int64(b.Len())))
	files := map[string]string{}
	for _, f := range reader.File {
		files[f.Name] = string(Must(fs.ReadFile(reader, f.Name)))
	}
	return files
}

func TestAZipHoldsTheExportsFromTheDatabaseAndAnIndex(t *testing.T) {
	t.Parallel()
	a := newArchive(t)
	revise(t, a, rig.Settled(t, a, rig.Exam{Vehicle: "皖A1", Score: new(90)}).ID, new(80))
	want := contents(a.Data.Exports())
	OK(t, os.RemoveAll(a.Data.Exports()))
	files := unzipped(t, a)
	Contains(t, files[seal.IndexName], "xl/workbook.xml")
	delete(files, seal.IndexName)
	Equal(t, "files", files, want)
}

// cancelling ends a context at the first write, as a browser that goes away does.
type cancelling struct {
	bytes.Buffer
	cancel func()
}

func (c *cancelling) Write(p []byte) (int, error) {
	c.cancel()
	return c.Buffer.Write(p)
}

func TestAZipThatBreaksOffCannotPassForWhole(t *testing.T) {
	t.Parallel()
	a := newArchive(t)
	rig.Settled(t, a, scored)
	rig.Settled(t, a, rig.Exam{Epochs: 300, Score: new(80)}) // it overflows the ZIP writer's buffer
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	w := cancelling{cancel: cancel}
	Equal(t, "cancelled", errors.Is(a.WriteZip(ctx, &w, exam.Filter{}), context.Canceled), true)
	_, err := zip.NewReader(bytes.NewReader(w.Bytes()), int64(w.Len()))
	Equal(t, "no ZIP", errors.Is(err, zip.ErrFormat), true)
}
