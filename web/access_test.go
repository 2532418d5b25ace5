package web

import (
	"net/http"
	"os"
	"testing"

	"examtrack/internal/account"
	. "examtrack/internal/testkit"
)

func TestOnlyABrowserOnThisMachineIsTheKiosk(t *testing.T) {
	t.Parallel()
	f := inCar(t)
	for name, c := range map[string]struct {
		traits []trait
		want   string
	}{
		"localhost":                     {[]trait{asKiosk, host("LocalHost:8080")}, "200"},
		"IPv4":                          {[]trait{asKiosk, host("127.0.0.1:8080")}, "200"},
		"IPv6":                          {[]trait{peer("[::1]:50000"), host("[::1]")}, "200"},
		"IPv4 inside IPv6":              {[]trait{peer("[::ffff:127.0.0.1]:50000")}, "200"},
		"another machine":               {[]trait{asStranger}, "401 login"},
		"another site's name":           {[]trait{asKiosk, host("other.example")}, "401 login"},
		"a name that begins like ours":  {[]trait{asKiosk, host("localhost.example")}, "401 login"},
		"an address beyond loopback":    {[]trait{asKiosk, host("192.0.2.2:8080")}, "401 login"},
		"a proxy, by Forwarded":         {[]trait{asKiosk, header("Forwarded", "for=192.0.2.1")}, "401 login"},
		"a proxy, by X-Forwarded-For":   {[]trait{asKiosk, header("X-Forwarded-For", "192.0.2.1")}, "401 login"},
		"a header that claims loopback": {[]trait{asStranger, header("X-Real-IP", "127.0.0.1")}, "401 login"},
		"a wrong token":                 {[]trait{asKiosk, bearer("wrong")}, "401 login"},
	} {
		t.Run(name, func(t *testing.T) { f.get(t, api+"/status", c.traits...).is(t, c.want) })
	}
	t.Run("the kiosk is not allowed", func(t *testing.T) {
		f.Kiosk = false
		f.get(t, api+"/status", asKiosk).is(t, "401 login")
	})
}

func TestWithNoAccount(t *testing.T) {
	t.Parallel()
	f := inCar(t)
	OK(t, os.Remove(string(f.Accounts)))
	clearSite := func(t *testing.T, traits ...trait) answer { return f.send(t, "DELETE "+api+"/site", "", traits...) }

	t.Run("this machine is the admin", func(t *testing.T) {
		clearSite(t, asKiosk).is(t, "200")
		Equal(t, "audit", f.lastAudit(t), "(local) site")
	})
	t.Run("another site's name is refused", func(t *testing.T) {
		clearSite(t, asKiosk, host("other.example")).is(t, "403 foreign_host")
	})
	t.Run("a proxy is refused", func(t *testing.T) {
		bareNginx := func(r *http.Request) { r.ProtoMinor, r.Header["User-Agent"] = 0, []string{"Mozilla/5.0"} }
		for _, proxy := range []trait{header("X-Forwarded-For", "192.0.2.1"), header("X-Forwarded-Proto", "https"), header("X-Real-IP", "192.0.2.1"), header("Via", "1.1 a"), bareNginx} {
			clearSite(t, asKiosk, proxy).is(t, "403 proxied")
		}
		clearSite(t, asKiosk, func(r *http.Request) { r.ProtoMinor = 0 }).is(t, "200") // a small program of the judging software's
	})
	t.Run("another site's page cannot write", func(t *testing.T) {
		clearSite(t, asKiosk, header("Sec-Fetch-Site", "cross-site")).is(t, "403 cross_site")
	})
	t.Run("a server beyond loopback never opens up", func(t *testing.T) {
		f.loopback = false
		defer func() { f.loopback = true }()
		clearSite(t, asKiosk).is(t, "401 login")
	})
	t.Run("a damaged file of accounts is not an empty one", func(t *testing.T) {
		OK(t, os.WriteFile(string(f.Accounts), []byte("[{"), 0o600))
		defer os.Remove(string(f.Accounts))
		clearSite(t, asKiosk).is(t, "500 internal")
	})
	t.Run("the first account closes the server at once", func(t *testing.T) {
		OK(t, f.Accounts.Add(quickUser("first")))
		clearSite(t, asKiosk).is(t, "401 login")
	})
}

func TestAnotherSitesPageMayLinkHereButNotWrite(t *testing.T) {
	t.Parallel()
	f := inCar(t)
	for name, c := range map[string]struct {
		method string
		from   trait
		want   string
	}{
		"our own page writes":            {"DELETE", header("Sec-Fetch-Site", "same-origin"), "200"},
		"our own, in an old browser":     {"DELETE", header("Origin", "http://localhost"), "200"},
		"another site reads":             {"GET", header("Sec-Fetch-Site", "cross-site"), "200"},
		"another site writes":            {"DELETE", header("Sec-Fetch-Site", "cross-site"), "403 cross_site"},
		"another port writes":            {"DELETE", header("Sec-Fetch-Site", "same-site"), "403 cross_site"},
		"another site in an old browser": {"DELETE", header("Origin", "http://other.example"), "403 cross_site"},
	} {
		t.Run(name, func(t *testing.T) { f.send(t, c.method+" "+api+"/roster", "", asAdmin, c.from).is(t, c.want) })
	}
}

func TestATokenCountsOnlyAsABearerAndWhileItsAccountExists(t *testing.T) {
	t.Parallel()
	f := inCar(t)
	token := tokenOf(account.Auditor)
	for name, c := range map[string]struct{ header, want string }{
		"lower case and spaces": {"bearer  " + token + " ", "200"},
		"another scheme":        {"Basic " + token, "401 login"},
		"no scheme":             {token, "401 login"},
		"no token":              {"Bearer ", "401 login"},
		"cut short":             {"Bearer " + token[:len(token)-1], "401 login"},
	} {
		t.Run(name, func(t *testing.T) { f.get(t, api+"/sessions", header("Authorization", c.header)).is(t, c.want) })
	}
	t.Run("removed", func(t *testing.T) {
		OK(t, f.Accounts.Remove(account.Token, "auditor"))
		refusal := f.get(t, api+"/sessions", asAuditor)
		refusal.is(t, "401 login")
		Equal(t, "challenge", refusal.Header().Get("WWW-Authenticate"), "Bearer")
	})
}
