package uplink_test

import (
	"context"
	"fmt"
	"log/slog"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats.go"

	"examtrack/exam"
	"examtrack/internal/archive"
	"examtrack/internal/car"
	"examtrack/internal/fleet"
	"examtrack/internal/fleet/centre"
	"examtrack/internal/fleet/fleettest"
	"examtrack/internal/fleet/uplink"
	"examtrack/internal/receiver/sim"
	. "examtrack/internal/testkit"
	"examtrack/internal/testkit/rig"
)

const moment = 10 * time.Millisecond

// testCentre is a real centre that knows vehicle 01. Its clock stands still, so no car goes stale on a loaded machine.
type testCentre struct {
	*centre.Centre
	t       *testing.T
	archive *archive.Archive
	cluster string // empty if the centre runs its own server
	join    fleet.Join
	stop    func()
}

func runCentre(t *testing.T, cluster string) *testCentre {
	t.Helper()
	c := &testCentre{t: t, archive: rig.Archive(t, archive.Config{}), cluster: cluster}
	c.archive.CarKeys = centre.Registry(c.archive.Data.Vehicles()).Keys
	c.join = fleet.Join{Vehicle: "01", URL: cluster, Certificate: Must(centre.Pin(c.archive.Data.FleetCertificate(), ""))}
	OK(t, centre.Registry(c.archive.Data.Vehicles()).Add(&c.join))
	c.start()
	if cluster == "" {
		c.join.URL = c.URL()
	}
	return c
}

func (c *testCentre) start() {
	intervals := centre.DefaultIntervals
	intervals.Refresh, intervals.Retry, intervals.LongestPoll = 10*moment, 5*moment, 5*moment
	intervals.Answer, intervals.Arrival = time.Minute, time.Minute
	running := Must(centre.New(c.t.Context(), c.archive, centre.Config{Listen: "127.0.0.1:0", URL: c.cluster, Clock: NewClock(Start), Intervals: intervals}))
	c.Centre = running
	c.stop = rig.Run(c.t, func(ctx context.Context) {
		if err := running.Run(ctx); err != nil {
			c.t.Error(err)
		}
	})
}

// has reports whether the centre's own records hold the session, in that state and with that score.
func (c *testCentre) has(s exam.Session) bool {
	stored, err := c.archive.DB.Session(c.t.Context(), s.ID)
	return err == nil && stored.State == s.State && stored.FileName == s.FileName
}

func (c *testCentre) await(s exam.Session) {
	c.t.Helper()
	Eventually(c.t, "the centre has "+s.Stem(), func() bool { return c.has(s) })
}

// testCar is vehicle 01 with a running recorder. Its link's clock stands still until the test moves it.
type testCar struct {
	*rig.Car
	t         *testing.T
	time      *Clock
	log       *Buffer
	intervals uplink.Intervals
}

func newCar(t *testing.T) *testCar {
	return carOn(t, func(config archive.Config) *archive.Archive { return rig.Archive(t, config) })
}

func carOn(t *testing.T, open func(archive.Config) *archive.Archive) *testCar {
	c := &testCar{t: t, time: NewClock(Start), log: &Buffer{}, intervals: uplink.DefaultIntervals}
	c.intervals.Beat, c.intervals.Idle, c.intervals.Retry = 5*moment, 2*moment, moment
	c.intervals.Answer = time.Second // for a request that a restart has left unanswered
	c.Car = rig.NewCar(t, open(archive.Config{Logger: slog.New(slog.NewTextHandler(c.log, nil))}), "01")
	return c
}

func (c *testCar) link(join fleet.Join) (stop func()) {
	return rig.Run(c.t, uplink.New(c.Car.Car, uplink.Config{Join: join, Clock: c.time, Intervals: c.intervals}).Run)
}

func (c *testCar) awaitStatus(want car.CentreStatus) {
	c.t.Helper()
	Eventually(c.t, "the car's status is as wanted", func() bool { return *c.Status().Centre == want })
}

func (c *testCar) awaitLog(text string) {
	c.t.Helper()
	Eventually(c.t, "the car logs: "+text, func() bool { return strings.Contains(c.log.String(), text) })
}

// tap shows what vehicle 01 sends of one kind on a cluster.
type tap[T any] struct {
	t            *testing.T
	secret       fleet.Secret
	subscription *nats.Subscription
}

func newTap[T any](t *testing.T, join fleet.Join, kind fleet.Kind) tap[T] {
	conn := fleettest.Connect(t, join.URL)
	subscription := Must(conn.SubscribeSync(fleet.Up("01", kind)))
	OK(t, conn.Flush())
	return tap[T]{t, join.Secret, subscription}
}

func (tp tap[T]) next() (v T) {
	tp.t.Helper()
	msg, err := tp.subscription.NextMsg(time.Minute)
	OK(tp.t, err)
	OK(tp.t, tp.secret.Unwrap(msg.Subject, msg.Data, &v))
	return v
}

// joinWithNoCentre returns a join file for a cluster on which no centre runs.
func joinWithNoCentre(t *testing.T) fleet.Join {
	return fleet.Join{Vehicle: "01", URL: fleettest.Cluster(t), Secret: fleet.NewSecret()}
}

func TestWithNoCentreACarBeatsSaysWhyAndKeepsItsExams(t *testing.T) {
	t.Parallel()
	c, join := newCar(t), joinWithNoCentre(t)
	rig.Settled(t, c.Archive, rig.Exam{Score: new(90)})
	stream := Epochs(Receiver(sim.Config{Dialect: "nmea"}), 0, 10)
	c.Send(stream)
	Eventually(t, "the car sees satellites", func() bool { return len(c.Status().Receiver.Sky) > 0 })
	beats := newTap[fleet.Beat](t, join, fleet.Beats)
	c.link(join)

	status := beats.next().Status
	Equal(t, "bytes in the beat", status.Receiver.Bytes, int64(len(stream)))
	Equal(t, "satellites in the beat", status.Receiver.Sky, nil)
	c.awaitStatus(car.CentreStatus{Error: "the centre does not answer: " + nats.ErrNoResponders.Error(), Backlog: 1})
	nextYear := Start.AddDate(1, 0, 0)
	Equal(t, "exams that retention removes", Must(c.Archive.RemoveExpired(t.Context(), exam.Retention{Cutoff: nextYear}, nextYear)), 0)
}

func TestACarDoesNotTalkToAnotherCentre(t *testing.T) {
	t.Parallel()
	c, join := newCar(t), runCentre(t, "").join
	join.Certificate = Must(centre.Pin(filepath.Join(t.TempDir(), "other.pem"), ""))
	c.link(join)
	c.awaitLog("not the pinned one")
	Eventually(t, "the status says why", func() bool {
		return strings.Contains(fmt.Sprint(c.Status().Warnings), "the join file does not fit the centre")
	})
	Equal(t, "connected", c.Status().Centre.Connected, false)
}

func TestAWithdrawnJoinFileShowsOnBothSides(t *testing.T) {
	t.Parallel()
	centre, c := runCentre(t, ""), newCar(t)
	join := centre.join
	join.Secret = fleet.NewSecret()
	c.link(join)
	Eventually(t, "the car says so", func() bool { return c.Status().Centre.Hindrance == car.LinkFailing })
	Contains(t, centre.Status().Cars[0].Problem, "its login is refused")
}
