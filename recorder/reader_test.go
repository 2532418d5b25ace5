package recorder_test

import (
	"testing"
	"time"

	"examtrack/internal/receiver/sim"
	. "examtrack/internal/testkit"
)

func TestHalfALineIsNeverJoinedAcrossALoss(t *testing.T) {
	withRig(t, sim.Config{}, func(r *rig) {
		r.start()
		before := r.play(0, 5)
		halved := r.receiver.AppendEpoch(nil, 5)
		r.send(halved[:60])
		r.wire.plug(false)
		Equal(r, "alarms", r.alarms(), "receiver_lost")
		Equal(r, "connected", r.Status().Receiver.Connected, false)
		time.Sleep(3 * time.Second)
		r.wire.plug(true)
		time.Sleep(400 * time.Millisecond)
		r.send(halved[60:])
		after := r.play(22, 30)
		r.stop()
		Equal(r, "file", r.file(), append(before, after...))
		Equal(r, "findings", Kinds(r.report()), "gap damaged_lines")
		Contains(r, string(r.raw()), string(halved))
	})
}

func TestHalfALineIsNeverJoinedAcrossASilence(t *testing.T) {
	withRig(t, sim.Config{Dialect: "ksxt-document"}, func(r *rig) {
		r.start()
		before := r.play(0, 5)
		r.send(r.receiver.AppendEpoch(nil, 5)[:30])
		time.Sleep(time.Second)
		r.send(r.receiver.AppendEpoch(nil, 10)[30:])
		after := r.play(11, 15)
		r.stop()
		Equal(r, "file", r.file(), append(before, after...))
	})
}
