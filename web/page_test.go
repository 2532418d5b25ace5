package web

import (
	"slices"
	"strings"
	"testing"

	. "examtrack/internal/testkit"
	"examtrack/internal/testkit/rig"
)

func TestAPageOffersOnlyWhatItsCallerMayDo(t *testing.T) {
	t.Parallel()
	f := inCar(t)
	stopped, scored := "/records/"+f.stored(t, rig.Exam{}).ID.String(), "/records/"+f.stored(t, rig.Exam{Score: new(90)}).ID.String()
	controls := []string{`href="/records"`, `href="/kiosk"`, `id="roster-choose"`, `id="revise"`, `id="void"`, `data-drawing="site"`, `href="/admin"`, `id="import-choose"`, `id="add-token"`, `action="/logout"`}
	for name, c := range map[string]struct {
		path string
		who  trait
		want string
	}{
		"a stranger":                      {"/login", asStranger, ``},
		"an auditor's console":            {"/", asAuditor, `href="/records"`},
		"an operator's console":           {"/", asOperator, `href="/records" href="/kiosk" id="roster-choose"`},
		"an auditor at an unscored exam":  {stopped, asAuditor, `href="/records"`},
		"an operator at an unscored exam": {stopped, asOperator, `href="/records" href="/kiosk" id="revise"`},
		"an operator at a scored exam":    {scored, asOperator, `href="/records" href="/kiosk"`},
		"an admin at a scored exam":       {scored, asAdmin, `href="/records" href="/kiosk" id="revise" id="void" data-drawing="site" href="/admin"`},
		"an operator's records":           {"/records", asOperator, `href="/records" href="/kiosk"`},
		"an admin's records":              {"/records", asAdmin, `href="/records" href="/kiosk" href="/admin" id="import-choose"`},
		"an operator at the admin's page": {"/admin", asOperator, `href="/records" href="/kiosk"`},
		"an admin there":                  {"/admin", asAdmin, `href="/records" href="/kiosk" data-drawing="site" href="/admin" id="add-token"`},
	} {
		t.Run(name, func(t *testing.T) {
			page := f.get(t, c.path, c.who).is(t, "200")
			offered := slices.DeleteFunc(slices.Clone(controls), func(control string) bool { return !strings.Contains(page, control) })
			Equal(t, "controls", strings.Join(offered, " "), c.want)
		})
	}
}

func TestAnAssetHasAFixedType(t *testing.T) {
	t.Parallel()
	f := inCar(t)
	for name, want := range map[string]string{"api.js": "text/javascript", "style.css": "text/css", "icon.svg": "image/svg+xml"} {
		t.Run(name, func(t *testing.T) {
			asset := f.get(t, "/assets/"+name)
			Equal(t, "text", asset.is(t, "200"), string(Must(files.ReadFile("assets/"+name))))
			Equal(t, "type", asset.Header().Get("Content-Type"), want+"; charset=utf-8")
		})
	}
	t.Run("a missing one", func(t *testing.T) { f.get(t, "/assets/nothing.js").is(t, "404") })
}
