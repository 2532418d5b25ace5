package web

import (
	"net"
	"net/url"
	"os"
	"strings"
	"testing"

	"examtrack/internal/fleet"
	. "examtrack/internal/testkit"
)

func TestAnAdminKeepsTheAccounts(t *testing.T) {
	t.Parallel()
	f := inCar(t)
	OK(t, os.Remove(string(f.Accounts)))
	const wang = `{"name": " 王工 ", "role": "admin", "password": "correct horse"}`
	f.send(t, "POST "+api+"/users", wang, asKiosk, header("X-Forwarded-For", "192.0.2.1")).is(t, "403 proxied")
	f.send(t, "POST "+api+"/tokens", `{"name": "judge", "role": "admin"}`, asKiosk).is(t, "409 admin_first")
	first := f.send(t, "POST "+api+"/users", wang, asKiosk)
	lacks(t, first.is(t, "201"), "horse", "hash")
	Equal(t, "audit", f.lastAudit(t), "(local) user_add 王工 (admin)")
	f.send(t, "POST "+api+"/users", wang, asKiosk).is(t, "401 login")

	asWang := cookie(first.cookies()[0])
	for _, step := range []struct{ line, body, outcome, audit string }{
		{"DELETE /users/王工", "", "409 last_admin", ""},
		{"PUT /users/王工/role", `{"role": "auditor"}`, "409 last_admin", ""},
		{"POST /users", wang, "409 account_exists", ""},
		{"POST /tokens", `{"name": "<b>", "role": "admin"}`, "400 account_name name", ""},
		{"POST /tokens", `{"name": "..", "role": "admin"}`, "400 account_name name", ""},
		{"POST /tokens", `{"name": "judge", "role": "king"}`, "400 choice role", ""},
		{"POST /users", `{"name": "ｌｉ", "role": "auditor", "password": "forgotten"}`, "201", "user_add li (auditor)"},
		{"PUT /users/li/password", `{"password": "correct horse"}`, "200", "password li"},
		{"PUT /users/li/role", `{"role": "admin"}`, "200", "role li (admin)"},
	} {
		method, path, _ := strings.Cut(step.line, " ")
		f.send(t, method+" "+api+path, step.body, asWang).is(t, step.outcome)
		if step.audit != "" {
			Equal(t, "audit", f.lastAudit(t), "王工 "+step.audit)
		}
	}

	asLi := cookie(f.logIn(t))
	token := decode[shownAccount](t, f.send(t, "POST "+api+"/tokens", `{"name": "judge", "role": "operator"}`, asLi).is(t, "201")).Token
	f.get(t, api+"/status", bearer(token)).is(t, "200")
	lacks(t, f.get(t, api+"/accounts", asLi).is(t, "200")+f.get(t, "/admin", asLi).is(t, "200")+f.get(t, api+"/audit", asLi).is(t, "200"), token)
	for path, removed := range map[string]trait{"/tokens/judge": bearer(token), "/users/王工": asWang} {
		f.send(t, "DELETE "+api+path, "", asLi).is(t, "200")
		Contains(t, f.lastAudit(t), "_remove")
		f.get(t, api+"/sessions", removed).is(t, "401 login")
	}
}

func TestAUserChangesTheirOwnPassword(t *testing.T) {
	t.Parallel()
	f := inCar(t)
	here, elsewhere := cookie(f.logIn(t)), cookie(f.logIn(t))
	Contains(t, f.get(t, "/admin", here).is(t, "200"), `id="own-password"`)
	for range 5 {
		f.send(t, "PUT "+api+"/password", `{"present": "a guess", "password": "battery staple"}`, here, peer("192.0.2.9:1")).is(t, "400 wrong_password present")
	}
	const change = `{"present": "correct horse", "password": "battery staple"}`
	f.send(t, "PUT "+api+"/password", change, here, peer("192.0.2.9:1")).is(t, "429 locked_out")

	changed := f.send(t, "PUT "+api+"/password", change, here)
	changed.is(t, "200")
	Equal(t, "audit", f.lastAudit(t), "li password li")
	f.get(t, api+"/sessions", elsewhere).is(t, "401 login")
	f.send(t, "DELETE "+api+"/roster", "", cookie(changed.cookies()[0])).is(t, "200")
	f.send(t, "POST /login", goodLogin).is(t, "401")
	f.send(t, "POST /login", url.Values{"name": {"ｌｉ"}, "password": {"battery staple"}}.Encode()).is(t, "303 /")
}

func TestAnAdminKeepsTheCars(t *testing.T) {
	Slow(t)
	t.Parallel()
	f := atCentre(t)
	add := func(number, address string) answer {
		return f.send(t, "POST "+api+"/vehicles", `{"vehicle": "`+number+`", "url": "`+address+`"}`, asAdmin)
	}
	add("0-2", f.hub.URL()).is(t, "400 hyphen vehicle")
	add("02", "127.0.0.1:4222").is(t, "400 fleet_url url")
	add("02", "nats://0.0.0.0:4222").is(t, "400 fleet_url url")
	add("01", f.hub.URL()).is(t, "409 vehicle_exists")
	add("1", f.hub.URL()).is(t, "409 vehicle_exists")
	join := decode[fleet.Join](t, add("０２", f.hub.URL()).is(t, "201"))
	Equal(t, "audit", f.lastAudit(t), "admin vehicle_add 02")

	again := func() answer {
		return f.send(t, "POST "+api+"/vehicles/02/join", `{"url": "`+f.hub.URL()+`"}`, asAdmin)
	}
	Equal(t, "the file again", decode[fleet.Join](t, again().is(t, "200")), join)
	Equal(t, "audit", f.lastAudit(t), "admin download join 02")
	page := f.get(t, "/admin", asAdmin, inEnglish).is(t, "200")
	Contains(t, page, "<b>Car 02</b> <small>Not heard yet", `value="`+f.hub.URL()+`"`)
	lacks(t, page+f.get(t, api+"/vehicles", asAdmin).is(t, "200"), string(join.Secret))

	f.send(t, "DELETE "+api+"/vehicles/02", "", asAdmin).is(t, "200")
	Equal(t, "audit", f.lastAudit(t), "admin vehicle_remove 02")
	again().is(t, "404 no_vehicle")

	f.car.Archive.Raise(t.Context(), "key_lost", "<b>gone")
	Eventually(t, "the car's alarm is on the page", func() bool {
		return strings.Contains(f.get(t, "/admin", asAdmin).is(t, "200"), `data-vehicle="01" data-through="1"`)
	})
}

func TestTheAddressThatCarsAreLikelyToDial(t *testing.T) {
	own := []net.Addr{&net.IPNet{IP: net.IPv4(127, 0, 0, 1)}, &net.IPNet{IP: net.ParseIP("fe80::1")}, &net.IPNet{IP: net.IPv4(192, 0, 2, 7)}}
	for _, c := range []struct{ listening, browsed, want string }{
		{"nats://192.0.2.8:4222", "localhost:8080", "nats://192.0.2.8:4222"},
		{"nats://0.0.0.0:4222", "centre.example:8080", "nats://centre.example:4222"},
		{"nats://[::]:4222", "127.0.0.1:8080", "nats://192.0.2.7:4222"},
		{"tls://n1:4222,tls://n2:4222", "localhost", "tls://n1:4222,tls://n2:4222"},
	} {
		Equal(t, c.listening, likelyURL(c.listening, c.browsed, own), c.want)
	}
}
