package web

import (
	"net/http"

	"github.com/gin-gonic/gin"

	"examtrack/internal/trackfile"
)

const api = "/api/v1"

type route struct {
	method, path string
	handler      func(*gin.Context) error
}

func (s *server) routes() []route {
	const get, post, put = http.MethodGet, http.MethodPost, http.MethodPut
	routes := []route{
		{get, "/healthz", s.health},
		{get, api + "/status", s.status},
		{get, api + "/live", s.live},

		{post, api + "/sessions", s.startSession},
		{get, api + "/sessions", s.listSessions},
		{get, api + "/sessions/:id", s.getSession},
		{post, api + "/sessions/:id/stop", s.stopSession},
		{put, api + "/sessions/:id/score", s.scoreSession},
		{post, api + "/sessions/:id/void", s.voidSession},
		{get, api + "/sessions/:id/report", s.getReport},
		{get, api + "/sessions/:id/raw", s.downloadRaw},
	}
	for _, format := range trackfile.Formats {
		routes = append(routes, route{get, api + "/sessions/:id/track." + format.Name, s.downloadTrack(format)})
	}
	return routes
}
