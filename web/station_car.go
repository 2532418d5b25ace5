package web

import (
	"net/http"

	"github.com/gin-gonic/gin"
	"github.com/prometheus/client_golang/prometheus"

	"examtrack/exam"
	"examtrack/internal/car"
)

type carStation struct{ *car.Car }

func (carStation) isCentre() bool { return false }

func (carStation) ownRoutes(s *server) []route {
	return []route{
		{http.MethodGet, "/", readers, s.consolePage},
		{http.MethodGet, "/kiosk", operators | kiosk, s.kioskPage},
	}
}

func (st carStation) checkHealth() error {
	if !st.Recorder.Alive() {
		return exam.Errorf(exam.Unavailable, "stuck", "the recording loop is stuck")
	}
	return nil
}

func (st carStation) status() any { return st.Status() }

func (st carStation) cars() []car.Status { return []car.Status{st.Status()} }

func (st carStation) openFeed() feed {
	points, stop := st.Recorder.Subscribe()
	return feed{points: points, changed: st.Recorder.SessionChanged, stop: stop}
}

func (st carStation) collectMetrics(out chan<- prometheus.Metric) { collectCar(out, st.Status()) }

func (s *server) consolePage(c *gin.Context) error {
	return s.render(c, http.StatusOK, "console", gin.H{"Demo": s.Demo})
}

func (s *server) kioskPage(c *gin.Context) error { return s.render(c, http.StatusOK, "kiosk", nil) }
