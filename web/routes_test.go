package web

import (
	"cmp"
	"maps"
	"net/url"
	"slices"
	"strings"
	"testing"

	"examtrack/exam"
	. "examtrack/internal/testkit"
	"examtrack/internal/testkit/rig"
)

// A use is a request that a route carries out, and who may make it.
type use struct {
	who     string     // s(tranger), k(iosk), a(uditor), o(perator), (ad)m(in)
	needs   exam.State // of the car's newest exam; default: scored
	body    string
	success string // the outcome; default: 200
}

var uses = map[string]use{
	"GET /healthz":      {who: "skaom"},
	"GET /assets/:name": {who: "skaom"},
	"GET /login":        {who: "skaom"},
	"POST /login":       {who: "skaom", body: goodLogin, success: "303 /"},
	"POST /logout":      {who: "skaom", success: "303 /login"},
	"GET /":             {who: "aom"},
	"GET /kiosk":        {who: "kom"},
	"GET /records":      {who: "aom"},
	"GET /records/:id":  {who: "aom"},
	"GET /audit":        {who: "aom"},
	"GET /overview":     {who: "aom"},
	"GET /admin":        {who: "aom"},
	"GET /metrics":      {who: "aom"},

	"GET status":                 {who: "kaom"},
	"GET live":                   {who: "kaom"},
	"GET worklist":               {who: "kaom"},
	"GET openapi.yaml":           {who: "aom"},
	"GET audit":                  {who: "aom"},
	"GET archive.zip":            {who: "aom"},
	"GET roster":                 {who: "kaom"},
	"POST roster":                {who: "om", body: rosterFile},
	"DELETE roster":              {who: "om"},
	"GET site":                   {who: "kaom"},
	"PUT site":                   {who: "m", body: siteFile},
	"DELETE site":                {who: "m"},
	"POST site/preview":          {who: "m", body: siteFile},
	"GET drawings":               {who: "aom"},
	"GET drawings/:kind/:sha256": {who: "aom", success: "404 no_drawing"},
	"PUT clock":                  {who: "m", body: `{"time": "2026-01-05T01:30:00Z"}`, success: "409 no_clock_jump"},
	"PUT vehicles/:vehicle/key":  {who: "m", body: `{"signer": ":key"}`},

	"GET vehicles/:vehicle/model":          {who: "aom", success: "404 no_model"},
	"PUT vehicles/:vehicle/model":          {who: "m", body: string(rig.ModelFile("car"))},
	"DELETE vehicles/:vehicle/model":       {who: "m"},
	"POST vehicles/:vehicle/model/preview": {who: "m", body: string(rig.ModelFile("car"))},

	"GET overview":      {who: "aom"},
	"GET overview.xlsx": {who: "aom"},
	"GET audit.xlsx":    {who: "aom"},
	"POST verify":       {who: "aom", body: "no ZIP", success: "400 no_zip upload.zip"},
	"POST import":       {who: "m", body: "no ZIP", success: "400 no_zip upload.zip"},

	"GET accounts":                {who: "m"},
	"POST users":                  {who: "m", body: `{"name": "wang", "role": "admin", "password": "short"}`, success: "400 password_length password"},
	"PUT users/:account/role":     {who: "m", body: `{"role": "admin"}`, success: "404 no_account"},
	"PUT users/:account/password": {who: "m", body: `{"password": "short"}`, success: "400 password_length password"},
	"DELETE users/:account":       {who: "m", success: "404 no_account"},
	"POST tokens":                 {who: "m", body: `{"name": "judge", "role": "operator"}`, success: "201"},
	"DELETE tokens/:account":      {who: "m", success: "404 no_account"},
	"PUT password":                {who: "aom", success: "409 no_password"},

	"GET vehicles":                {who: "m"},
	"POST vehicles":               {who: "m", body: `{"vehicle": "09", "url": "nats://127.0.0.1:1"}`, success: "201"},
	"POST vehicles/:vehicle/join": {who: "m", body: `{"url": "nats://127.0.0.1:1"}`},
	"DELETE vehicles/:vehicle":    {who: "m"},

	"GET alarms":                         {who: "aom"},
	"POST alarms/seen":                   {who: "m", body: `{"through": 1}`},
	"POST vehicles/:vehicle/alarms/seen": {who: "m", body: `{"through": 1}`},

	"POST sessions":              {who: "kom", body: startFirst, success: "201"},
	"POST sessions/:id/stop":     {who: "kom", needs: exam.Recording},
	"POST sessions/:id/marks":    {who: "om", needs: exam.Recording, body: `{"kind": "item_start"}`, success: "201"},
	"PUT sessions/:id/score":     {who: "kom", needs: exam.Stopped, body: `{"score": 90}`},
	"POST sessions/:id/cancel":   {who: "kom", needs: exam.Recording, body: `{"reason": "started by mistake"}`},
	"PUT sessions/:id/candidate": {who: "kom", needs: exam.Recording, body: startFirst},
	"POST sessions/:id/void":     {who: "m", body: `{"reason": "a stand-in drove"}`},

	"GET sessions":                   {who: "aom"},
	"GET sessions/:id":               {who: "aom"},
	"GET sessions/:id/marks":         {who: "aom"},
	"GET sessions/:id/flags":         {who: "aom"},
	"GET sessions/:id/report":        {who: "aom"},
	"GET sessions/:id/points":        {who: "kaom"},
	"GET sessions/:id/measures":      {who: "aom"},
	"GET sessions/:id/clearances":    {who: "aom"},
	"GET sessions/:id/raw":           {who: "aom"},
	"GET sessions/:id/track.txt":     {who: "aom"},
	"GET sessions/:id/track.seal":    {who: "aom"},
	"GET sessions/:id/track.csv":     {who: "aom"},
	"GET sessions/:id/track.gpx":     {who: "aom"},
	"GET sessions/:id/track.kml":     {who: "aom"},
	"GET sessions/:id/track.geojson": {who: "aom"},
}

