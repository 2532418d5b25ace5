package web

import (
	"testing"
	"time"

	"examtrack/exam"
	. "examtrack/internal/testkit"
)

func TestTheAuditLogComesInPagesNewestFirst(t *testing.T) {
	t.Parallel()
	f := inCar(t)
	f.tamper(t, `WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 101)
		INSERT INTO audit SELECT NULL, i, 'li', 'roster', '', 'entry ' || i FROM n`)
	first := decode[auditLog](t, f.get(t, api+"/audit", asAuditor).is(t, "200"))
	Equal(t, "the first page's entries", len(first.Entries), 100)
	Equal(t, "the newest", first.Entries[0].Detail, "entry 101")

	last := decode[auditLog](t, f.get(t, api+"/audit?cursor="+first.Next, asAuditor).is(t, "200"))
	Equal(t, "the last page", last, auditLog{Entries: []exam.AuditEntry{{At: time.UnixMilli(1).UTC(), Actor: "li", Action: "roster", Detail: "entry 1"}}})
	Contains(t, f.get(t, "/audit", asAuditor).is(t, "200"), "entry 101", `href="/audit?cursor=`+first.Next+`"`)
	f.get(t, api+"/audit?cursor=next", asAuditor).is(t, "400 cursor cursor")
}
