package storage_test

import (
	"database/sql"
	"testing"

	. "examtrack/internal/testkit"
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
