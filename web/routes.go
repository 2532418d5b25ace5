package web

import (
	"net/http"

	"github.com/gin-gonic/gin"

	"examtrack/internal/account"
	"examtrack/internal/format/trackfile"
)

const api = "/api/v1"

type route struct {
	method, path string
	allowed      group
	handler      func(*gin.Context) error
}

func (s *server) routes() []route {
	const get, post, put, remove = http.MethodGet, http.MethodPost, http.MethodPut, http.MethodDelete
	routes := []route{
		{get, "/healthz", anyone, s.health},
		{get, "/metrics", readers, s.metrics()},
		{get, "/assets/:name", anyone, serveAsset},
		{get, "/login", anyone, s.loginPage},
		{post, "/login", anyone, s.login},
		{post, "/logout", anyone, s.logout},

		{get, "/records", readers, s.recordsPage},
		{get, "/records/:id", readers, s.examPage},
		{get, "/overview", readers, s.overviewPage},
		{get, "/audit", readers, s.auditPage},
		{get, "/admin", readers, s.adminPage},

		{get, api + "/openapi.yaml", readers, serveOpenAPI},
		{get, api + "/status", readers | kiosk, s.status},
		{get, api + "/live", readers | kiosk, s.live},
		{get, api + "/worklist", readers | kiosk, s.worklist},
		{get, api + "/roster", readers | kiosk, s.getRoster},
		{post, api + "/roster", operators, s.uploadRoster},
		{remove, api + "/roster", operators, s.clearRoster},
		{get, api + "/site", readers | kiosk, s.getSite},
		{put, api + "/site", admins, s.uploadSite},
		{remove, api + "/site", admins, s.clearSite},
		{post, api + "/site/preview", admins, s.previewSite},
		{get, api + "/vehicles/:vehicle/model", readers, s.getModel},
		{put, api + "/vehicles/:vehicle/model", admins, s.uploadModel},
		{remove, api + "/vehicles/:vehicle/model", admins, s.clearModel},
		{post, api + "/vehicles/:vehicle/model/preview", admins, s.previewModel},
		{get, api + "/drawings", readers, s.listDrawings},
		{get, api + "/drawings/:kind/:sha256", readers, s.getDrawing},
		{put, api + "/clock", admins, s.confirmClock},
		{get, api + "/alarms", readers, s.listAlarms},
		{post, api + "/alarms/seen", admins, s.seeAlarms},
		{get, api + "/audit", readers, s.getAudit},
		{get, api + "/audit.xlsx", readers, s.downloadAudit},
		{get, api + "/archive.zip", readers, s.downloadZip},
		{get, api + "/overview", readers, s.getOverview},
		{get, api + "/overview.xlsx", readers, s.downloadOverview},
		{post, api + "/verify", readers, s.verify},
		{post, api + "/import", admins, s.importFiles},

		{get, api + "/accounts", admins, s.listAccounts},
		{post, api + "/users", admins, s.addUser},
		{put, api + "/users/:account/role", admins, s.setRole},
		{put, api + "/users/:account/password", admins, s.resetPassword},
		{remove, api + "/users/:account", admins, s.removeAccount(account.User)},
		{post, api + "/tokens", admins, s.addToken},
		{remove, api + "/tokens/:account", admins, s.removeAccount(account.Token)},
		{put, api + "/password", readers, s.changePassword},

		{post, api + "/sessions", operators | kiosk, s.startSession},
		{get, api + "/sessions", readers, s.listSessions},
		{get, api + "/sessions/:id", readers, s.getSession},
		{post, api + "/sessions/:id/stop", operators | kiosk, s.stopSession},
		{put, api + "/sessions/:id/score", operators | kiosk, s.scoreSession},
		{post, api + "/sessions/:id/cancel", operators | kiosk, s.cancelSession},
		{put, api + "/sessions/:id/candidate", operators | kiosk, s.moveSession},
		{post, api + "/sessions/:id/void", admins, s.voidSession},
		{post, api + "/sessions/:id/marks", operators, s.addMark},
		{get, api + "/sessions/:id/marks", readers, s.listMarks},
		{get, api + "/sessions/:id/flags", readers, s.listFlags},
		{get, api + "/sessions/:id/report", readers, s.getReport},
		{get, api + "/sessions/:id/points", readers | kiosk, s.getPoints},
		{get, api + "/sessions/:id/measures", readers, s.measuring(getMeasures)},
		{get, api + "/sessions/:id/clearances", readers, s.measuring(getClearances)},
		{get, api + "/sessions/:id/raw", readers, s.downloadRaw},
		{get, api + "/sessions/:id/track.seal", readers, s.downloadSeal},
	}
	for _, format := range trackfile.Formats {
		routes = append(routes, route{get, api + "/sessions/:id/track." + format.Name, readers, s.downloadTrack(format)})
	}
	return append(routes, s.station.ownRoutes(s)...)
}
