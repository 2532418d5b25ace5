package uplink_test

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/google/uuid"

	"examtrack/exam"
	"examtrack/internal/archive/seal"
	"examtrack/internal/car"
	"examtrack/internal/fleet"
	"examtrack/internal/fleet/fleettest"
	. "examtrack/internal/testkit"
	"examtrack/internal/testkit/rig"
)

// restart on a cluster leaves the car's connection up, so the test need not wait for it to come back.
func (c *testCentre) restart() {
	c.stop()
	c.start()
}

func TestAParcelOfManyPiecesArrivesByteForByte(t *testing.T) {
	t.Parallel()
	centre, c := runCentre(t, ""), newCar(t)
	s, raw := noisyExam(t, c, 2*fleet.ChunkSize)
	c.link(centre.join)
	c.awaitStatus(car.CentreStatus{Connected: true})
	var arrived bytes.Buffer
	OK(t, centre.archive.DB.WriteRaw(t.Context(), &arrived, s.ID))
	Equal(t, "raw bytes", seal.Hash(arrived.Bytes()), raw)
}

// noisyExam stores an exam whose raw bytes do not compress, and returns their hash.
func noisyExam(t *testing.T, c *testCar, size int) (exam.Session, string) {
	noise := make([]byte, size)
	Must(rand.NewChaCha8([32]byte{}).Read(noise))
	stream := rig.Exam{}.Stream()
	raw := slices.Concat(noise, stream)
	s := Must(c.Archive.DB.Create(t.Context(), exam.Session{ID: uuid.New(), Candidate: First, Vehicle: "01", Origin: exam.FromReceiver, StartedAt: Start}))
	Must(c.Archive.DB.Append(t.Context(), &exam.Batch{Session: s.ID, Points: Assemble(stream), Raw: raw, StoppedAt: Start}))
	return Must(c.Archive.Settle(t.Context(), s.ID)), seal.Hash(raw)
}

func TestAnUploadThatBreaksGoesOnFromWhereItWas(t *testing.T) {
	Slow(t)
	t.Parallel()
	const size = 1 << 20
	centre, c := runCentre(t, fleettest.Cluster(t)), newCar(t)
	s, _ := noisyExam(t, c, size)
	relay, join := NewRelay(t, strings.TrimPrefix(centre.cluster, "nats://"), Network{BitsPerSecond: 4_000_000}), centre.join
	join.URL = "nats://" + relay.Address
	sentOver := func(share float64) {
		Eventually(t, "the upload is under way", func() bool { return float64(relay.Up.Load()) > share*size })
	}
	stop := c.link(join)
	sentOver(0.3)
	relay.Cut()
	relay.Mend()
	sentOver(0.6)
	stop()
	centre.restart()
	Equal(t, "it has arrived before the restarts", centre.has(s), false)
	c.link(join)

	centre.await(s)
	Equal(t, fmt.Sprintf("%d bytes were sent, which is under one and a half times its size", relay.Up.Load()), relay.Up.Load() < size*3/2, true)
}

func TestACentreThatCannotStoreAnExamRaisesAnAlarmOnBothSidesAndResumes(t *testing.T) {
	t.Parallel()
	centre, c := runCentre(t, fleettest.Cluster(t)), newCar(t)
	s := rig.Settled(t, c.Archive, rig.Exam{Score: new(90)})
	OK(t, os.WriteFile(centre.archive.Data.Transit(), nil, 0o600)) // a file where a folder is needed
	c.link(centre.join)
	alarmed := func() []bool {
		return []bool{strings.Contains(fmt.Sprint(c.Status().Alarms), "centre_failing"), strings.Contains(fmt.Sprint(centre.Status().Alarms), "inbox_failing")}
	}
	Eventually(t, "both sides have an alarm", func() bool { return !slices.Contains(alarmed(), false) })
	Contains(t, c.Status().Centre.Error, "the centre cannot go on", "not a directory")

	OK(t, os.Remove(centre.archive.Data.Transit()))
	centre.await(s)
	Eventually(t, "neither has", func() bool { return !slices.Contains(alarmed(), true) })
}
