package atomicfile_test

import (
	"cmp"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"testing"

	"examtrack/internal/atomicfile"
	. "examtrack/internal/testkit"
)

func text(s string) func(io.Writer) error { return atomicfile.Bytes([]byte(s)) }

// contents maps the names in a folder, hidden ones too, to what the files hold.
func contents(dir string) map[string]string {
	files := map[string]string{}
	for _, entry := range Must(os.ReadDir(dir)) {
		files[entry.Name()] = string(Must(os.ReadFile(filepath.Join(dir, entry.Name()))))
	}
	return files
}

func TestAFileAppearsWholeOrNotAtAll(t *testing.T) {
	type files = map[string]string
	errFull := errors.New("the disk is full")
	failing := func(w io.Writer) error { return cmp.Or(text("half")(w), errFull) }
	for _, c := range []struct {
		name    string
		before  files
		publish func(string, fs.FileMode, func(io.Writer) error) error
		write   func(io.Writer) error
		err     error
		after   files
	}{
		{"create", nil, atomicfile.Create, text("new"), nil, files{"a": "new"}},
		{"create leaves a file that is there", files{"a": "old"}, atomicfile.Create, text("new"), fs.ErrExist, files{"a": "old"}},
		{"create fails half way", nil, atomicfile.Create, failing, errFull, files{}},
		{"create clears what a crash left", files{".a.part": "a longer half"}, atomicfile.Create, text("new"), nil, files{"a": "new"}},
		{"replace with nothing there", nil, atomicfile.Replace, text("new"), nil, files{"a": "new"}},
		{"replace", files{"a": "old and longer"}, atomicfile.Replace, text("new"), nil, files{"a": "new"}},
		{"replace fails half way", files{"a": "old"}, atomicfile.Replace, failing, errFull, files{"a": "old"}},
	} {
		t.Run(c.name, func(t *testing.T) {
			dir := t.TempDir()
			for name, content := range c.before {
				OK(t, os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600))
			}
			if err := c.publish(filepath.Join(dir, "a"), atomicfile.Shared, c.write); !errors.Is(err, c.err) {
				t.Fatalf("got %v, want %v", err, c.err)
			}
			Equal(t, "folder", contents(dir), c.after)
		})
	}
}

func TestAFileHasNoNameWhileItIsWritten(t *testing.T) {
	path := filepath.Join(t.TempDir(), "day", "attempt", "a")
	OK(t, atomicfile.Create(path, atomicfile.Shared, func(w io.Writer) error {
		_, err := os.Stat(path)
		Equal(t, "absent", errors.Is(err, fs.ErrNotExist), true)
		return text("new")(w)
	}))
	Equal(t, "folder", contents(filepath.Dir(path)), map[string]string{"a": "new"})
}

// A crash between the link and the removal leaves the finished file with two names.
func TestALeftoverSecondNameNeverHarmsTheFile(t *testing.T) {
	for _, c := range []struct {
		name string
		next func(path string)
	}{
		{"a retry", func(path string) { _ = atomicfile.Create(path, atomicfile.Shared, text("new")) }},
		{"tidying", atomicfile.Tidy},
	} {
		t.Run(c.name, func(t *testing.T) {
			dir := t.TempDir()
			path := filepath.Join(dir, "a")
			OK(t, atomicfile.Create(path, atomicfile.Shared, text("finished")))
			OK(t, os.Link(path, filepath.Join(dir, ".a.part")))
			c.next(path)
			Equal(t, "folder", contents(dir), map[string]string{"a": "finished"})
		})
	}
}
