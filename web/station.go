package web

import (
	"github.com/prometheus/client_golang/prometheus"
)

// A station is the machine that a server stands for: a car, or a centre. It holds
// all that differs between the two.
type station interface {
	Control

	// isCentre is for the pages, whose menu differs.
	isCentre() bool
	// ownRoutes are those that only this kind of station has.
	ownRoutes(s *server) []route
	// checkHealth returns an error if the process should be restarted.
	checkHealth() error
	// status returns the body of GET /status.
	status() any
	// openFeed returns what an event stream tells beside the status. Its stop must be called.
	openFeed() feed
	collectMetrics(out chan<- prometheus.Metric)
}
