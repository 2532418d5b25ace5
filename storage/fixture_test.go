package storage_test

import (
	"bytes"
	"database/sql"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/uuid"

	"examtrack/exam"
	. "examtrack/internal/testkit"
	"examtrack/internal/testkit/database"
	"examtrack/storage"
)

func open(t testing.TB, path string) *storage.DB {
	t.Helper()
	db := Must(storage.Open(t.Context(), path))
	t.Cleanup(func() { db.Close() })
	return db
}

func create(t testing.TB, db *storage.DB, c exam.Candidate, start time.Time) exam.Session {
	t.Helper()
	return Must(db.Create(t.Context(), exam.Session{ID: uuid.New(), Candidate: c, Vehicle: "01", Origin: exam.FromReceiver, StartedAt: start}))
}

func execute(t testing.TB, path, script string) {
	t.Helper()
	raw := Must(sql.Open("sqlite", path))
	Must(raw.ExecContext(t.Context(), script))
	OK(t, raw.Close())
}

// newPath returns the path of an empty database.
func newPath(t testing.TB) string { return database.Empty(t, filepath.Join(QuickDir(t), "test.db")) }

func newDB(t testing.TB) *storage.DB { return open(t, newPath(t)) }

// stopped stores a session of one minute that has no points and no score.
func stopped(t testing.TB, db *storage.DB, c exam.Candidate, start time.Time) exam.Session {
	t.Helper()
	id := create(t, db, c, start).ID
	Must(db.Append(t.Context(), &exam.Batch{Session: id, StoppedAt: start.Add(time.Minute)}))
	return Must(db.Session(t.Context(), id))
}

// addMany adds n settled sessions behind the database's back, which is quicker than a commit for each.
func addMany(t testing.TB, path string, n int, start time.Time) {
	t.Helper()
	execute(t, path, fmt.Sprintf(`WITH RECURSIVE counter(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM counter WHERE n < %d)
		INSERT INTO sessions (id, candidate_id, id_type, serial, name, vehicle, attempt, state, origin, started_ms, stopped_ms)
		SELECT printf('00000000-0000-4000-8000-%%012d', n), 'P1', 'other', n, '', '01', 1, 'stopped', 'receiver', %[2]d, %[2]d FROM counter`, n, start.UnixMilli()))
}

// sealOf makes up a signer's nth seal. Storage checks no signatures.
func sealOf(signer string, n int64) exam.Seal {
	link := exam.Link{Signer: signer, Sequence: n, SHA256: fmt.Sprint(signer, n), Previous: fmt.Sprint(signer, n-1)}
	return exam.Seal{Link: link, File: fmt.Appendf(nil, "seal %d of %s", n, signer)}
}

// cause returns "CODE REASON" of an [exam.Error], the text of any other error, and "" for none.
func cause(err error) string {
	if e, ok := errors.AsType[*exam.Error](err); ok {
		return fmt.Sprint(e.Code, " ", e.Reason)
	}
	if err != nil {
		return err.Error()
	}
	return ""
}

// audited returns the audit log's first page, oldest first, as "ACTOR ACTION DETAIL".
func audited(t testing.TB, db *storage.DB) (lines []string) {
	t.Helper()
	entries, _, err := db.AuditLog(t.Context(), 0)
	OK(t, err)
	for _, e := range slices.Backward(entries) {
		lines = append(lines, strings.TrimSpace(e.Actor+" "+e.Action+" "+e.Detail))
	}
	return lines
}

func rawOf(t testing.TB, db *storage.DB, id uuid.UUID) []byte {
	t.Helper()
	var raw bytes.Buffer
	OK(t, db.WriteRaw(t.Context(), &raw, id))
	return raw.Bytes()
}
