package uplink

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/nats-io/nats.go"

	"examtrack/exam"
	"examtrack/internal/car"
	"examtrack/internal/fleet"
	"examtrack/internal/host/logging"
)

// task is something that the link does, named by what its failure means.
type task string

const (
	joining  task = "the join file is not noted"
	rostered task = "the roster is not taken"
	drawn    task = "the car's model or the site is not taken"
	sharing  task = "the centre's rules or the other cars' results are not taken"
	carrying task = "exams wait"
	packing  task = "an exam cannot be sent"
)

// centreTrouble is a failure on the centre's side, in its own words.
type centreTrouble string

func (t centreTrouble) Error() string { return "the centre cannot go on: " + string(t) }

// era is a state of the centre's archive. Whenever it changes, the centre may have lost or regained exams.
type era struct {
	run    string
	mended int64
}

func eraOf(news fleet.News) era { return era{news.Run, news.Mended} }

// view is what the car knows of its link. Each change goes to the car's status at once.
type view struct {
	car *car.Car

	mu               sync.Mutex
	run              string     // the centre's
	news             fleet.News // the last that came
	outage           error      // why the last poll had no answer; nil if it had one
	refusal          error      // why the last connection was turned away, or turned the server away
	latest, quickest time.Duration
	roster           string // the version that the car has
	compared         era
	backlog, refused int
	refusedRemovals  int
	failures         map[task]error
	changed          chan struct{} // closed when there is other news
}

func newView(c *car.Car) *view {
	c.SetCentre(car.CentreStatus{})
	return &view{car: c, outage: errors.New("it has not been asked yet"), failures: map[task]error{}, changed: make(chan struct{})}
}

func (v *view) update(change func()) {
	v.mu.Lock()
	defer v.mu.Unlock()
	change()
	v.car.SetCentre(v.status())
}

// status shows the link as up only once the two sides have compared, because only then is the backlog true.
func (v *view) status() car.CentreStatus {
	s := car.CentreStatus{Backlog: v.backlog, Refused: v.refused + v.refusedRemovals, KeyPending: v.news.Run != "" && !v.news.KeyAccepted}
	s.Hindrance, s.Error = v.hindrance()
	s.Connected = v.outage == nil && (v.compared == eraOf(v.news) || s.KeyPending || s.Hindrance != "")
	s.KeyPending = s.KeyPending && v.news.KeyProblem == ""
	s.Error = logging.Mask(s.Error)
	return s
}

func (v *view) hindrance() (car.Hindrance, string) {
	switch {
	case v.outage != nil && v.refusal != nil:
		return car.LinkFailing, fmt.Sprintf("the join file does not fit the centre: %v", v.refusal)
	case v.outage != nil:
		return "", fmt.Sprint("the centre does not answer: ", v.outage)
	case v.news.Protocol < fleet.Protocol:
		return car.CentreOutdated, "the centre runs an older release, which cannot check this car's exams; they wait in the car until the centre is upgraded"
	case v.news.KeyProblem != "":
		return car.LinkFailing, "the centre does not accept this car: " + v.news.KeyProblem
	}
	if len(v.failures) == 0 {
		return "", ""
	}
	failed := slices.Sorted(maps.Keys(v.failures))
	for _, each := range failed {
		if _, atCentre := errors.AsType[centreTrouble](v.failures[each]); atCentre {
			return car.CentreFailing, fmt.Sprintf("%s: %v", each, v.failures[each])
		}
	}
	return car.LinkFailing, fmt.Sprintf("%s: %v", failed[0], v.failures[failed[0]])
}

// hear takes the answer to a poll.
func (v *view) hear(news fleet.News, roundTrip time.Duration) {
	v.update(func() {
		before, wasOut := v.news, v.outage != nil
		v.news, v.outage, v.refusal, v.latest = news, nil, nil, roundTrip
		if wasOut || roundTrip < v.quickest { // after an outage the way may be another
			v.quickest = roundTrip
		}
		if !news.KeyAccepted {
			v.compared = era{}
		}
		sameLists := before.RosterVersion == news.RosterVersion &&
			slices.EqualFunc(before.Drawings, news.Drawings, func(a, b exam.DrawingVersion) bool { return a.ID == b.ID })
		if wasOut || eraOf(before) != eraOf(news) || before.KeyAccepted != news.KeyAccepted || !sameLists {
			close(v.changed)
			v.changed = make(chan struct{})
		}
	})
}

// greet takes a centre's run, which is all that it tells a car that has not named it.
func (v *view) greet(run string) {
	v.update(func() { v.run, v.outage = run, errors.New("it has only just been reached") })
}

func (v *view) lose(why error) { v.update(func() { v.outage = why }) }

// noteDialError keeps the errors that no waiting mends.
func (v *view) noteDialError(err error) {
	if errors.Is(err, fleet.ErrNotPinned) || strings.Contains(strings.ToLower(err.Error()), nats.AUTHORIZATION_ERR) {
		v.update(func() { v.refusal = err })
	}
}

func (v *view) setFailure(of task, err error) {
	v.update(func() {
		v.failures[of] = err
		if err == nil {
			delete(v.failures, of)
		}
	})
}

func (v *view) setRoster(version string) { v.update(func() { v.roster = version }) }

func (v *view) setRefusedRemovals(count int) { v.update(func() { v.refusedRemovals = count }) }

// countBacklog reads under the lock, so that an older count never follows a newer one.
func (v *view) countBacklog(ctx context.Context, then func()) {
	v.update(func() {
		if waiting, refused, err := v.car.Archive.DB.Backlog(ctx); err == nil { // the courier shows why not
			v.backlog, v.refused = waiting, refused
		}
		if then != nil {
			then()
		}
	})
}

// noteCompared says that the outbox now holds all that the centre lacked in that era.
func (v *view) noteCompared(ctx context.Context, then era) {
	v.countBacklog(ctx, func() { v.compared = then })
}

// standing is the link at one moment.
type standing struct {
	news     fleet.News
	accepted bool // the centre answers, and has accepted the car's key
	compared bool
	roster   string
	changed  <-chan struct{}
}

func (v *view) standing() standing {
	v.mu.Lock()
	defer v.mu.Unlock()
	return standing{v.news, v.outage == nil && v.news.KeyAccepted, v.compared == eraOf(v.news), v.roster, v.changed}
}

// inStep reports whether what the outbox calls delivered is at the centre now.
func (v *view) inStep() bool {
	s := v.standing()
	return s.accepted && s.compared
}

func (v *view) centreRun() string {
	v.mu.Lock()
	defer v.mu.Unlock()
	return v.run
}

// roundTrips returns that of the last poll, and the quickest since the last outage.
func (v *view) roundTrips() (latest, quickest time.Duration) {
	v.mu.Lock()
	defer v.mu.Unlock()
	return v.latest, v.quickest
}
