//go:build linux

package e2e

import (
	"fmt"
	"maps"
	"net/http"
	"strings"
	"testing"

	"examtrack/internal/fleet/centre"
	. "examtrack/internal/testkit"
)

// hub is a running centre.
type hub struct {
	*server
	carsURL string
}

func newCentre(t testing.TB) hub { return launchCentre(t, t.TempDir()) }

func launchCentre(t testing.TB, data string) hub {
	address := FreeAddress(t)
	return hub{launch(t, data, "centre", "--fleet-listen", address), "nats://" + address}
}

// joinFile adds a vehicle, and returns the path of its join file.
func (c hub) joinFile(number string) string {
	return save(c, "car.join", []byte(succeed(c, "vehicle", "add", number, "--url", c.carsURL, "--data", c.data)))
}

// addCar launches a car that has joined, and waits until the centre hears it.
func (c hub) addCar(number, source, data string, args ...string) *server {
	s := launch(c.TB, data, append([]string{"serve", "--source", source, "--vehicle", number, "--join", c.joinFile(number)}, args...)...)
	c.waitCar(number, "is heard", func(st centre.CarStatus) bool { return !st.Stale && st.Status.Centre.Connected })
	return s
}

func (c hub) fleet() centre.Status { return as[centre.Status](c.get("status")) }

func (c hub) waitCar(number, what string, holds func(centre.CarStatus) bool) centre.CarStatus {
	c.Helper()
	var found centre.CarStatus
	Eventually(c, "vehicle "+number+" "+what, func() bool {
		for _, each := range c.fleet().Cars {
			if each.Vehicle == number {
				found = each
				return holds(found)
			}
		}
		return false
	})
	return found
}

// waitSameFiles waits until the centre's exports are exactly those of the cars together.
func (c hub) waitSameFiles(count int, cars ...*server) {
	c.Helper()
	Eventually(c, fmt.Sprint("both sides have the same ", count, " files"), func() bool {
		want := map[string]string{}
		for _, s := range cars {
			maps.Copy(want, tree(s.exported()))
		}
		return len(want) == count && maps.Equal(tree(c.exported()), want)
	})
}

// through returns the same centre, as cars reach it whose network the test controls.
func (c hub) through(network Network) (hub, *Relay) {
	relay := NewRelay(c.TB, strings.TrimPrefix(c.carsURL, "nats://"), network)
	return hub{c.server, "nats://" + relay.Address}, relay
}

// acceptKeys does what is left to an admin.
func (c hub) acceptKeys() {
	for _, each := range c.fleet().Cars {
		if each.OfferedKey != "" {
			_, _ = c.try(http.MethodPut, "vehicles/"+each.Vehicle+"/key", jsonOf(map[string]string{"signer": each.OfferedKey})) // the caller waits for its effect
		}
	}
}
