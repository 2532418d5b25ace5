package web

import (
	"testing"

	. "examtrack/internal/testkit"
)

func TestASiteStaysUntilAGoodFileOrARemovalReplacesIt(t *testing.T) {
	t.Parallel()
	f := inCar(t)
	const none, line = `{"type":"MultiLineString","coordinates":[]}`, `{"type":"MultiLineString","coordinates":[[[117,31],[117.001,31.001]]]}`
	shown := func() string { return f.get(t, api+"/site", asKiosk).is(t, "200") }
	Equal(t, "at first", shown(), none)

	Equal(t, "answer", f.send(t, "PUT "+api+"/site", siteFile, asAdmin).is(t, "200"), line)
	Contains(t, f.lastAudit(t), "admin site ")
	f.send(t, "PUT "+api+"/site", "<kml/>", asAdmin).is(t, "400 site_json")
	Equal(t, "after a bad file", shown(), line)

	f.send(t, "DELETE "+api+"/site", "", asAdmin).is(t, "200")
	Equal(t, "after the removal", shown(), none)
}
