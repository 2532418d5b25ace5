package web

import (
	"encoding/json"
	"strings"
	"testing"
	"time"

	"examtrack/exam"
	. "examtrack/internal/testkit"
	"examtrack/internal/testkit/rig"
)

func TestAStartOrAStopIsSafeToRepeat(t *testing.T) {
	t.Parallel()
	f := inCar(t)
	const start = "POST " + api + "/sessions"
	created := f.send(t, start, startFirst, asKiosk)
	s := decode[exam.Session](t, created.is(t, "201"))
	Equal(t, "location", created.Header().Get("Location"), pathOf(s))
	Equal(t, "the session of a second start", decode[exam.Session](t, f.send(t, start, startFirst, asKiosk).is(t, "200")).ID, s.ID)
	f.send(t, start, string(Must(json.Marshal(Second))), asKiosk).is(t, "409 already_recording")
	f.send(t, "PUT "+pathOf(s)+"/score", `{"score": 90}`, asKiosk).is(t, "409 still_recording")

	stopped := f.send(t, "POST "+pathOf(s)+"/stop", `{"score": 90}`, asKiosk).is(t, "200")
	Equal(t, "score", decode[exam.Session](t, stopped).Score, new(90))
	Equal(t, "the answer to a second stop", f.send(t, "POST "+pathOf(s)+"/stop", `{"score": 90}`, asKiosk).is(t, "200"), stopped)
	Equal(t, "actor", Must(f.db.Revisions(t.Context(), s.ID))[0].Actor, "(kiosk)")
}

func TestOnlyAnAdminWithAReasonChangesAScore(t *testing.T) {
	t.Parallel()
	f := inCar(t)
	const withReason = `{"score": 80, "reason": " appeal "}`
	scored := f.stored(t, rig.Exam{Score: new(90)})
	for name, c := range map[string]struct {
		who               trait
		route, body, want string
	}{
		"an operator":                       {asOperator, "PUT /score", `{"score": 80}`, "403 rescore"},
		"an operator with a reason":         {asOperator, "PUT /score", withReason, "403 rescore"},
		"the kiosk with a reason":           {asKiosk, "PUT /score", withReason, "403 rescore"},
		"an operator who repeats it":        {asOperator, "PUT /score", `{"score": 90}`, "200"},
		"an admin with no reason":           {asAdmin, "PUT /score", `{"score": 80}`, "400 required reason"},
		"an admin with a blank reason":      {asAdmin, "PUT /score", `{"score": 80, "reason": " "}`, "400 required reason"},
		"an admin with no score":            {asAdmin, "PUT /score", `{"reason": "appeal"}`, "400 required score"},
		"an admin who stops it again":       {asAdmin, "POST /stop", `{"score": 80}`, "409 already_scored"},
		"an admin who voids with no reason": {asAdmin, "POST /void", `{"reason": " "}`, "400 required reason"},
	} {
		t.Run(name, func(t *testing.T) {
			f.send(t, strings.Replace(c.route, " ", " "+pathOf(scored), 1), c.body, c.who).is(t, c.want)
			Equal(t, "revisions", len(Must(f.db.Revisions(t.Context(), scored.ID))), 1)
		})
	}
	t.Run("an admin with a reason", func(t *testing.T) {
		changed := decode[exam.Session](t, f.send(t, "PUT "+pathOf(scored)+"/score", withReason, asAdmin).is(t, "200"))
		Equal(t, "score", changed.Score, new(80))
		last := Must(f.db.Revisions(t.Context(), scored.ID))[1]
		Equal(t, "actor and reason", []string{last.Actor, last.Reason}, []string{"admin", "appeal"})
	})
	t.Run("nobody once it is void", func(t *testing.T) {
		f.send(t, "POST "+pathOf(scored)+"/void", `{"reason": "a stand-in drove"}`, asAdmin).is(t, "200")
		f.send(t, "PUT "+pathOf(scored)+"/score", withReason, asAdmin).is(t, "409 void")
	})
}

func TestListsOfSessions(t *testing.T) {
	t.Parallel()
	f := inCar(t)
	t.Run("an empty worklist holds no null list", func(t *testing.T) {
		Equal(t, "worklist", f.get(t, api+"/worklist", asKiosk).is(t, "200"), `{"unscored":[],"more_unscored":false,"last":null,"marks":[],"pass_mark":null}`)
	})
	unscored := f.stored(t, rig.Exam{})
	newest := f.stored(t, rig.Exam{Candidate: Second, Start: Start.Add(time.Hour), Seed: 2, Score: new(90)})

	t.Run("the worklist has those with no score, and the newest", func(t *testing.T) {
		list := decode[struct {
			Unscored []exam.Session
			Last     exam.Session
		}](t, f.get(t, api+"/worklist", asKiosk).is(t, "200"))
		Equal(t, "unscored", list.Unscored, []exam.Session{unscored})
		Equal(t, "last", list.Last, newest)
	})
	search := func(t *testing.T, query string) exam.Page {
		return decode[exam.Page](t, f.get(t, api+"/sessions?"+query, asAuditor).is(t, "200"))
	}
	t.Run("a search is filtered", func(t *testing.T) {
		Equal(t, "sessions", search(t, "candidate_id="+First.CandidateID).Sessions, []exam.Session{unscored})
	})
	t.Run("a search comes in pages, newest first", func(t *testing.T) {
		first := search(t, "limit=1")
		Equal(t, "first page", first.Sessions, []exam.Session{newest})
		Equal(t, "last page", search(t, "limit=1&cursor="+first.Next), exam.Page{Sessions: []exam.Session{unscored}})
	})
	t.Run("a wrong filter is named", func(t *testing.T) {
		f.get(t, api+"/sessions?from=yesterday", asAuditor).is(t, "400 date from")
	})
}
