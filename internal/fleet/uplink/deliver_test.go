package uplink_test

import (
	"bytes"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/google/uuid"
	"github.com/nats-io/nats.go/jetstream"

	"examtrack/exam"
	"examtrack/internal/archive/seal"
	"examtrack/internal/car"
	"examtrack/internal/fleet"
	"examtrack/internal/fleet/fleettest"
	"examtrack/internal/fleet/parcel"
	. "examtrack/internal/testkit"
	"examtrack/internal/testkit/rig"
)

// lostPoll is a short wait for news, for a car whose poll a restart may leave unanswered.
const lostPoll = 30 * moment

// restart loses what was in the queue, as the restart of a centre with its own server does.
// On a cluster the car's connection stays up, so the test need not wait for it to come back.
func (c *testCentre) restart() {
	c.stop()
	OK(c.t, Must(jetstream.New(fleettest.Connect(c.t, c.cluster))).DeleteStream(c.t.Context(), fleet.Stream))
	c.start()
}

// stallOn puts a folder where the centre would write the session's parcel, so that it gives no receipt.
func (c *testCentre) stallOn(from *testCar, s exam.Session) (name string) {
	name = seal.Hash(Must(parcel.OfSession(c.t.Context(), from.Archive.DB, s.ID, true)))
	OK(c.t, os.MkdirAll(filepath.Join(c.archive.Data.Transit(), "01-"+name), 0o700))
	return name
}

func TestAParcelOfSeveralChunksArrivesByteForByte(t *testing.T) {
	t.Parallel()
	centre, c, ctx := runCentre(t, ""), newCar(t), t.Context()
	noise := make([]byte, 2*fleet.ChunkSize) // it does not compress, so the parcel takes three chunks
	Must(rand.NewChaCha8([32]byte{}).Read(noise))
	stream := rig.Exam{}.Stream()
	raw := slices.Concat(noise, stream)
	s := Must(c.Archive.DB.Create(ctx, exam.Session{ID: uuid.New(), Candidate: First, Vehicle: "01", Origin: exam.FromReceiver, StartedAt: Start}))
	Must(c.Archive.DB.Append(ctx, &exam.Batch{Session: s.ID, Points: Assemble(stream), Raw: raw, StoppedAt: Start}))

	c.link(centre.join)
	c.awaitStatus(car.CentreStatus{Connected: true})
	var arrived bytes.Buffer
	OK(t, centre.archive.DB.WriteRaw(ctx, &arrived, s.ID))
	Equal(t, "raw bytes", seal.Hash(arrived.Bytes()), seal.Hash(raw))
}

func TestAParcelWithNoReceiptIsSentAgain(t *testing.T) {
	Slow(t)
	t.Parallel()
	centre, c := runCentre(t, fleettest.Cluster(t)), newCar(t)
	s := rig.Settled(t, c.Archive, rig.Exam{Score: new(90)})
	name := centre.stallOn(c, s)
	c.intervals.News = lostPoll
	polls := newTap[fleet.Poll](t, centre.join, fleet.Polls)
	awaitPollFor := func(parcel string) {
		t.Helper()
		Eventually(t, "the car polls for the parcel "+parcel, func() bool { return polls.next().Parcel == parcel })
	}
	c.link(centre.join)
	awaitPollFor(name)

	t.Run("not before a minute has passed", func(t *testing.T) {
		c.time.Pass(c.intervals.Resend)
		for range 3 {
			Equal(t, "the parcel that is awaited", polls.next().Parcel, name)
		}
		c.awaitStatus(car.CentreStatus{Connected: true, Backlog: 1})
	})
	t.Run("after a minute", func(t *testing.T) {
		chunks := newTap[fleet.Chunk](t, centre.join, fleet.Chunks)
		c.time.Pass(1)
		Equal(t, "the parcel that is sent", chunks.next().Parcel, name)
	})
	t.Run("at once after the centre's restart", func(t *testing.T) {
		awaitPollFor("")
		awaitPollFor(name)
		centre.restart()
		Eventually(t, "the centre has the exam", func() bool { return centre.has(s) })
		c.awaitStatus(car.CentreStatus{Connected: true})
	})
}
