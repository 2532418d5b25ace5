// Package database gives tests a new SQLite file quickly. Only tests import it.
package database

import (
	"bytes"
	"context"
	"database/sql"
	"errors"
	"os"
	"path/filepath"
	"sync"
	"testing"

	. "examtrack/internal/testkit"
	"examtrack/storage"
)

const pageSize = 4096

// Empty puts a new database at path, and returns that. It is a copy of one that
// is made once, because making the schema takes longer than most tests.
func Empty(t testing.TB, path string) string {
	t.Helper()
	OK(t, os.WriteFile(path, Must(emptyFile()), 0o600))
	return path
}

var emptyFile = sync.OnceValues(func() ([]byte, error) {
	dir := Must(os.MkdirTemp("", "examtrack-test-"))
	path := filepath.Join(dir, "empty.db")
	closeErr := Must(storage.Open(context.Background(), path)).Close()
	content, readErr := os.ReadFile(path)
	return content, errors.Join(closeErr, readErr, os.RemoveAll(dir))
})

// SpoilPage fills the one page that holds the text with garbage, as a failing card would. The database must be closed.
func SpoilPage(t testing.TB, path, text string) {
	t.Helper()
	at := bytes.Index(Must(os.ReadFile(path)), []byte(text))
	Equal(t, "the database holds the text", at >= 0, true)
	spoil(t, path, at/pageSize)
}

// Enlarge makes a closed database too large for the start to check all its pages, as one in real use is.
func Enlarge(t testing.TB, path string) {
	t.Helper()
	OK(t, os.Truncate(path, Must(os.Stat(path)).Size()+2<<20))
}

// SpoilLast is [SpoilPage] for the last page of a table or an index.
func SpoilLast(t testing.TB, path, name string) {
	t.Helper()
	raw, page := Must(sql.Open("sqlite", path)), 0
	OK(t, raw.QueryRowContext(t.Context(), "SELECT pageno FROM dbstat WHERE name = ? AND pagetype = 'leaf' ORDER BY path DESC", name).Scan(&page))
	OK(t, raw.Close())
	spoil(t, path, page-1)
}

func spoil(t testing.TB, path string, page int) {
	content := Must(os.ReadFile(path))
	copy(content[page*pageSize:], bytes.Repeat([]byte{0xAB}, pageSize))
	OK(t, os.WriteFile(path, content, 0o600))
}