// A role is one column of the matrix.
type role struct {
	name, letter string
	trait        trait
}

var roles = []role{
	{"stranger", "s", asStranger}, {"kiosk", "k", asKiosk}, {"auditor", "a", asAuditor}, {"operator", "o", asOperator}, {"admin", "m", asAdmin},
}

func nameOf(r route) string { return r.method + " " + strings.TrimPrefix(r.path, api+"/") }

// Every request here has an outcome of its own if its caller is admitted, so a refusal can have no other cause.
func TestEveryRouteForEveryRole(t *testing.T) {
	t.Parallel()
	t.Run("in a car", func(t *testing.T) {
		t.Parallel()
		inCar(t).tryEveryRoute(t, "")
	})
	t.Run("at a centre", func(t *testing.T) {
		Slow(t)
		t.Parallel()
		f := atCentre(t)
		f.tryEveryRoute(t, f.offerChangedKey(t, "02"))
	})
}

func (f *fixture) tryEveryRoute(t *testing.T, offeredKey string) {
	for _, r := range f.routes() {
		for _, who := range roles {
			t.Run(nameOf(r)+" as "+who.name, func(t *testing.T) {
				u, listed := uses[nameOf(r)]
				Equal(t, "the route is in the table", listed, true)
				traits := []trait{who.trait}
				switch {
				case nameOf(r) == "GET live":
					traits = append(traits, hangingUp)
				case nameOf(r) == "GET sessions/:id/points" && who.name == "kiosk" && f.Kiosk:
					u.needs = exam.Recording // the only points that it may see
				}
				s := f.examIn(t, cmp.Or(u.needs, exam.Scored))
				vehicle := "01"
				if nameOf(r) == "DELETE vehicles/:vehicle" {
					vehicle = "09" // which has just been added, and which no other request needs
				}
				fill := strings.NewReplacer(":id", s.ID.String(), ":name", "style.css", ":vehicle/key", "02/key", ":vehicle", vehicle, ":key", offeredKey).Replace
				f.send(t, r.method+" "+fill(r.path), fill(u.body), traits...).is(t, f.outcomeFor(who, r, u, fill(r.path)))
			})
		}
	}
}

func (f *fixture) outcomeFor(who role, r route, u use, path string) string {
	if who.name == "kiosk" && !f.Kiosk {
		who = roles[0]
	}
	hasAccount := who.name != "stranger" && who.name != "kiosk"
	isPage := !strings.HasPrefix(r.path, api) && r.path != "/metrics"
	switch {
	case strings.Contains(u.who, who.letter):
		return cmp.Or(u.success, "200")
	case hasAccount && isPage:
		return "403"
	case hasAccount:
		return "403 role"
	case isPage:
		return "303 /login?next=" + url.QueryEscape(path)
	}
	return "401 login"
}

func TestEachStationHasEveryRouteButTheOthersOwn(t *testing.T) {
	for name, c := range map[string]struct {
		station station
		lacks   []string
	}{
		"a car": {carStation{}, []string{
			"DELETE vehicles/:vehicle", "GET vehicles", "POST vehicles", "POST vehicles/:vehicle/alarms/seen", "POST vehicles/:vehicle/join", "PUT vehicles/:vehicle/key",
		}},
		"a centre": {centreStation{}, []string{"GET /kiosk"}},
	} {
		t.Run(name, func(t *testing.T) {
			missing := maps.Clone(uses)
			for _, r := range (&server{station: c.station}).routes() {
				delete(missing, nameOf(r))
			}
			Equal(t, "missing", slices.Sorted(maps.Keys(missing)), c.lacks)
		})
	}
}
