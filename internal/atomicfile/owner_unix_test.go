//go:build unix

package atomicfile_test

import (
	"io/fs"
	"os"
	"path/filepath"
	"syscall"
	"testing"

	"examtrack/internal/atomicfile"
	. "examtrack/internal/testkit"
)

func TestOtherUsersCannotReadWhatIsWritten(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "new")
	OK(t, atomicfile.Create(filepath.Join(dir, "shared"), atomicfile.Shared, text("")))
	OK(t, atomicfile.UpdateJSON(filepath.Join(dir, "private"), func(*int) error { return nil }))
	for _, c := range []struct {
		name, path string
		denied     fs.FileMode
	}{
		{"a folder", ".", 0o027}, {"a shared file", "shared", 0o137}, {"a JSON file", "private", 0o177},
	} {
		t.Run(c.name, func(t *testing.T) {
			Equal(t, "rights that it must not give", Must(os.Stat(filepath.Join(dir, c.path))).Mode()&c.denied, 0)
		})
	}
}

func TestWhatRootWritesBelongsToTheFoldersOwner(t *testing.T) {
	const service = 4321
	dir := t.TempDir()
	if os.Geteuid() != 0 || os.Chown(dir, service, service) != nil {
		t.Log("only root can give a file away, so this checks that a user keeps their own")
	}
	OK(t, atomicfile.UpdateJSON(filepath.Join(dir, "new", "a.json"), func(*int) error { return nil }))
	owner := func(name string) uint32 { return Must(os.Stat(filepath.Join(dir, name))).Sys().(*syscall.Stat_t).Uid }
	for _, name := range []string{"new", "new/a.json", "new/a.json.lock"} {
		Equal(t, "the owner of "+name, owner(name), owner("."))
	}
}
