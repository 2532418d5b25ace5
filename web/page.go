package web

import (
	"bytes"
	"cmp"
	"embed"
	"html/template"
	"mime"
	"net/http"
	"path"
	"time"

	"github.com/gin-gonic/gin"

	"examtrack/internal/archive/seal"
)

//go:embed templates assets openapi.yaml
var files embed.FS

// page is what every template gets.
type page struct {
	Name, Lang, SwitchURL string
	User                  string // empty unless logged in
	IsCentre              bool
	CanRead               bool
	CanOperate, IsAdmin   bool
	Now                   time.Time
	Data                  any
}

// parsePages returns the templates in one language.
func parsePages(t texts, zone *time.Location) *template.Template {
	return template.Must(template.New("").Funcs(template.FuncMap{
		"t":           t.say,
		"explain":     t.explain,
		"texts":       func() texts { return t },
		"zone":        zone.String,
		"local":       func(at time.Time) string { return at.In(zone).Format(time.DateTime) },
		"clock":       func(at time.Time) string { return at.In(zone).Format(time.TimeOnly) },
		"offset":      func(at time.Time) string { return at.In(zone).Format("UTC-07:00") },
		"finding":     t.finding,
		"findingName": t.findingName,
		"flag":        t.flag,
		"state":       t.state,
		"actor":       t.actor,
		"action":      t.action,
		"actions":     t.actions,
		"detail":      t.detail,
		"notice":      func(kind string) string { return cmp.Or(t["notice."+kind], kind) },
		"sealKey":     seal.Short,
		"deref":       func(n *int) int { return *n },
		"list":        func(items ...string) []string { return items },
	}).ParseFS(files, "templates/*.html"))
}

func (s *server) render(c *gin.Context, status int, name string, data any) error {
	who := callerOf(c)
	p := page{Name: name, Lang: languageOf(c), CanRead: who.is(readers), CanOperate: who.is(operators | kiosk), IsAdmin: who.is(admins), Data: data}
	p.IsCentre, p.Now = s.station.isCentre(), s.station.Now()
	if who.loggedIn {
		p.User = who.name
	}
	query := c.Request.URL.Query()
	query.Set("lang", map[string]string{"zh": "en", "en": "zh"}[p.Lang])
	p.SwitchURL = "?" + query.Encode()

	var html bytes.Buffer
	if err := s.pages[p.Lang].ExecuteTemplate(&html, name+".html", p); err != nil {
		return err
	}
	c.Data(status, "text/html; charset=utf-8", html.Bytes())
	return nil
}

// assetTypes are fixed, because Windows' registry can call a script plain text.
var assetTypes = map[string]string{".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml", ".yaml": "application/yaml"}

func serveAsset(c *gin.Context) error   { return serveFile(c, "assets/"+c.Param("name")) }
func serveOpenAPI(c *gin.Context) error { return serveFile(c, "openapi.yaml") }

func serveFile(c *gin.Context, name string) error {
	data, err := files.ReadFile(name)
	if err != nil {
		return noRoute(c)
	}
	c.Data(http.StatusOK, mime.FormatMediaType(assetTypes[path.Ext(name)], map[string]string{"charset": "utf-8"}), data)
	return nil
}
