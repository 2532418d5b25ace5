package web

import (
	"context"
	"io/fs"
	"log/slog"
	"maps"
	"net/http"
	"net/http/httptest"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/gin-gonic/gin"

	"examtrack/exam"
	"examtrack/internal/account"
	"examtrack/internal/archive"
	"examtrack/internal/archive/datadir"
	"examtrack/internal/car"
	"examtrack/internal/fleet/centre"
	"examtrack/internal/format/roster"
	"examtrack/internal/receiver/sim"
	. "examtrack/internal/testkit"
	"examtrack/nmea"
	"examtrack/recorder"
)

// bothServers returns a car's server and a centre's, on one data folder.
func bothServers(t *testing.T) []*server {
	data, logger := datadir.Dir(t.TempDir()), slog.New(slog.DiscardHandler)
	db := Must(data.Open(t.Context()))
	a := Must(archive.New(db, data, archive.Config{Zone: time.UTC, Logger: logger}))
	r := Must(recorder.New(t.Context(), recorder.Config{Source: Must(sim.NewLive(sim.Config{})), Store: db, Vehicle: "01", Logger: logger}))
	hub := Must(centre.New(t.Context(), a, centre.Config{Listen: "127.0.0.1:0"}))
	done := make(chan error)
	go func() { done <- r.Run(t.Context()) }()
	go func() { done <- hub.Run(t.Context()) }()
	t.Cleanup(func() { OK(t, <-done); OK(t, <-done); OK(t, db.Close()) })
	config := Config{Archive: a, Accounts: data.Accounts(), Logger: logger}
	withKiosk := config
	withKiosk.Kiosk = true
	return []*server{newServer(withKiosk, carStation{&car.Car{Recorder: r, Archive: a}}, true), newServer(config, centreStation{hub}, true)}
}

// Who may use each route: s(tranger), k(iosk), a(uditor), o(perator), (ad)m(in).
var permitted = map[string]string{
	"GET /healthz": "skaom", "GET /assets/:name": "skaom", "GET /login": "skaom", "POST /login": "skaom", "POST /logout": "skaom",
	"GET /": "aom", "GET /kiosk": "kom", "GET /records": "aom", "GET /records/:id": "aom", "GET /audit": "aom", "GET /metrics": "aom",

	"GET status": "kaom", "GET live": "kaom", "GET worklist": "kaom", "GET openapi.yaml": "aom", "GET audit": "aom", "GET archive.zip": "aom",
	"GET roster": "kaom", "POST roster": "om", "DELETE roster": "om", "GET site": "kaom", "PUT site": "m", "DELETE site": "m",
	"PUT vehicles/:vehicle/key": "m",

	"POST sessions": "kom", "GET sessions": "aom", "GET sessions/:id": "aom",
	"POST sessions/:id/stop": "kom", "PUT sessions/:id/score": "kom", "POST sessions/:id/void": "m",
	"POST sessions/:id/marks": "om", "GET sessions/:id/marks": "aom", "GET sessions/:id/report": "aom", "GET sessions/:id/points": "kaom",
	"GET sessions/:id/raw": "aom", "GET sessions/:id/track.txt": "aom", "GET sessions/:id/track.seal": "aom", "GET sessions/:id/track.csv": "aom",
	"GET sessions/:id/track.gpx": "aom", "GET sessions/:id/track.kml": "aom", "GET sessions/:id/track.geojson": "aom",
}

func TestEveryRouteForEveryRole(t *testing.T) {
	servers, tokens := bothServers(t), map[rune]string{}
	for letter, role := range map[rune]account.Role{'a': account.Auditor, 'o': account.Operator, 'm': account.Admin} {
		holder, token, err := account.NewToken(string(role), role)
		OK(t, err)
		OK(t, servers[0].Accounts.Add(holder))
		tokens[letter] = token
	}
	for _, s := range servers {
		handler := s.handler()
		for _, route := range handler.Routes() {
			name := route.Method + " " + strings.TrimPrefix(route.Path, api+"/")
			allowed, listed := permitted[name]
			Equal(t, name+" is in the table", listed, true)
			for _, who := range "skaom" {
				want := "must log in"
				if strings.ContainsRune(allowed, 's') || strings.ContainsRune(allowed, who) && (who != 'k' || s.Kiosk) {
					want = "admitted"
				} else if tokens[who] != "" {
					want = "forbidden"
				}
				Equal(t, name+" for "+string(who), knock(t, handler, route, tokens[who], who == 'k'), want)
			}
		}
	}
}

