package web

import (
	"testing"

	. "examtrack/internal/testkit"
)

func TestAFailure(t *testing.T) {
	t.Parallel()
	f := inCar(t)

	t.Run("has one shape for programs", func(t *testing.T) {
		failure := f.get(t, api+"/sessions?limit=0", asAuditor)
		Equal(t, "body", decode[map[string]map[string]string](t, failure.is(t, "400 limit limit")), map[string]map[string]string{
			"error": {"code": "invalid", "reason": "limit", "field": "limit", "message": "limit must be from 1 to 500"},
		})
		Equal(t, "type", failure.Header().Get("Content-Type"), "application/json; charset=utf-8")
	})
	t.Run("is a page in their language for people", func(t *testing.T) {
		Contains(t, f.get(t, "/records/7", asAuditor).is(t, "404"), "<p>没有这场考试。</p>")
		Contains(t, f.get(t, "/records/7", asAuditor, inEnglish).is(t, "404"), "<p>There is no such exam.</p>")
	})
	t.Run("sends a stranger to log in, and remembers the page", func(t *testing.T) {
		f.get(t, "/records?vehicle=01&score=90").is(t, "303 /login?next=%2Frecords%3Fvehicle%3D01%26score%3D90")
	})
	t.Run("tells only a reader that a route is missing", func(t *testing.T) {
		f.get(t, api+"/nothing", asAuditor).is(t, "404 no_route")
		f.get(t, api+"/nothing").is(t, "401 login")
	})
	t.Run("tells only a reader that a method is wrong", func(t *testing.T) {
		f.send(t, "DELETE "+api+"/sessions", "", asAuditor).is(t, "405 no_method")
		f.send(t, "DELETE "+api+"/sessions", "").is(t, "401 login")
	})
	t.Run("of the caller is not logged", func(t *testing.T) {
		f.get(t, api+"/sessions/7", asAuditor).is(t, "404 no_session")
		lacks(t, f.log.String(), "a request failed")
	})
	t.Run("of the server keeps its cause for the log", func(t *testing.T) {
		f.refuseInserts(t, "roster")
		lacks(t, f.send(t, "POST "+api+"/roster", rosterFile, asOperator).is(t, "500 internal"), "no room")
		Contains(t, f.log.String(), "a request failed", "route="+api+"/roster", "no room")
	})
}
