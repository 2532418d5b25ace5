package seal_test

import (
	"archive/zip"
	"bytes"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"golang.org/x/text/encoding/simplifiedchinese"

	"examtrack/internal/archive/seal"
	. "examtrack/internal/testkit"
)

// zipped returns a ZIP with an entry for each name, in the folder day.
func zipped(t *testing.T, files folder, names ...string) []byte {
	var b bytes.Buffer
	w := zip.NewWriter(&b)
	Must(w.Create("day/"))
	for _, name := range names {
		Must(Must(w.CreateHeader(&zip.FileHeader{Name: "day/" + name})).Write(files[name]))
	}
	OK(t, w.Close())
	return b.Bytes()
}

func TestAPathMayBeAFolderAZipOrOneFile(t *testing.T) {
	files, stem := released()
	dir := t.TempDir()
	day := filepath.Join(dir, "exports", "day")
	OK(t, os.MkdirAll(day, 0o700))
	OK(t, os.Mkdir(filepath.Join(dir, "empty"), 0o700))
	for name, data := range files {
		OK(t, os.WriteFile(filepath.Join(day, name), data, 0o600))
	}
	whole := zipped(t, files, slices.Sorted(maps.Keys(files))...)
	for name, data := range (folder{"ALL.ZIP": whole, "cut.zip": whole[:len(whole)-30], "twice.zip": zipped(t, files, stem+"90.txt", stem+"90.txt")}) {
		OK(t, os.WriteFile(filepath.Join(dir, name), data, 0o600))
	}

	all := []string{"day/" + stem + "0.txt", "day/" + stem + "90.txt", "day/" + stem + "void.seal"}
	for _, c := range []struct {
		name, path string
		good       []string
		problem    string
	}{
		{"a folder", "exports", all, "<nil>"},
		{"a ZIP", "ALL.ZIP", all, "<nil>"},
		{"a track finds its seal", "exports/day/" + stem + "90.txt", []string{stem + "90.txt"}, "<nil>"},
		{"a seal finds its track", "exports/day/" + stem + "90.seal", []string{stem + "90.txt"}, "<nil>"},
		{"an empty folder", "empty", nil, "holds no track file and no seal"},
		{"a cut ZIP", "cut.zip", nil, "is cut off or is no ZIP"},
		{"a ZIP with one name twice", "twice.zip", nil, "twice, so nobody can tell"},
		{"nothing there", "absent", nil, "absent"},
	} {
		t.Run(c.name, func(t *testing.T) {
			verdict, err := seal.VerifyPath(filepath.Join(dir, c.path), seal.Trust{})
			Contains(t, fmt.Sprint(err), c.problem)
			Equal(t, "failures", failures(verdict), nil)
			var paths []string
			for _, o := range verdict.Outcomes {
				paths = append(paths, o.Path)
			}
			Equal(t, "paths", paths, c.good)
		})
	}
}

func TestAZipFromChineseWindowsVerifies(t *testing.T) {
	files, stem := released()
	for kind, rename := range map[string]func(string) string{
		"backslashes": func(name string) string { return `exports\2026-01-05\` + name },
		"GBK":         func(name string) string { return Must(simplifiedchinese.GBK.NewEncoder().String("考试/" + name)) },
	} {
		t.Run(kind, func(t *testing.T) {
			var zipped bytes.Buffer
			w := zip.NewWriter(&zipped)
			for _, name := range []string{stem + "90.seal", stem + "90.txt"} {
				Must(Must(w.CreateHeader(&zip.FileHeader{Name: rename(name), NonUTF8: kind == "GBK"})).Write(files[name]))
			}
			OK(t, w.Close())
			path := filepath.Join(t.TempDir(), "exams.zip")
			OK(t, os.WriteFile(path, zipped.Bytes(), 0o600))
			verdict := Must(seal.VerifyPath(path, seal.Trust{}))
			Equal(t, "failures", failures(verdict), nil)
			Equal(t, "outcomes", len(verdict.Outcomes), 1)
		})
	}
}
