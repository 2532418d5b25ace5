package web

import (
	"maps"
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"slices"

	"github.com/gin-gonic/gin"

	"examtrack/exam"
	"examtrack/internal/archive/catalogue"
	"examtrack/internal/archive/seal"
	"examtrack/internal/fleet/centre"
)

// enrolled is a car that may connect.
type enrolled struct {
	Vehicle string `json:"vehicle"`
	Key     string `json:"key"` // the end of its newest seal key; empty until it has connected
}

func enrolledAt(at *centre.Centre) ([]enrolled, error) {
	vehicles, err := at.Vehicles()
	cars := []enrolled{}
	for _, number := range slices.SortedFunc(maps.Keys(vehicles), catalogue.CompareVehicles) {
		v, car := vehicles[number], enrolled{Vehicle: number}
		if len(v.Signers) > 0 {
			car.Key = seal.Short(v.Signers[len(v.Signers)-1])
		}
		if v.Active() {
			cars = append(cars, car)
		}
	}
	return cars, err
}

func listVehicles(at *centre.Centre) func(*gin.Context) error {
	return func(c *gin.Context) error {
		cars, err := enrolledAt(at)
		return reply(c, gin.H{"vehicles": cars}, err)
	}
}

func (s *server) addVehicle(at *centre.Centre) func(*gin.Context) error {
	return func(c *gin.Context) error {
		var body struct {
			Vehicle string `json:"vehicle"`
			URL     string `json:"url"`
		}
		if err := readJSON(c, &body); err != nil {
			return err
		}
		join, err := at.Enrol(body.Vehicle, body.URL)
		if err == nil {
			s.audit(c, "vehicle_add", "", join.Vehicle)
			c.JSON(http.StatusCreated, join)
		}
		return err
	}
}

func (s *server) repeatJoinFile(at *centre.Centre) func(*gin.Context) error {
	return func(c *gin.Context) error {
		var body struct {
			URL string `json:"url"`
		}
		if err := readJSON(c, &body); err != nil {
			return err
		}
		join, err := at.JoinFile(c.Param("vehicle"), body.URL)
		if err == nil {
			s.audit(c, "download", "", "join "+join.Vehicle)
		}
		return reply(c, join, err)
	}
}

func (s *server) removeVehicle(at *centre.Centre) func(*gin.Context) error {
	return func(c *gin.Context) error {
		number := exam.Tidy(c.Param("vehicle"))
		err := at.Withdraw(number)
		if err == nil {
			s.audit(c, "vehicle_remove", "", number)
		}
		return reply(c, gin.H{}, err)
	}
}

// likelyURL guesses where cars reach a centre that listens on every address: where this browser did, or else at an address of this machine.
func likelyURL(listening, browsedHost string, own []net.Addr) string {
	u, err := url.Parse(listening)
	if err != nil {
		return listening
	}
	if ip, err := netip.ParseAddr(u.Hostname()); err != nil || !ip.IsUnspecified() {
		return listening
	}
	host := (&url.URL{Host: browsedHost}).Hostname()
	for _, address := range own {
		if network, ok := address.(*net.IPNet); ok && isLoopback(host) && network.IP.To4() != nil && network.IP.IsGlobalUnicast() {
			host = network.IP.String()
		}
	}
	return u.Scheme + "://" + net.JoinHostPort(host, u.Port())
}
