package web

import (
	"io"
	"net/http"
	"strings"
	"testing"
	"testing/iotest"

	. "examtrack/internal/testkit"
	"examtrack/internal/testkit/rig"

	"github.com/google/uuid"
)

func TestABodyIsOneJSONObjectWithKnownFields(t *testing.T) {
	t.Parallel()
	f := inCar(t)
	// A stop may repeat an exam's score, so 200 shows that a body was read as 90 or as no score.
	stop := "POST " + pathOf(f.stored(t, rig.Exam{Score: new(90)})) + "/stop"
	for name, c := range map[string]struct{ line, body, want string }{
		"nothing":                    {stop, "", "200"},
		"a null score":               {stop, `{"score": null}`, "200"},
		"a score as text":            {stop, `{"score": "90"}`, "200"},
		"a score in full width":      {stop, `{"score": "９０"}`, "200"},
		"a BOM and a line end":       {stop, "\uFEFF{\"score\": 90}\r\n", "200"},
		"zero, which is a score":     {stop, `{"score": 0}`, "409 already_scored"},
		"a score over 100":           {stop, `{"score": 101}`, "400 score_range score"},
		"a fraction":                 {stop, `{"score": 90.5}`, "400 score_range score"},
		"a misspelt field":           {stop, `{"scroe": 90}`, "400 unknown_field scroe"},
		"two objects":                {stop, `{} {"score": 80}`, "400 json"},
		"half an object":             {stop, `{"score": 9`, "400 json"},
		"a list":                     {stop, `[90]`, "400 json"},
		"a form":                     {stop, `score=90`, "400 json"},
		"a serial as a number":       {"POST " + api + "/sessions", `{"serial": 260105000001}`, "400 type serial"},
		"a session that is no UUID":  {"POST " + api + "/sessions/7/stop", "", "404 no_session"},
		"a session that is not here": {"POST " + api + "/sessions/" + uuid.NewString() + "/stop", "", "404 no_session"},
	} {
		t.Run(name, func(t *testing.T) { f.send(t, c.line, c.body, asOperator).is(t, c.want) })
	}
	t.Run("a body that breaks off", func(t *testing.T) {
		broken := func(r *http.Request) { r.Body = io.NopCloser(iotest.ErrReader(io.ErrUnexpectedEOF)) }
		f.send(t, stop, "", asOperator, broken).is(t, "400 body")
	})
}

func TestABodyPastItsLimitIsRefused(t *testing.T) {
	t.Parallel()
	f := inCar(t)
	start := "POST " + api + "/sessions"
	ofLength := func(n int64) trait { return func(r *http.Request) { r.ContentLength = n } }
	for name, c := range map[string]struct {
		line, body string
		limit      int64
		want       string
	}{
		"JSON":     {start, startFirst, 16 << 10, "201"},
		"a login":  {"POST /login", goodLogin, 16 << 10, "303 /"},
		"a site":   {"PUT " + api + "/site", siteFile, 2 << 20, "200"},
		"a model":  {"PUT " + modelPath, string(rig.ModelFile("car")), 64 << 10, "200"},
		"a roster": {"POST " + api + "/roster", rosterFile, 4 << 20, "200"},
	} {
		t.Run(name+" that declares its length", func(t *testing.T) {
			f.send(t, c.line, c.body, asAdmin, ofLength(c.limit)).is(t, c.want)
			refusal := f.send(t, c.line, c.body, asAdmin, ofLength(c.limit+1))
			refusal.is(t, "413 too_large")
			Equal(t, "connection", refusal.Header().Get("Connection"), "close")
		})
	}
	t.Run("a body of unknown length", func(t *testing.T) {
		f.send(t, start, strings.Repeat(" ", 16<<10), asAdmin, ofLength(-1)).is(t, "400 required candidate_id")
		f.send(t, start, strings.Repeat(" ", 16<<10+1), asAdmin, ofLength(-1)).is(t, "413 too_large")
	})
}
