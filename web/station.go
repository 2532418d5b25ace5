package web

import (
	"context"

	"github.com/google/uuid"
	"github.com/prometheus/client_golang/prometheus"

	"examtrack/exam"
	"examtrack/internal/car"
	"examtrack/recorder"
)

// A station is the machine that a server stands for: a car, or a centre. It holds
// all that differs between the two.
type station interface {
	Control
	StartWith(ctx context.Context, o recorder.Opening) (s exam.Session, created bool, err error)
	Cancel(ctx context.Context, id uuid.UUID, reason, actor string) (exam.Session, error)
	Move(ctx context.Context, id uuid.UUID, to exam.Candidate, actor string) (exam.Session, error)

	// isCentre is for the pages, whose menu differs.
	isCentre() bool
	// ownRoutes are those that only this kind of station has.
	ownRoutes(s *server) []route
	// checkHealth returns an error if the process should be restarted.
	checkHealth() error
	// status returns the body of GET /status.
	status() any
	// cars returns what is known of this car, or of each of the centre's.
	cars() []car.Status
	// addCarsTo gives the admin's page its cars. browsedHost is where the admin's browser has reached this server.
	addCarsTo(view *adminView, browsedHost string) error
	// openFeed returns what an event stream tells beside the status. Its stop must be called.
	openFeed() feed
	collectMetrics(out chan<- prometheus.Metric)
}
