package storage_test

import (
	"bytes"
	"database/sql"
	"fmt"
	"os"
	"testing"

	"examtrack/exam"
	. "examtrack/internal/testkit"
)

func TestTheAuditLogIsAppendOnly(t *testing.T) {
	t.Parallel()
	path := newPath(t)
	OK(t, open(t, path).Audit(t.Context(), exam.AuditEntry{At: Start, Action: "login"}))
	raw := Must(sql.Open("sqlite", path))
	defer raw.Close()
	for _, change := range []string{"DELETE FROM audit", "UPDATE audit SET actor = 'another'"} {
		t.Run(change, func(t *testing.T) {
			_, err := raw.ExecContext(t.Context(), change)
			Contains(t, cause(err), "append-only")
		})
	}
}

func TestAuditPagesGiveEachEntryOnceNewestFirst(t *testing.T) {
	t.Parallel()
	path := newPath(t)
	execute(t, path, `WITH RECURSIVE counter(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM counter WHERE n < 200)
		INSERT INTO audit SELECT NULL, 0, 'ann', 'login', '', n FROM counter`)
	db := open(t, path)
	page := func(cursor int64) (span string, next int64) {
		entries, next, err := db.AuditLog(t.Context(), cursor)
		OK(t, err)
		return fmt.Sprintf("%d from %s to %s", len(entries), entries[0].Detail, entries[len(entries)-1].Detail), next
	}

	span, next := page(0)
	Equal(t, "the first page", span, "100 from 200 to 101")
	newest := exam.AuditEntry{At: Start, Actor: "bob", Action: "download", Session: "an ID", Detail: "meanwhile"}
	OK(t, db.Audit(t.Context(), newest))
	span, next = page(next)
	Equal(t, "the second page", span, "100 from 100 to 1")
	Equal(t, "a full last page has no next", next, 0)

	entries, _, err := db.AuditLog(t.Context(), 0)
	OK(t, err)
	Equal(t, "the newest entry", entries[0], newest)
}

func TestAnEntryKeepsItsAddressAndNoID(t *testing.T) {
	t.Parallel()
	path := newPath(t)
	db := open(t, path)
	OK(t, db.Audit(t.Context(), exam.AuditEntry{At: Start, Action: "download", Detail: "zip serial=" + First.CandidateID, Address: "192.0.2.1"}))
	Equal(t, "the file holds the ID", bytes.Contains(Must(os.ReadFile(path+"-wal")), []byte(First.CandidateID)), false)
	execute(t, path, "INSERT INTO audit VALUES (NULL, 0, '', 'void', '', 'stored by the first release: "+First.CandidateID+"')")
	entries, _, err := db.AuditLog(t.Context(), 0)
	OK(t, err)
	Equal(t, "entries", []string{entries[0].Detail, entries[0].Address, entries[1].Detail, entries[1].Address},
		[]string{"stored by the first release: 9999**********0016", "", "zip serial=9999**********0016", "192.0.2.1"})
}
