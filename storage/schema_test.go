package storage_test

import (
	"bytes"
	"database/sql"
	"encoding/binary"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"examtrack/exam"
	. "examtrack/internal/testkit"
	"examtrack/migrations"
	"examtrack/storage"
)

func TestAFileThatIsNotOursToOpenIsRefusedUntouched(t *testing.T) {
	t.Parallel()
	for _, c := range []struct{ want, script string }{
		{"newer release", fmt.Sprintf("PRAGMA user_version = %d; CREATE TABLE future (x)", len(migrations.All())+1)},
		{"another program", "CREATE TABLE recipes (x)"},
	} {
		t.Run(c.want, func(t *testing.T) {
			path := filepath.Join(t.TempDir(), "test.db")
			execute(t, path, c.script)
			before := Must(os.ReadFile(path))
			_, err := storage.Open(t.Context(), path)
			Contains(t, cause(err), c.want)
			Equal(t, "bytes", Must(os.ReadFile(path)), before)
		})
	}
}

func TestDamageIsFoundAtOpen(t *testing.T) {
	t.Parallel()
	good := Must(os.ReadFile(newPath(t)))
	for _, c := range []struct {
		name  string
		files map[string][]byte // by the suffix of their names
	}{
		{"header", map[string][]byte{"": append([]byte("not a database at all"), good[21:]...)}},
		{"empty", map[string][]byte{"": nil}},
		{"cut", map[string][]byte{"": good[:len(good)/2]}},
		{"pages", map[string][]byte{"": slices.Concat(good[:4096], bytes.Repeat([]byte{0xAB}, len(good)-4096))}},
		{"only the log is left", map[string][]byte{"-wal": []byte("a log")}},
		{"a write found it so", map[string][]byte{"": good, storage.DamageSuffix: nil}},
	} {
		t.Run(c.name, func(t *testing.T) {
			path := filepath.Join(t.TempDir(), "test.db")
			for suffix, data := range c.files {
				OK(t, os.WriteFile(path+suffix, data, 0o600))
			}
			_, err := storage.Open(t.Context(), path)
			Equal(t, "damaged", errors.Is(err, storage.ErrDamaged), true)
		})
	}
}

func TestTheHeaderNamesTheProgramAndTheSchema(t *testing.T) {
	t.Parallel()
	header := Must(os.ReadFile(newPath(t)))
	Equal(t, "application_id", string(header[68:72]), "EXMT")
	Equal(t, "user_version", int(binary.BigEndian.Uint32(header[60:])), len(migrations.All()))
}

func TestALargeDatabaseIsCheckedWhereItIsWritten(t *testing.T) {
	t.Parallel()
	// damaged returns a database too large to be checked whole, with garbage in a table's first page.
	damaged := func(t *testing.T, table string) string {
		path := newPath(t)
		raw := Must(sql.Open("sqlite", path))
		var page int
		OK(t, raw.QueryRowContext(t.Context(), "SELECT rootpage FROM sqlite_schema WHERE name = ?", table).Scan(&page))
		OK(t, raw.Close())
		data := append(Must(os.ReadFile(path)), make([]byte, 2<<20)...)
		copy(data[(page-1)*4096:], bytes.Repeat([]byte{0xAB}, 4096))
		OK(t, os.WriteFile(path, data, 0o600))
		return path
	}
	t.Run("at once in a table that recording needs", func(t *testing.T) {
		_, err := storage.Open(t.Context(), damaged(t, "points"))
		Equal(t, "damaged", errors.Is(err, storage.ErrDamaged), true)
	})
	t.Run("elsewhere by a write, which tells the next start", func(t *testing.T) {
		path := damaged(t, "sessions_by_candidate")
		db := open(t, path)
		_, err := db.Create(t.Context(), exam.Session{Candidate: First, Origin: exam.FromReceiver})
		Equal(t, "the write", cause(err), "unavailable storage")
		OK(t, db.Close())
		_, err = storage.Open(t.Context(), path)
		Equal(t, "damaged", errors.Is(err, storage.ErrDamaged), true)
	})
}