func knock(t *testing.T, handler http.Handler, route gin.RouteInfo, token string, fromThisMachine bool) string {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	if route.Path == api+"/live" {
		cancel() // or it would never end
	}
	request, answer := httptest.NewRequestWithContext(ctx, route.Method, "http://localhost"+route.Path, nil), httptest.NewRecorder()
	if token != "" {
		request.Header.Set("Authorization", "Bearer "+token)
	}
	if fromThisMachine {
		request.RemoteAddr = "127.0.0.1:50000"
	}
	switch handler.ServeHTTP(answer, request); {
	case answer.Header().Get("WWW-Authenticate") != "":
		return "must log in"
	case answer.Code == http.StatusForbidden:
		return "forbidden"
	case answer.Code >= http.StatusInternalServerError:
		return answer.Body.String()
	}
	return "admitted"
}

func TestAServerBeyondLoopbackNeverOpensUp(t *testing.T) {
	s := bothServers(t)[1]
	s.loopback = false // and its last account has been removed
	answer := httptest.NewRecorder()
	s.handler().ServeHTTP(answer, httptest.NewRequestWithContext(t.Context(), http.MethodGet, "http://localhost"+api+"/sessions", nil))
	Equal(t, "status", answer.Code, http.StatusUnauthorized)
}

func TestOpenAPIHasTheRoutesAndTheFields(t *testing.T) {
	spec := Must(openapi3.NewLoader().LoadFromData(Must(files.ReadFile("openapi.yaml"))))
	OK(t, spec.Validate(t.Context()))
	described, served := map[string]bool{}, map[string]bool{}
	for path, item := range spec.Paths.Map() {
		for method := range item.Operations() {
			described[method+" "+strings.NewReplacer("{", ":", "}", "").Replace(path)] = true
		}
	}
	for _, s := range bothServers(t) {
		for _, r := range s.routes() {
			if strings.HasPrefix(r.path, api) || r.path == "/healthz" || r.path == "/metrics" {
				served[r.method+" "+r.path] = true
			}
		}
	}
	Equal(t, "routes", described, served)

	for name, value := range map[string]any{
		"Error": exam.Error{}, "Session": exam.Session{}, "Report": exam.Report{}, "Finding": exam.Finding{}, "Mark": exam.Mark{},
		"RosterEntry": exam.RosterEntry{}, "Rejection": roster.Rejection{}, "AuditEntry": exam.AuditEntry{}, "Point": nmea.Solution{},
		"Receiver": recorder.ReceiverStatus{}, "Status": car.Status{}, "CentreStatus": centre.Status{}, "CarStatus": centre.CarStatus{},
	} {
		var fields []string
		for _, field := range reflect.VisibleFields(reflect.TypeOf(value)) {
			if tag, _, _ := strings.Cut(field.Tag.Get("json"), ","); tag != "" {
				fields = append(fields, tag)
			}
		}
		Equal(t, name, slices.Sorted(maps.Keys(spec.Components.Schemas[name].Value.Properties)), slices.Sorted(slices.Values(fields)))
	}
}

func TestEveryWordOfThePagesIsInBothLanguages(t *testing.T) {
	zh, en := loadTexts("zh"), loadTexts("en")
	for key := range zh {
		Equal(t, key+" is empty", zh[key] == "" || en[key] == "", false)
	}
	used := regexp.MustCompile(`\bt[ (]"([\w.]+)"`)
	for _, name := range Must(fs.Glob(files, "*/*")) {
		for _, match := range used.FindAllStringSubmatch(string(Must(files.ReadFile(name))), -1) {
			Equal(t, name+" uses "+match[1], zh[match[1]] != "", true)
		}
	}
}

func TestTheLanguageFollowsTheBrowserAndDefaultsToChinese(t *testing.T) {
	handler := bothServers(t)[0].handler()
	for header, want := range map[string]string{"": "登录", "fr": "登录", "fr,en-GB;q=0.8": "Log in", "zh-TW,en;q=0.5": "登录"} {
		request, answer := httptest.NewRequestWithContext(t.Context(), http.MethodGet, "http://localhost/login", nil), httptest.NewRecorder()
		request.Header.Set("Accept-Language", header)
		handler.ServeHTTP(answer, request)
		Contains(t, answer.Body.String(), "<title>"+want)
	}
}
