package datadir_test

import (
	"bytes"
	"database/sql"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"testing"

	"github.com/google/uuid"

	"examtrack/exam"
	"examtrack/internal/archive/datadir"
	. "examtrack/internal/testkit"
	"examtrack/storage"
)

// withExam returns a data folder whose open database holds one session.
func withExam(t *testing.T) (datadir.Dir, *storage.DB) {
	d := datadir.Dir(filepath.Join(t.TempDir(), "data"))
	db := Must(d.Open(t.Context()))
	t.Cleanup(func() { db.Close() })
	Must(db.Create(t.Context(), exam.Session{ID: uuid.New(), Candidate: First, Vehicle: "01", Origin: exam.FromReceiver, StartedAt: Start}))
	return d, db
}

func sessions(t *testing.T, db *storage.DB) []exam.Session {
	return Must(db.Sessions(t.Context(), exam.Filter{})).Sessions
}

func names(dir string) (found []string) {
	for _, entry := range Must(os.ReadDir(dir)) {
		found = append(found, entry.Name())
	}
	return found
}

func TestTheFolderKeepsItsReleasedNames(t *testing.T) {
	d := datadir.Dir("")
	Equal(t, "names",
		[]string{d.Database(), d.Exports(), string(d.Accounts()), d.Key(), d.ChainEnd(), d.ExportsLock(), d.Vehicles(), d.FleetCertificate(), d.Transit(), d.Refused()},
		[]string{"examtrack.db", "exports", "accounts.json", "seal.key", "seal.last", "exports.lock", "vehicles.json", "fleet.pem", "transit", "refused"})
}

func TestAFolderHasOneHolderAtATime(t *testing.T) {
	d := datadir.Dir(filepath.Join(t.TempDir(), "new", "data"))
	unlock := Must(d.Lock())
	_, err := d.Lock()
	Contains(t, fmt.Sprint(err), string(d), "in use by another examtrack")
	OK(t, unlock())
	OK(t, Must(d.Lock())())
}

func TestOpenExistingMakesNoDatabase(t *testing.T) {
	d := datadir.Dir(t.TempDir())
	_, err := d.OpenExisting(t.Context())
	Contains(t, fmt.Sprint(err), "there is no database", "--data")
	Equal(t, "files", names(string(d)), nil)
}

func TestASoundDatabaseIsKeptAndGetsAReserve(t *testing.T) {
	t.Parallel()
	d, first := withExam(t)
	OK(t, first.Close())
	db, aside, err := d.OpenOrSetAside(t.Context())
	OK(t, err)
	defer db.Close()
	Equal(t, "set aside", append(d.SetAside(), aside), []string{""})
	Equal(t, "sessions", len(sessions(t, db)), 1)
	Equal(t, "reserve", Must(os.Stat(filepath.Join(string(d), "reserve"))).Size(), 256<<10)
}

func TestADamagedDatabaseIsSetAsideWithAllItsFiles(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		name  string
		files []string
	}{
		{"not a database", []string{"examtrack.db"}},
		{"a log with no database", []string{"examtrack.db-shm", "examtrack.db-wal"}},
		{"with the note of a failed write", []string{"examtrack.db", "examtrack.db-damaged"}},
	} {
		t.Run(c.name, func(t *testing.T) {
			d, garbage := datadir.Dir(t.TempDir()), bytes.Repeat([]byte("garbage "), 100)
			for _, name := range c.files {
				OK(t, os.WriteFile(filepath.Join(string(d), name), garbage, 0o600))
			}
			db, aside, err := d.OpenOrSetAside(t.Context())
			OK(t, err)
			defer db.Close()
			Equal(t, "sessions", len(sessions(t, db)), 0)
			Equal(t, "folders", d.SetAside(), []string{filepath.Base(aside)})
			for _, name := range c.files {
				Equal(t, name, Must(os.ReadFile(filepath.Join(aside, name))), garbage)
			}
		})
	}
}

func TestADatabaseThatWillNotOpenIsNotTakenForDamaged(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		name    string
		make    func(t *testing.T, path string)
		newer   bool
		remains []string
	}{
		// A folder in its place fails as a full disk does: SQLite cannot open it.
		{"the reserve is given up to make room", func(t *testing.T, path string) { OK(t, os.Mkdir(path, 0o700)) }, false, []string{"examtrack.db"}},
		{"room would not help a newer one", func(t *testing.T, path string) {
			raw := Must(sql.Open("sqlite", path))
			Must(raw.ExecContext(t.Context(), "PRAGMA user_version = 999"))
			OK(t, raw.Close())
		}, true, []string{"examtrack.db", "reserve"}},
	} {
		t.Run(c.name, func(t *testing.T) {
			d := datadir.Dir(t.TempDir())
			OK(t, os.WriteFile(filepath.Join(string(d), "reserve"), []byte("room"), 0o600))
			c.make(t, d.Database())
			_, _, err := d.OpenOrSetAside(t.Context())
			Contains(t, fmt.Sprint(err), "examtrack.db")
			Equal(t, "newer", errors.Is(err, storage.ErrNewer), c.newer)
			Equal(t, "files", names(string(d)), c.remains)
		})
	}
}

func TestSpaceIsThatOfTheFoldersDisk(t *testing.T) {
	d := datadir.Dir(t.TempDir())
	if space := Must(d.Space()); space.FreeBytes == 0 || space.FreeBytes > space.TotalBytes {
		t.Errorf("got %+v", space)
	}
	_, err := (d + "-absent").Space()
	Equal(t, "a missing folder has none", errors.Is(err, fs.ErrNotExist), true)
}
