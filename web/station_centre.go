package web

import (
	"cmp"
	"net/http"

	"github.com/gin-gonic/gin"
	"github.com/prometheus/client_golang/prometheus"

	"examtrack/exam"
	"examtrack/internal/archive/seal"
	"examtrack/internal/car"
	"examtrack/internal/fleet/centre"
)

type centreStation struct{ *centre.Centre }

func (centreStation) isCentre() bool { return true }

func (st centreStation) ownRoutes(s *server) []route {
	return []route{
		{http.MethodGet, "/", readers, s.fleetPage},
		{http.MethodGet, api + "/vehicles", admins, listVehicles(st.Centre)},
		{http.MethodPost, api + "/vehicles", admins, s.addVehicle(st.Centre)},
		{http.MethodPost, api + "/vehicles/:vehicle/join", admins, s.repeatJoinFile(st.Centre)},
		{http.MethodDelete, api + "/vehicles/:vehicle", admins, s.removeVehicle(st.Centre)},
		{http.MethodPut, api + "/vehicles/:vehicle/key", admins, s.acceptKey(st.Centre)},
		{http.MethodPost, api + "/vehicles/:vehicle/alarms/seen", admins, s.seeCarAlarms(st.Centre)},
	}
}

// checkHealth always passes: a centre has no recording loop, and its troubles are alarms in the status.
func (centreStation) checkHealth() error { return nil }

func (st centreStation) status() any { return st.Status() }

func (st centreStation) cars() (statuses []car.Status) {
	for _, each := range st.Status().Cars {
		status := *cmp.Or(each.Status, &car.Status{})
		status.Vehicle = each.Vehicle
		statuses = append(statuses, status)
	}
	return statuses
}

// openFeed has no points, because the status holds each car's newest one.
func (centreStation) openFeed() feed {
	return feed{changed: func() <-chan struct{} { return nil }, stop: func() {}}
}

func (st centreStation) collectMetrics(out chan<- prometheus.Metric) { collectCentre(out, st.Status()) }

func (s *server) fleetPage(c *gin.Context) error {
	return s.render(c, http.StatusOK, "fleet", gin.H{"Demo": s.Demo})
}

// acceptKey takes the key itself, so that an admin accepts the one that was shown and no later one.
func (s *server) acceptKey(at *centre.Centre) func(*gin.Context) error {
	return func(c *gin.Context) error {
		var body struct {
			Signer string `json:"signer"`
		}
		if err := readJSON(c, &body); err != nil {
			return err
		}
		vehicle := exam.Tidy(c.Param("vehicle"))
		if err := at.AcceptKey(vehicle, body.Signer); err != nil {
			return err
		}
		s.audit(c, "key", "", vehicle+" "+seal.Short(body.Signer))
		return reply(c, body, nil)
	}
}

func (s *server) seeCarAlarms(at *centre.Centre) func(*gin.Context) error {
	return func(c *gin.Context) error {
		seen, err := readSeenAlarms(c)
		if err != nil {
			return err
		}
		vehicle := exam.Tidy(c.Param("vehicle"))
		if err := at.SeeAlarms(c.Request.Context(), vehicle, seen.Through, callerOf(c).name); err != nil {
			return err
		}
		s.audit(c, "seen", "", vehicle)
		return reply(c, seen, nil)
	}
}
