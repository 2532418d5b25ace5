package storage_test

import (
	"context"
	"database/sql"
	"path/filepath"
	"testing"
	"time"

	"github.com/google/uuid"

	. "examtrack/internal/testkit"
	"examtrack/storage"
)

func TestAnotherWritersLockStopsOnlyWrites(t *testing.T) {
	Slow(t)
	t.Parallel()
	path := newPath(t)
	other := Must(sql.Open("sqlite", path+"?_txlock=immediate"))
	defer other.Close()
	lock := Must(other.BeginTx(t.Context(), nil))

	db := open(t, path)
	Equal(t, "a read", Must(db.Site(t.Context())), "")
	Equal(t, "a write", cause(db.SetSite(t.Context(), "{}")), "unavailable storage")
	OK(t, lock.Rollback())
	OK(t, db.SetSite(t.Context(), "{}"))
}

func TestNoConnectionOutlivesACloseAfterACancelledRead(t *testing.T) {
	Slow(t)
	t.Parallel()
	path := newPath(t)
	for n := range 200 {
		db := Must(storage.Open(t.Context(), path))
		ctx, cancel := context.WithTimeout(t.Context(), time.Duration(n)*3*time.Microsecond)
		_, _ = db.Record(ctx, uuid.New())
		cancel()
		OK(t, db.Close())
		Equal(t, "logs", Must(filepath.Glob(path+"-wal")), nil)
	}
}
