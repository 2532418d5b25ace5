package recorder_test

import (
	"bytes"
	"io"
	"log/slog"
	"testing"
	"time"

	"examtrack/internal/receiver/sim"
	. "examtrack/internal/testkit"
	"examtrack/recorder"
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

func TestASourceThatTalksLateIsWaitedFor(t *testing.T) {
	withRig(t, sim.Config{}, func(r *rig) {
		r.start()
		time.Sleep(5 * time.Second)
		Equal(r, "alarms", r.alarms(), "receiver_silent")
		sent := r.play(25, 30)
		r.stop()
		Equal(r, "openings", len(r.wire.opened), 1)
		Equal(r, "file", r.file(), sent)
	})
}

func TestASilentSourceIsOpenedAgainEverMoreSeldom(t *testing.T) {
	withRig(t, sim.Config{}, func(r *rig) {
		time.Sleep(200 * time.Second)
		r.play(0, 1)
		time.Sleep(11 * time.Second)
		r.wire.mu.Lock()
		defer r.wire.mu.Unlock()
		var seconds []float64
		for _, at := range r.wire.opened {
			seconds = append(seconds, at.Sub(Start).Seconds())
		}
		Equal(r, "opened at", seconds, []float64{0, 10, 30, 70, 130, 190, 210})
	})
}

func TestAStreamThatStallsInMidLineLosesNothing(t *testing.T) {
	withRig(t, sim.Config{}, func(r *rig) {
		r.config.Link = recorder.Stream
		r.reboot(0)
		r.start()
		r.play(0, 5)
		queued := Epochs(r.receiver, 5, 15)
		r.send(queued[:60])
		time.Sleep(time.Second)
		Equal(r, "alarms", r.alarms(), "receiver_silent")
		time.Sleep(time.Second)
		r.send(queued[60:])
		r.play(15, 20)
		r.stop()
		Equal(r, "file", r.file(), Epochs(r.receiver, 0, 20))
		Equal(r, "findings", Kinds(r.report()), "")
	})
}

func TestADatagramsEndMayEndASentence(t *testing.T) {
	withRig(t, sim.Config{}, func(r *rig) {
		r.config.Link = recorder.Datagrams
		r.reboot(0)
		r.start()
		for n := range 5 {
			line := bytes.TrimSpace(r.receiver.AppendEpoch(nil, n))
			r.send(line[:len(line)-1]) // and it need not
			r.send(line[len(line)-1:])
		}
		r.stop()
		Equal(r, "file", r.file(), Epochs(r.receiver, 0, 5))
	})
}

func TestALogThatBlocksHoldsNothingUp(t *testing.T) {
	withRig(t, sim.Config{}, func(r *rig) {
		unread, log := io.Pipe()
		defer unread.Close()
		r.config.Logger = slog.New(slog.NewTextHandler(log, nil))
		r.reboot(0)
		r.start() // which logs
		sent := r.play(0, 5)
		r.stop()
		Equal(r, "file", r.file(), sent)
	})
}
