package centre

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"examtrack/internal/archive"
	"examtrack/internal/archive/seal"
	"examtrack/internal/fleet"
	. "examtrack/internal/testkit"
	"examtrack/internal/testkit/rig"
)

// testCentre is a centre that runs its own server on loopback. Its clock stands still until the test moves it.
type testCentre struct {
	*Centre
	t        *testing.T
	time     *Clock
	log      *Buffer
	registry Registry
}

// runCentre starts a centre whose time-outs are too long for a loaded machine to reach, unless adjust shortens them.
func runCentre(t *testing.T, adjust ...func(*Intervals)) *testCentre {
	t.Helper()
	intervals := DefaultIntervals
	intervals.Refresh, intervals.Retry, intervals.Arrival = 50*time.Millisecond, 10*time.Millisecond, time.Millisecond
	intervals.LongestPoll, intervals.Answer = time.Minute, time.Minute
	for _, change := range adjust {
		change(&intervals)
	}
	c := &testCentre{t: t, time: NewClock(Start), log: &Buffer{}}
	a := rig.Archive(t, archive.Config{Logger: slog.New(slog.NewTextHandler(c.log, nil))})
	c.registry = Registry(a.Data.Vehicles())
	c.Centre = Must(New(t.Context(), a, Config{Listen: "127.0.0.1:0", Clock: c.time, Intervals: intervals}))
	rig.Run(t, func(ctx context.Context) {
		if err := c.Run(ctx); err != nil {
			t.Error(err)
		}
	})
	return c
}

func (c *testCentre) statusOf(number string) CarStatus {
	cars := c.Status().Cars
	if at := slices.IndexFunc(cars, func(s CarStatus) bool { return s.Vehicle == number }); at >= 0 {
		return cars[at]
	}
	return CarStatus{}
}

// dial makes one attempt to log in.
func (c *testCentre) dial(user, password string, options ...nats.Option) (*nats.Conn, error) {
	options = append(options, nats.UserInfo(user, password), nats.RetryOnFailedConnect(false), nats.NoReconnect(), nats.Timeout(time.Minute))
	conn, err := fleet.Dial(c.URL(), Must(Pin(c.archive.Data.FleetCertificate(), "")), func(error) {}, options...)
	c.t.Cleanup(conn.Close)
	return conn, err
}

// testCar is a connection with a car's credentials, on which the test speaks the protocol itself.
// The tests of package uplink join the real car's end to a centre.
type testCar struct {
	fleet.Join
	t      *testing.T
	centre *testCentre
	conn   *nats.Conn
	signer string
	beats  int64
}

// connect adds a car that has not yet shown a key.
func (c *testCentre) connect(number string) *testCar {
	c.t.Helper()
	car := &testCar{Join: fleet.Join{Vehicle: number}, t: c.t, centre: c}
	OK(c.t, c.registry.Add(&car.Join))
	car.conn = Must(c.dial(fleet.UserOf(number), car.Secret.Password(), nats.CustomInboxPrefix(fleet.Down(number, fleet.Replies))))
	OK(c.t, c.refreshCars())
	return car
}

// join adds a car and has its key pinned.
func (c *testCentre) join(number, signer string) *testCar {
	c.t.Helper()
	car := c.connect(number)
	car.signer = signer
	Equal(c.t, "the first key is accepted", car.poll(fleet.Poll{Signer: signer}).KeyAccepted, true)
	return car
}

func newKey(t *testing.T) seal.Key { return Must(seal.LoadKey(filepath.Join(QuickDir(t), "seal.key"))) }

func newSigner(t *testing.T) string { return newKey(t).Signer() }

func (car *testCar) ask(want fleet.Want) (slice fleet.Slice) {
	car.t.Helper()
	ask := fleet.Ask{Centre: car.centre.run, Want: want, Length: fleet.ChunkSize}
	OK(car.t, car.Secret.Request(car.t.Context(), car.conn, fleet.Up(car.Vehicle, fleet.Asks), ask, &slice))
	return slice
}

func (car *testCar) send(whole []byte, from, to int) (progress fleet.Progress) {
	car.t.Helper()
	piece := &fleet.Piece{Centre: car.centre.run, Parcel: seal.Hash(whole), Size: int64(len(whole)), Offset: int64(from), Payload: fleet.Payload{Data: whole[from:to]}}
	OK(car.t, car.Secret.Request(car.t.Context(), car.conn, fleet.Up(car.Vehicle, fleet.Pieces), piece, &progress))
	return progress
}

// poll asks again while the centre is still starting.
func (car *testCar) poll(question fleet.Poll) (news fleet.News) {
	car.t.Helper()
	ctx, cancel := context.WithTimeout(car.t.Context(), 30*time.Second)
	defer cancel()
	var err error
	Eventually(car.t, "the centre listens", func() bool {
		err = car.Secret.Request(ctx, car.conn, fleet.Up(car.Vehicle, fleet.Polls), question, &news)
		return !errors.Is(err, nats.ErrNoResponders)
	})
	OK(car.t, err)
	return news
}

// beat returns once the centre has heard it.
func (car *testCar) beat(beat fleet.Beat) {
	car.t.Helper()
	car.beats++
	beat.Status.Receiver.Epochs = car.beats
	subject := fleet.Up(car.Vehicle, fleet.Beats)
	OK(car.t, car.conn.Publish(subject, Must(car.Secret.Wrap(subject, beat))))
	Eventually(car.t, "the centre has heard the beat", func() bool {
		status := car.centre.statusOf(car.Vehicle).Status
		return status != nil && status.Receiver.Epochs == car.beats
	})
}

func (car *testCar) enqueue(secret fleet.Secret, chunk fleet.Chunk) {
	car.t.Helper()
	subject, queue := fleet.Up(car.Vehicle, fleet.Chunks), Must(jetstream.New(car.conn))
	Eventually(car.t, "the queue takes the chunk", func() bool {
		_, err := queue.Publish(car.t.Context(), subject, Must(secret.Wrap(subject, chunk)), jetstream.WithRetryAttempts(0))
		return err == nil
	})
}

func (car *testCar) receipt(parcel string) fleet.Receipt {
	car.t.Helper()
	return *car.poll(fleet.Poll{Signer: car.signer, Parcel: parcel}).Receipt
}

func onlyChunk(packed []byte) fleet.Chunk {
	return fleet.Chunk{Parcel: seal.Hash(packed), Count: 1, Data: packed}
}

// deliver sends a parcel that fits in one chunk.
func (car *testCar) deliver(packed []byte) fleet.Receipt {
	car.t.Helper()
	car.enqueue(car.Secret, onlyChunk(packed))
	return car.receipt(seal.Hash(packed))
}

func TestACentreStartsWithNoChunksInTransit(t *testing.T) {
	t.Parallel()
	a := rig.Archive(t, archive.Config{})
	leftOver := filepath.Join(a.Data.Transit(), "01-"+strings.Repeat("0", 64))
	OK(t, errors.Join(os.MkdirAll(a.Data.Transit(), 0o700), os.WriteFile(leftOver, nil, 0o600)))

	// The start gets as far as the port, which is taken.
	_, err := New(t.Context(), a, Config{Listen: Listen(t).Addr().String()})
	Contains(t, fmt.Sprint(err), "--fleet-listen")
	_, err = os.Stat(leftOver)
	Equal(t, "the left-over is gone", errors.Is(err, os.ErrNotExist), true)
}
