package datadir_test

import (
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"testing"

	"examtrack/internal/archive/datadir"
	. "examtrack/internal/testkit"
)

func TestABackupHoldsWhatCannotBeWrittenAgain(t *testing.T) {
	t.Parallel()
	d, db := withExam(t) // it stays open, so the session is still in its log
	secrets := []string{"accounts.json", "fleet.pem", "seal.key", "vehicles.json"}
	for _, name := range secrets {
		OK(t, os.WriteFile(filepath.Join(string(d), name), []byte(name), 0o600))
	}
	OK(t, os.Mkdir(d.Exports(), 0o700))

	for _, c := range []struct{ name, to string }{
		{"to a new folder", filepath.Join(t.TempDir(), "stick", "monday")},
		{"to an empty folder", t.TempDir()},
	} {
		t.Run(c.name, func(t *testing.T) {
			Equal(t, "lost exams", Must(d.Backup(t.Context(), c.to)).Sessions, nil)
			Equal(t, "exports are left out", slices.Contains(names(c.to), "exports"), false)
			for _, name := range secrets {
				path := filepath.Join(c.to, name)
				Equal(t, name, string(Must(os.ReadFile(path))), name)
				if runtime.GOOS != "windows" {
					Equal(t, "the mode of "+name, Must(os.Stat(path)).Mode().Perm(), 0o600)
				}
			}
			restored := Must(datadir.Dir(c.to).OpenExisting(t.Context()))
			defer restored.Close()
			Equal(t, "sessions", sessions(t, restored), sessions(t, db))
		})
	}
}

func TestABackupNeverPutsTheKeyAmongTheExports(t *testing.T) {
	t.Parallel()
	d, _ := withExam(t)
	_, err := d.Backup(t.Context(), filepath.Join(d.Exports(), "monday"))
	Contains(t, fmt.Sprint(err), "private key")
}

func TestAFailedBackupLeavesNothingAndHarmsNothing(t *testing.T) {
	t.Parallel()
	d, _ := withExam(t)
	OK(t, os.Mkdir(filepath.Join(string(d), "unreadable.json"), 0o700))
	for _, c := range []struct {
		name string
		from datadir.Dir
		to   string
		want string
	}{
		{"to a folder in use", d, ".", "exists already"},
		{"to a file", d, "precious", "exists already"},
		{"from no database", datadir.Dir(t.TempDir()), "new", "there is no database"},
		{"a file cannot be read", d, "new", "unreadable.json"},
	} {
		t.Run(c.name, func(t *testing.T) {
			stick := t.TempDir()
			OK(t, os.WriteFile(filepath.Join(stick, "precious"), []byte("kept"), 0o600))
			_, err := c.from.Backup(t.Context(), filepath.Join(stick, c.to))
			Contains(t, fmt.Sprint(err), c.want)
			Equal(t, "files", names(stick), []string{"precious"})
			Equal(t, "content", string(Must(os.ReadFile(filepath.Join(stick, "precious")))), "kept")
		})
	}
}
