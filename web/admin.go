package web

import (
	"net"
	"net/http"
	"slices"
	"strings"

	"github.com/gin-gonic/gin"

	"examtrack/exam"
	"examtrack/internal/account"
	"examtrack/internal/archive/catalogue"
	"examtrack/internal/fleet/centre"
	"examtrack/recorder"
)

type adminView struct {
	attentionView
	HasNoAccount  bool
	Users, Tokens []shownAccount
	Cars          []adminCar
	Site          drawingView

	// At a centre.
	FleetURL   string
	IsLoopback bool // no other computer can dial FleetURL
}

type adminCar struct {
	enrolled
	IsEnrolled bool // otherwise it is this car itself, or is only known by its model
	Model      drawingView
	Status     centre.CarStatus
}

// adminPage shows all others only the form for their own password.
func (s *server) adminPage(c *gin.Context) error {
	var view adminView
	if !callerOf(c).is(admins) {
		return s.render(c, http.StatusOK, "admin", view)
	}
	accounts, err := s.shownAccounts()
	if err != nil {
		return err
	}
	view.attentionView, view.HasNoAccount = s.attention(), len(accounts) == 0
	for _, a := range accounts {
		if a.Kind == account.User {
			view.Users = append(view.Users, a)
		} else {
			view.Tokens = append(view.Tokens, a)
		}
	}
	if err := s.station.addCarsTo(&view, c.Request.Host); err != nil {
		return err
	}
	versions, _ := s.db.DrawingVersions(c.Request.Context()) // a damaged database must not keep an admin from the accounts
	view.addModels(versions)
	view.Site = s.siteAmong(c.Request.Context(), versions)
	return s.render(c, http.StatusOK, "admin", view)
}

func (st carStation) addCarsTo(view *adminView, _ string) error {
	view.Cars = []adminCar{{enrolled: enrolled{Vehicle: st.Status().Vehicle}}}
	return nil
}

func (st centreStation) addCarsTo(view *adminView, browsedHost string) error {
	own, _ := net.InterfaceAddrs() // the admin can type the address
	view.FleetURL = likelyURL(st.DialledURL(), browsedHost, own)
	view.IsLoopback = isLoopback(strings.TrimPrefix(st.DialledURL(), "nats://"))
	cars, err := enrolledAt(st.Centre)
	statuses := st.Status().Cars
	for _, each := range cars {
		car := adminCar{enrolled: each, IsEnrolled: true, Status: centre.CarStatus{Stale: true}}
		if at := slices.IndexFunc(statuses, func(status centre.CarStatus) bool { return status.Vehicle == each.Vehicle }); at >= 0 {
			car.Status = statuses[at]
		}
		view.Cars = append(view.Cars, car)
	}
	return err
}

// addModels also lists a vehicle that has a model in force and nothing else, so that the model can be taken out of use.
func (view *adminView) addModels(versions []exam.DrawingVersion) {
	for _, v := range versions {
		isListed := slices.ContainsFunc(view.Cars, func(car adminCar) bool { return car.Vehicle == v.Vehicle })
		if v.Kind == exam.ModelDrawing && !isListed && versionsOf(versions, v.Kind, v.Vehicle).CanBeRemoved() {
			view.Cars = append(view.Cars, adminCar{enrolled: enrolled{Vehicle: v.Vehicle}})
		}
	}
	slices.SortFunc(view.Cars, func(a, b adminCar) int { return catalogue.CompareVehicles(a.Vehicle, b.Vehicle) })
	for i, car := range view.Cars {
		view.Cars[i].Model = versionsOf(versions, exam.ModelDrawing, car.Vehicle)
	}
}

// Alarms returns those that wait in the car for an admin.
func (car adminCar) Alarms() (waiting []recorder.Notice) {
	if status := car.Status.Status; status != nil && status.Unseen != nil {
		return slices.DeleteFunc(slices.Clone(status.Alarms), func(n recorder.Notice) bool { return !slices.Contains(status.Unseen.Kinds, n.Kind) })
	}
	return nil
}
