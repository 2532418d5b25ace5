// Package database gives tests a new SQLite file quickly. Only tests import it.
package database

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"sync"
	"testing"

	. "examtrack/internal/testkit"
	"examtrack/storage"
)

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
