//go:build linux

package e2e

import (
	"bufio"
	"crypto/x509"
	"encoding/pem"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"examtrack/exam"
	. "examtrack/internal/testkit"
)

func TestWithNoAccountOnlyLoopbackIsServed(t *testing.T) {
	t.Parallel()
	r := command(t, nil, "serve", "--source", "sim", "--vehicle", "01", "--listen", "0.0.0.0:0")
	Equal(t, "exit", r.exit, 1)
	Contains(t, r.stderr, "loopback only", "examtrack user add")

	s := serve(t, "sim")
	s.want(http.StatusOK, http.MethodGet, "status", "", "Host", "localhost:8080")
	s.want(http.StatusForbidden, http.MethodGet, "status", "", "Host", "rebound.example")
	s.want(http.StatusForbidden, http.MethodPost, "sessions", jsonOf(First), "Origin", "https://other.example")
	s.want(http.StatusForbidden, http.MethodPost, "sessions", jsonOf(First), "Sec-Fetch-Site", "same-site")
	s.want(http.StatusCreated, http.MethodPost, "sessions", jsonOf(First), "Origin", s.url)
}

func TestOnlyAnAdminChangesAScore(t *testing.T) {
	t.Parallel()
	s := serve(t, "sim", "--kiosk")
	operator := succeed(t, "token", "add", "judge", "--role", "operator", "--data", s.data)
	admin := succeed(t, "token", "add", "chief", "--role", "admin", "--data", s.data)
	s.token = operator
	score := pathOf(s.stop(s.start(First), ""), "/score")
	s.want(http.StatusOK, http.MethodPut, score, `{"score": 80}`)
	s.want(http.StatusOK, http.MethodPut, score, `{"score": 80}`)
	for _, token := range []string{operator, ""} { // with no token, the caller is the kiosk
		s.token = token
		s.want(http.StatusForbidden, http.MethodPut, score, `{"score": 90, "reason": "typo"}`)
	}
	s.want(http.StatusUnauthorized, http.MethodGet, "status", "", "X-Forwarded-For", "192.0.2.1")
	s.token = admin
	s.want(http.StatusOK, http.MethodPut, score, `{"score": 90, "reason": "typo"}`)

	Equal(t, "list", succeed(t, "token", "list", "--data", s.data), "judge\toperator\nchief\tadmin")
	Equal(t, "a stored token", strings.Contains(string(Must(os.ReadFile(filepath.Join(s.data, "accounts.json")))), admin), false)
	succeed(t, "token", "remove", "chief", "--data", s.data)
	s.want(http.StatusUnauthorized, http.MethodGet, "status", "")
}

func TestLoginsExpireAndAttemptsAreLimited(t *testing.T) {
	t.Parallel()
	s := serve(t, "sim")
	Contains(t, command(t, []byte("short\n"), "user", "add", "ann", "--role", "auditor", "--data", s.data).stderr, "8 to 256")
	command(t, []byte("correct horse\r\n"), "user", "add", "ann", "--role", "auditor", "--data", s.data)
	login := func() string {
		a := s.want(http.StatusSeeOther, http.MethodPost, "/login", "name=ann&password=correct+horse&next=//other.example")
		Equal(t, "next", a.header.Get("Location"), "/")
		Contains(t, a.header.Get("Set-Cookie"), "HttpOnly", "Max-Age=43200", "SameSite")
		cookie, _, _ := strings.Cut(a.header.Get("Set-Cookie"), ";")
		s.want(http.StatusOK, http.MethodGet, "status", "", "Cookie", cookie)
		return cookie
	}

	cookie := login()
	s.want(http.StatusSeeOther, http.MethodPost, "/logout", "", "Cookie", cookie)
	s.want(http.StatusUnauthorized, http.MethodGet, "status", "", "Cookie", cookie)
	cookie = login()
	Must(s.database().ExecContext(t.Context(), "UPDATE logins SET since_ms = since_ms - 12 * 3600 * 1000 - 1"))
	s.want(http.StatusUnauthorized, http.MethodGet, "status", "", "Cookie", cookie)

	undo := s.refuseWrites()
	login()
	undo()

	for range 5 {
		s.want(http.StatusUnauthorized, http.MethodPost, "/login", "name=ann&password=guess")
	}
	s.want(http.StatusTooManyRequests, http.MethodPost, "/login", "name=ann&password=correct+horse")
}

func TestTLS(t *testing.T) {
	t.Parallel()
	donor := httptest.NewTLSServer(nil) // for its certificate, and a client that trusts it
	defer donor.Close()
	pair, both := donor.TLS.Certificates[0], filepath.Join(t.TempDir(), "both.pem")
	OK(t, os.WriteFile(both, append(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: pair.Certificate[0]}),
		pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: Must(x509.MarshalPKCS8PrivateKey(pair.PrivateKey))})...), 0o600))
	s := serve(t, "sim", "--tls-cert", both, "--tls-key", both)
	Contains(t, s.url, "https://")

	response, err := donor.Client().Do(Must(http.NewRequestWithContext(t.Context(), http.MethodGet, s.url+"/api/v1/live", nil)))
	OK(t, err)
	defer response.Body.Close()
	events := bufio.NewScanner(response.Body)
	for events.Scan() && events.Text() != "event: point" {
		continue
	}
	events.Scan()
	Contains(t, events.Text(), `"latitude":31.`)
}

func TestMarksKeepTheirCodes(t *testing.T) {
	t.Parallel()
	s := serve(t, "sim")
	session := s.start(First)
	marks := pathOf(session, "/marks")
	s.want(http.StatusCreated, http.MethodPost, marks, `{"kind": "deduction", "code": "0a-01 甲", "label": "<b>压线</b>", "deduction": 10}`)
	Equal(t, "field", s.want(http.StatusBadRequest, http.MethodPost, marks, `{"kind": "note"}`).failure().Field, "kind")
	s.stop(session, `{"score": 90}`)
	s.want(http.StatusConflict, http.MethodPost, marks, `{"kind": "item_end"}`)
	got := as[struct{ Marks []exam.Mark }](s.get(marks)).Marks
	Equal(t, "marks", got, []exam.Mark{{Kind: exam.Deduction, Code: "0a-01 甲", Label: "<b>压线</b>", Deduction: 10, At: got[0].At}})
}

func TestUploadingARosterAgainDoublesNobody(t *testing.T) {
	t.Parallel()
	s := serve(t, "sim")
	s.want(http.StatusOK, http.MethodPost, "roster", rosterFile)
	s.want(http.StatusOK, http.MethodPost, "roster", strings.Replace(rosterFile, Second.Serial, "77", 1))
	s.want(http.StatusRequestEntityTooLarge, http.MethodPost, "roster", strings.Repeat(" ", 4<<20+1), "Expect", "100-continue")
	entries := as[struct{ Candidates []exam.RosterEntry }](s.get("roster")).Candidates
	Equal(t, "serials", []any{len(entries), entries[0].Serial, entries[1].Serial}, []any{2, First.Serial, "77"})
}
