package uplink_test

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/google/uuid"

	"examtrack/exam"
	"examtrack/internal/archive/seal"
	"examtrack/internal/car"
	"examtrack/internal/fleet"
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
	centre, c, ctx := runCentre(t, ""), newCar(t), t.Context()
	noise := make([]byte, 2*fleet.ChunkSize) // it does not compress, so the parcel takes many pieces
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
