package web

import (
	"crypto/tls"
	"fmt"
	"net/http"
	"net/url"
	"testing"
	"time"

	"examtrack/internal/account"
	. "examtrack/internal/testkit"
)

var goodLogin = url.Values{"name": {"li"}, "password": {password}}.Encode()

func (f *fixture) logIn(t *testing.T, traits ...trait) *http.Cookie {
	t.Helper()
	done := f.send(t, "POST /login", goodLogin, traits...)
	done.is(t, "303 /")
	return done.cookies()[0]
}

func TestALogin(t *testing.T) {
	t.Parallel()
	f := inCar(t)
	read := func(t *testing.T, c *http.Cookie) answer { return f.get(t, api+"/sessions", cookie(c)) }

	t.Run("has its user's name and role", func(t *testing.T) {
		c := f.logIn(t)
		Equal(t, "audit", f.lastAudit(t), "li login 192.0.2.1")
		f.send(t, "DELETE "+api+"/roster", "", cookie(c)).is(t, "200")
		Equal(t, "audit", f.lastAudit(t), "li roster 0")
		f.send(t, "DELETE "+api+"/site", "", cookie(c)).is(t, "403 role")
		Contains(t, f.get(t, "/", cookie(c)).is(t, "200"), `action="/logout"><span>li</span>`)
	})
	t.Run("is kept from scripts, other ports and plain HTTP", func(t *testing.T) {
		c := f.logIn(t, host("localhost:8443"), func(r *http.Request) { r.TLS = &tls.ConnectionState{} })
		Equal(t, "cookie", c.Raw, "examtrack_login8443="+c.Value+"; Path=/; Max-Age=43200; HttpOnly; Secure; SameSite=Lax")
		Equal(t, "needs HTTPS after a login without it", f.logIn(t).Secure, false)
	})
	t.Run("ends at its own logout alone", func(t *testing.T) {
		leaving, staying := f.logIn(t), f.logIn(t)
		Equal(t, "the cookie's life", f.send(t, "POST /logout", "", cookie(leaving)).cookies()[0].MaxAge, -1)
		read(t, leaving).is(t, "401 login")
		read(t, staying).is(t, "200")
	})
	for name, c := range map[string]struct {
		age  time.Duration
		want string
	}{
		"lasts a shift":                       {11 * time.Hour, "200"},
		"ends after twelve hours":             {13 * time.Hour, "401 login"},
		"ends when the clock is set far back": {-2 * time.Hour, "401 login"},
	} {
		t.Run(name, func(t *testing.T) {
			login := f.logIn(t)
			f.tamper(t, fmt.Sprint("UPDATE logins SET since_ms = since_ms - ", c.age.Milliseconds()))
			read(t, login).is(t, c.want)
		})
	}
	t.Run("does not pass to a new account of the same name", func(t *testing.T) {
		c := f.logIn(t)
		OK(t, f.Accounts.Remove(account.User, "li"))
		OK(t, f.Accounts.Add(quickUser("another")))
		read(t, c).is(t, "401 login")
	})
	t.Run("works while the database takes no write", func(t *testing.T) {
		f.refuseInserts(t, "logins")
		c := f.logIn(t)
		read(t, c).is(t, "200")
		f.send(t, "POST /logout", "", cookie(c)).is(t, "303 /login")
		read(t, c).is(t, "401 login")
	})
}

func TestFiveWrongPasswordsLockOutThatClientAlone(t *testing.T) {
	t.Parallel()
	f := inCar(t)
	fail := func(times int) {
		for range times {
			refusal := f.send(t, "POST /login", "name=li&password=hunter2", inEnglish)
			Contains(t, refusal.is(t, "401"), `role="alert">The name or the password is wrong.`)
			Equal(t, "cookies", refusal.cookies(), nil)
		}
	}
	fail(4)
	f.logIn(t) // forgives those four
	fail(5)

	locked := f.send(t, "POST /login", goodLogin, inEnglish, header("X-Forwarded-For", "192.0.2.9"))
	Contains(t, locked.is(t, "429"), `role="alert">Too many attempts.`)
	Equal(t, "seconds to wait", locked.Header().Get("Retry-After"), "300")
	f.logIn(t, peer("192.0.2.9:50000"))
	Contains(t, f.log.String(), `"a login failed" client=192.0.2.1`)
	lacks(t, f.log.String(), "hunter2")
}

func TestALoginLeadsOnlyToThisSitesPages(t *testing.T) {
	t.Parallel()
	f := inCar(t)
	for name, c := range map[string]struct{ next, want string }{
		"a page with its search": {"/records?vehicle=01", "/records?vehicle=01"},
		"a whole URL":            {"https://other.example/", "/"},
		"two slashes":            {"//other.example", "/"},
		"a backslash":            {`/\other.example`, "/"},
		"a tab between slashes":  {"/\t/other.example", "/"},
	} {
		t.Run(name, func(t *testing.T) {
			f.send(t, "POST /login", goodLogin+"&next="+url.QueryEscape(c.next)).is(t, "303 "+c.want)
		})
	}
}
