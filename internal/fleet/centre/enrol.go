package centre

import (
	"cmp"
	"net/url"
	"strings"

	"examtrack/exam"
	"examtrack/internal/fleet"
)

// Vehicles returns the centre's cars, also those that have been removed.
func (c *Centre) Vehicles() (Vehicles, error) { return c.registry().Load() }

func (c *Centre) registry() Registry { return Registry(c.archive.Data.Vehicles()) }

// DialledURL returns the address that cars reach: the embedded server's, or the cluster's without any login in it.
func (c *Centre) DialledURL() string {
	var urls []string
	for part := range strings.SplitSeq(cmp.Or(c.cluster.URL, c.URL()), ",") {
		if u, err := url.Parse(strings.TrimSpace(part)); err == nil {
			urls = append(urls, u.Scheme+"://"+u.Host)
		}
	}
	return strings.Join(urls, ",")
}

// Enrol adds a car that will dial that address, and returns its join file. Every failure that a user can mend is an [exam.Error].
func (c *Centre) Enrol(number, address string) (fleet.Join, error) {
	join, joinErr := c.blankJoin(number, address)
	vehicles, err := c.Vehicles()
	if err := cmp.Or(joinErr, err); err != nil {
		return join, err
	}
	for other, v := range vehicles {
		if v.Active() && other != join.Vehicle && strings.TrimLeft(other, "0") == strings.TrimLeft(join.Vehicle, "0") {
			return join, exam.Errorf(exam.Conflict, "vehicle_exists", "vehicle %s exists, and a search for %s would find both", other, join.Vehicle)
		}
	}
	return join, c.registry().Add(&join)
}

// JoinFile returns a car's join file again. Its credentials stay as they are.
func (c *Centre) JoinFile(number, address string) (fleet.Join, error) {
	join, joinErr := c.blankJoin(number, address)
	vehicles, err := c.Vehicles()
	if err := cmp.Or(joinErr, err); err != nil {
		return join, err
	}
	if join.Secret = vehicles[join.Vehicle].Secret; join.Secret == "" {
		return join, errNoSuchVehicle(join.Vehicle)
	}
	return join, nil
}

// Withdraw takes a car's credentials away. Its exams stay.
func (c *Centre) Withdraw(number string) error { return c.registry().Remove(number) }

// blankJoin returns a join file with no credentials.
func (c *Centre) blankJoin(number, address string) (join fleet.Join, err error) {
	if join.Vehicle, err = exam.TidyVehicle(number); err != nil {
		return join, err
	}
	join.URL = strings.TrimSpace(address)
	hosts, err := fleet.ParseURLs(join.URL)
	if err != nil || hosts[0] == "0.0.0.0" || hosts[0] == "::" {
		return join, exam.FieldErrorf("url", "fleet_url", "must be nats://HOST:PORT, with the centre's address as the car reaches it")
	}
	switch {
	case c.cluster.URL == "":
		join.Certificate, err = Pin(c.archive.Data.FleetCertificate(), "")
	case c.cluster.CA == "":
		err = exam.Errorf(exam.Conflict, "no_cluster_ca", "a join file pins the cluster's certificate, so the centre must be started with --nats-ca")
	default:
		join.Certificate = c.cluster.CA
	}
	return join, err
}
