package web

import (
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"examtrack/exam"
	"examtrack/internal/account"
	. "examtrack/internal/testkit"
)

// A trait is something about a request, such as who sends it. A request with
// none names localhost, and comes from another machine with no credentials.
type trait func(*http.Request)

func header(name, value string) trait { return func(r *http.Request) { r.Header.Set(name, value) } }
func host(name string) trait          { return func(r *http.Request) { r.Host = name } }
func peer(address string) trait       { return func(r *http.Request) { r.RemoteAddr = address } }
func bearer(token string) trait       { return header("Authorization", "Bearer "+token) }
func cookie(c *http.Cookie) trait     { return func(r *http.Request) { r.AddCookie(c) } }

// hangingUp is a caller that goes away at once, which ends an event stream after its first event.
func hangingUp(r *http.Request) {
	ctx, cancel := context.WithCancel(r.Context())
	cancel()
	*r = *r.WithContext(ctx)
}

var (
	asStranger = peer("192.0.2.1:50000")
	asKiosk    = peer("127.0.0.1:50000")
	asAuditor  = bearer(tokenOf(account.Auditor))
	asOperator = bearer(tokenOf(account.Operator))
	asAdmin    = bearer(tokenOf(account.Admin))
	inEnglish  = header("Accept-Language", "en")
)

// newRequest takes a line such as "GET /login".
func newRequest(t *testing.T, line, body string, traits ...trait) *http.Request {
	method, path, _ := strings.Cut(line, " ")
	request := httptest.NewRequestWithContext(t.Context(), method, "http://localhost"+path, strings.NewReader(body))
	for _, give := range traits {
		give(request)
	}
	return request
}

type answer struct{ *httptest.ResponseRecorder }

func (f *fixture) send(t *testing.T, line, body string, traits ...trait) answer {
	a := answer{httptest.NewRecorder()}
	f.http.ServeHTTP(a, newRequest(t, line, body, traits...))
	return a
}

func (f *fixture) get(t *testing.T, path string, traits ...trait) answer {
	return f.send(t, "GET "+path, "", traits...)
}

// outcome returns the status, followed by a failure's reason and field or by a redirect's target: "400 required score".
func (a answer) outcome() string {
	var body struct{ Error exam.Error }
	_ = json.Unmarshal(a.Body.Bytes(), &body) // any other body has no reason
	if a.Code == http.StatusSeeOther {
		return "303 " + a.Header().Get("Location")
	}
	return strings.TrimSpace(fmt.Sprint(a.Code, " ", body.Error.Reason, " ", body.Error.Field))
}

// is ends the test unless the answer has that outcome, and returns its body.
func (a answer) is(t *testing.T, outcome string) string {
	t.Helper()
	if got := a.outcome(); got != outcome {
		t.Fatalf("got %s, want %s:\n%.500s", got, outcome, a.Body)
	}
	return a.Body.String()
}

func (a answer) cookies() (all []*http.Cookie) {
	for _, line := range a.Header().Values("Set-Cookie") {
		all = append(all, Must(http.ParseSetCookie(line)))
	}
	return all
}

func decode[T any](t *testing.T, body string) (v T) {
	t.Helper()
	OK(t, json.Unmarshal([]byte(body), &v))
	return v
}

// lacks ends the test if text holds any of the parts.
func lacks(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if strings.Contains(text, part) {
			t.Fatalf("want no %q in:\n%.2000s", part, text)
		}
	}
}
