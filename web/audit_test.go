package web

import (
	"strings"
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

func TestTheAuditLogIsFilteredAndDownloaded(t *testing.T) {
	t.Parallel()
	f := inCar(t)
	for _, e := range []exam.AuditEntry{
		{At: Start, Actor: "(kiosk)", Action: "start", Session: "abcd-1"},
		{At: Start.Add(24 * time.Hour), Actor: "kiosk", Action: "void", Session: "abce-2", Detail: "=1+1 <b>Reason"},
		{At: Start.Add(48 * time.Hour), Actor: "(command line)", Action: "user_add", Detail: "li (admin)"},
	} {
		OK(t, f.db.Audit(t.Context(), e))
	}
	for query, want := range map[string]string{
		"actor=(kiosk)": "start", "actor=车载终端": "start", "actor=ＫＩＯ": "void start", "q=管理员": "user_add", "q=１%2B１": "void", "action=void": "void", "q=reason": "void", "q=abcd": "start", "q=%25": "",
		"from=2026-01-06": "user_add void", "from=2026-01-05&to=2026-01-06": "void start",
	} {
		var actions []string
		for _, e := range decode[auditLog](t, f.get(t, api+"/audit?"+query, asAuditor).is(t, "200")).Entries {
			actions = append(actions, e.Action)
		}
		Equal(t, query, strings.Join(actions, " "), want)
	}
	Contains(t, f.get(t, "/audit", asAuditor).is(t, "200"), ">（车载终端）", ">（命令行）", ">kiosk", "li (管理员)", "&lt;b&gt;Reason")
	Contains(t, f.get(t, "/audit?from=2026-01-06&to=2026-01-05", asAuditor).is(t, "400"), `role="alert">开始日期晚于`)

	Equal(t, "rows", rowsOf(t, f.get(t, api+"/audit.xlsx?to=2026-01-06", asAuditor), "审计日志")[1:], []string{
		"2026-01-06 09:30:00 +08:00|kiosk||作废|abce-2|=1+1 <b>Reason", "2026-01-05 09:30:00 +08:00|（车载终端）||开始考试|abcd-1",
	})
	Equal(t, "audit", f.lastAudit(t), "auditor download audit to=2026-01-06")
}
